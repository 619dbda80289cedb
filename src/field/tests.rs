use super::quotient::Quotient;
use super::*;
use crate::testing::EXTENSIONS;

#[test]
fn the_tables_agree_with_arithmetic_on_digits() {
    let aes = Field::new(256, Some(&[1, 1, 0, 1, 1, 0, 0, 0, 1])).unwrap();
    assert_eq!(
        (aes.mul(0x53, 0xCA), aes.to_string()),
        (1, "GF(256) with irreducible=283".to_owned())
    );
    for field in EXTENSIONS.map(|order| Field::new(order, None).unwrap()).into_iter().chain([aes]) {
        let (p, order, rng) = (field.characteristic() as u32, field.order(), &mut seeded(0));
        let ring = Quotient { p, degree: field.degree(), tail: [0; 16] };
        let ring = Quotient {
            tail: ring.digits((field.extension().unwrap().modulus() - order) as u32),
            ..ring
        };
        let values: Vec<u64> = [0, 1, p.into(), order - 1]
            .into_iter()
            .chain((0..40).map(|_| field.random(rng)))
            .collect();
        for (&a, &b) in itertools::iproduct!(&values, &values) {
            let (x, y) = (ring.digits(a as u32), ring.digits(b as u32));
            assert_eq!(
                field.add(a, b) as u32,
                ring.value(&std::array::from_fn(|i| (x[i] + y[i]) % p))
            );
            assert_eq!(field.mul(a, b) as u32, ring.value(&ring.mul(&x, &y)));
            assert_eq!(field.pow(a, b) as u32, ring.value(&ring.pow(&x, b as u32)));
            assert_eq!(field.add(field.sub(a, b), b), a);
            assert!(a == 0 || field.mul(a, field.inv(a)) == 1);
        }
    }
}

#[test]
fn other_orders_are_refused() {
    for n in [0, 1, 6, 36, 561, 3_215_031_751, 3_825_123_056_546_413_051, u64::MAX] {
        assert_eq!(Field::new(n, None), Err(Error::NotPrimePower(n)));
    }
    assert_eq!(Field::new(257 * 257, None), Err(Error::OrderLimit(257 * 257)));
}
