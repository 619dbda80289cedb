//! Testing for irreducibility, and drawing irreducibles.

use super::frobenius::{Frobenius, to_the_order};
use super::{Divisor, Poly, gcd};
use crate::field::{Field, Generator};

/// Ben-Or's test, which stops at the degree of the least factor.
pub fn is_irreducible<P: Poly>(f: &P) -> bool {
    if f.size() < 2 {
        return false;
    }
    let (x, modulus, last) = (P::monomial(f.field(), 1), Divisor::for_products(f), f.degree() / 2);
    let (mut image, mut suspects) = (x.clone(), P::one(f.field()));
    let (mut first_image, mut step) = (None, None::<Frobenius<'_, P>>);
    (1..=last).all(|i| {
        image =
            step.as_ref().map_or_else(|| to_the_order(&image, &modulus), |step| step.apply(&image));
        let first_image = first_image.get_or_insert_with(|| image.clone());
        // Most polynomials have shown a factor before a table could pay for itself.
        if i == 17 {
            step = Some(Frobenius::new(&modulus, 1, first_image, last / 4));
        }
        suspects = modulus.rem(suspects.mul(&image.clone().minus(&x)));
        // A gcd costs many products, so one covers every degree since the last power of two.
        !(i.is_power_of_two() || i == last) || gcd(&suspects, f).degree() == 0
    })
}

/// A uniform monic irreducible of a positive degree.
pub fn random_irreducible<P: Poly>(field: Field, degree: usize, rng: &mut Generator) -> P {
    std::iter::repeat_with(|| P::random(field, degree, rng).monic())
        .find(is_irreducible)
        .expect("the draws never end")
}
