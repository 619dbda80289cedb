//! Algorithm 1 of the paper, as published and in its symbols. Decoding does not use it.

use crate::Result;
use crate::limits::check_memory;
use crate::poly::{Poly, div_rem, gcd, inverse_mod};

/// The intermediate values of one run.
#[derive(Debug, PartialEq, Eq)]
pub struct Trace<P> {
    /// 1, 2 or 3, for the cases (i), (ii) and (iii).
    pub case: u8,
    pub q21: P,
    /// f_1 to f_i in case (i), g_0 to g_i in case (ii), and none in case (iii).
    pub remainders: Vec<P>,
    pub k2: P,
    pub reconstruction: P,
}

fn div<P: Poly>(a: &P, b: &P) -> P {
    div_rem(a, b).0
}

fn rem<P: Poly>(a: &P, b: &P) -> P {
    div_rem(a, b).1
}

/// The gcd m, and σ_0 = Γ1 to σ_i.
pub fn sigma_chain<P: Poly>([m1, m2]: [&P; 2], i: usize) -> Result<(P, Vec<P>)> {
    let chain_bits = 2 * (i as u128 + 1) * (m1.size() * P::COEFF_BITS) as u128;
    check_memory("the remainder chain of these moduli", chain_bits / 8)?;
    let m = gcd(m1, m2);
    let (gamma2, mut sigma) = (div(m2, &m), vec![div(m1, &m)]);
    for j in 1..=i {
        sigma.push(rem(if j == 1 { &gamma2 } else { &sigma[j - 2] }, &sigma[j - 1]));
    }
    Ok((m, sigma))
}

/// Reconstructs from the received `a1` and `a2`, with σ_i as the last divisor.
pub fn algorithm_1<P: Poly>([m1, m2]: [&P; 2], [a1, a2]: [&P; 2], i: usize) -> Result<Trace<P>> {
    let (m, sigma) = sigma_chain([m1, m2], i)?;
    let (gamma1, gamma2) = (div(m1, &m), div(m2, &m));

    let q21 = a1.clone().minus(a2);
    let (case, divisors) = if q21.size() >= m1.size() {
        (2, &sigma[..])
    } else if q21.size() > m.degree() + sigma[i].degree() {
        (1, &sigma[1..])
    } else {
        (3, &[][..])
    };
    let mut remainders: Vec<P> = Vec::new();
    for sigma_j in divisors {
        remainders.push(rem(remainders.last().unwrap_or(&q21), &m.mul(sigma_j)));
    }
    let k2 = match remainders.last() {
        Some(last) => {
            let gamma21 = inverse_mod(&gamma2, &gamma1)?;
            rem(&div(&q21.clone().minus(last), &m).mul(&gamma21), &gamma1)
        }
        None => P::zero(m.field()),
    };
    let reconstruction = k2.mul(m2).plus(a2);
    Ok(Trace { case, q21, remainders, k2, reconstruction })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crt::tests::{at_each_level, complete};
    use crate::field::{Field, Generator};
    use crate::testing::{any_poly, binary, for_each_field, moduli, paper_code};

    #[test]
    fn the_papers_table_and_example() {
        let code = paper_code(2);
        let table: Vec<_> =
            code.levels().corners().iter().map(|level| (level.noisy, level.range)).collect();
        assert_eq!(table, [(2, 17), (3, 16), (5, 14), (6, 13)]);
        let received = [binary("x^7"), binary("x^5 + x^4 + 1")];
        let expected = Trace {
            case: 1,
            q21: binary("x^7 + x^5 + x^4 + 1"),
            remainders: ["x^4 + 1", "x^4 + 1", "x^2 + 1"].map(binary).to_vec(),
            k2: binary("x^4"),
            reconstruction: binary("x^15 + x^11 + x^7 + x^6 + 1"),
        };
        assert_eq!(code.reconstruct(&complete(&received)).as_ref(), Ok(&expected.reconstruction));
        assert_eq!(code.trace(&received.each_ref()), Ok(expected));
    }

    #[test]
    fn two_moduli_decode_any_word_as_algorithm_1_does() {
        fn check<P: Poly>(field: Field, rng: &mut Generator) {
            for (degrees, common) in
                [([6, 9], 2), ([7, 7], 0), ([12, 5], 1), ([3, 8], 3), ([70, 66], 9)]
            {
                for (_, code) in at_each_level(&moduli::<P>(field, &degrees, common, rng))
                    .into_iter()
                    .step_by(degrees[0] / 16 + 1)
                {
                    let word = degrees.map(|degree| any_poly::<P>(field, degree, rng));
                    let published = code.trace(&word.each_ref()).unwrap().reconstruction;
                    assert_eq!(
                        code.reconstruct(&complete(&word)).ok(),
                        (code.redundancy() == 0).then_some(published)
                    );
                }
            }
        }
        for_each_field!(check);
    }
}
