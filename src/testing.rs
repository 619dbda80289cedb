//! What the tests of several modules share.

use crate::crt::{Choice, Code};
use crate::field::{Field, Generator};
use crate::poly::{BinaryPoly, Poly, parse};

/// Both ends of every lane width and of every reduction scheme, and primes fit for transforms.
pub const PRIMES: [u64; 15] = [
    2,
    3,
    251,
    257,
    65_521,
    65_537,
    998_244_353,
    (1 << 31) - 1,
    (1 << 32) - 5,
    (1 << 32) + 15,
    (1 << 61) - 1,
    (1 << 62) - 57,
    (1 << 63) + 29,
    u64::MAX - (1 << 32) + 2,
    u64::MAX - 58,
];

/// Both characteristics' kernels, in both lane widths.
pub const EXTENSIONS: [u64; 8] = [4, 9, 256, 289, 512, 2197, 63_001, 65_536];

/// Runs the generic function `$test(field, rng)` on each field, with its polynomial type.
macro_rules! for_each_field {
    ($test:ident) => {
        for p in $crate::testing::PRIMES.into_iter().chain($crate::testing::EXTENSIONS) {
            let (field, rng) =
                ($crate::field::Field::new(p, None).unwrap(), &mut $crate::field::seeded(p));
            match p {
                2 => $test::<$crate::poly::BinaryPoly>(field, rng),
                _ => $test::<$crate::poly::DensePoly>(field, rng),
            }
        }
    };
}
pub(crate) use for_each_field;

/// A uniform polynomial with at most `len` coefficients.
pub fn any_poly<P: Poly>(field: Field, len: usize, rng: &mut Generator) -> P {
    P::from_coeffs(field, (0..len).map(|_| field.random(rng)).collect())
}

/// Random moduli of `degrees` that share a factor of degree `common`.
pub fn moduli<P: Poly>(
    field: Field,
    degrees: &[usize],
    common: usize,
    rng: &mut Generator,
) -> Vec<P> {
    let factor = P::random(field, common, rng);
    degrees.iter().map(|degree| factor.mul(&P::random(field, degree - common, rng))).collect()
}

pub fn binary(text: &str) -> BinaryPoly {
    parse(text, Field::BINARY).unwrap()
}

/// The system of the paper's Example 1.
pub fn paper_code(level: i64) -> Code<BinaryPoly> {
    let moduli = vec![binary("(x^2+1)(x^6+x^3+1)"), binary("(x^2+1)(x^9+x^7+x+1)")];
    Code::new(moduli, Choice::Level(level)).unwrap()
}

/// Names what the current test ran on, past the harness's capture, so that a gap always shows.
/// Each test has a thread of its own, and reports only the first time that it calls this.
pub fn report_run_on(names: &[&str]) {
    thread_local! {
        static HAS_REPORTED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
    }
    if HAS_REPORTED.replace(true) {
        return;
    }
    let thread = std::thread::current();
    let line = format!("{} ran on: {}\n", thread.name().unwrap_or("test"), names.join(", "));
    std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
}
