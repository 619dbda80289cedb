//! Factors and roots.
//!
//! Over GF(q), x^(q^d) - x is the product of the monic irreducibles whose degree divides d.

use super::frobenius::{Frobenius, table_room, to_the_order};
use super::power::power;
use super::{Divisor, Poly, div_rem, gcd, quotient};
use crate::field::{Generator, seeded};
use crate::{Error, Result};

/// The monic irreducible factors and their multiplicities: by degree, then by coefficients from
/// the highest down.
pub fn factor<P: Poly>(f: &P) -> Result<Vec<(P, usize)>> {
    if f.is_zero() {
        return Err(Error::FactorsOfZero);
    }
    let (mut factors, rng) = (Vec::new(), &mut seeded(0));
    for (part, multiplicity) in square_free_parts(f.monic()) {
        let image = to_the_order(&P::monomial(f.field(), 1), &Divisor::for_products(&part));
        for (product, degree) in by_degree(&part, &image) {
            split(product, degree, &image, rng, &mut |factor| factors.push((factor, multiplicity)));
        }
    }
    factors.sort_unstable_by(|(a, _), (b, _)| {
        a.size().cmp(&b.size()).then_with(|| a.coeffs().rev().cmp(b.coeffs().rev()))
    });
    Ok(factors)
}

/// The distinct roots, ascending.
pub fn roots<P: Poly>(f: &P) -> Result<Vec<u64>> {
    if f.is_zero() {
        return Err(Error::FactorsOfZero);
    }
    let (field, x, mut roots) = (f.field(), P::monomial(f.field(), 1), Vec::new());
    let linear = gcd(&to_the_order(&x, &Divisor::for_products(f)).minus(&x), f);
    split(linear, 1, &x, &mut seeded(0), &mut |factor| roots.push(field.neg(factor.coeff(0))));
    roots.sort_unstable();
    Ok(roots)
}

/// For each multiplicity, the product of the factors of the monic `f` that have it.
fn square_free_parts<P: Poly>(mut f: P) -> Vec<(P, usize)> {
    let (field, mut parts, mut scale) = (f.field(), Vec::new(), 1);
    let p = field.characteristic();
    while f.degree() > 0 {
        // `repeated` has one less of each factor, but all of one whose multiplicity p divides.
        let mut repeated = gcd(&f, &f.derivative());
        let (mut left, mut multiplicity) = (quotient(&f, &repeated), 1);
        while left.degree() > 0 {
            multiplicity += take_out(&mut repeated, &left);
            let more = gcd(&left, &repeated);
            parts.push((quotient(&left, &more), multiplicity * scale));
            left = more;
        }
        let root = |coeff: u64| field.pow(coeff, field.order() / p);
        f = P::from_coeffs(field, repeated.coeffs().step_by(p as usize).map(root).collect());
        scale = scale.saturating_mul(p as usize);
    }
    parts
}

/// Divides `f` by the highest power of `divisor` that it holds, and gives the exponent.
fn take_out<P: Poly>(f: &mut P, divisor: &P) -> usize {
    let (once, rest) = div_rem(f, divisor);
    if !rest.is_zero() {
        return 0;
    }
    *f = once;
    let count = 1 + 2 * take_out(f, &divisor.mul(divisor));
    let (again, rest) = div_rem(f, divisor);
    if rest.is_zero() {
        *f = again;
    }
    count + usize::from(rest.is_zero())
}

/// For each degree, the product of the factors of the square-free `f` that have it: Kaltofen and
/// Shoup's baby steps and giant steps. `image` is x^q modulo `f`.
fn by_degree<P: Poly>(f: &P, image: &P) -> Vec<(P, usize)> {
    let (modulus, span) =
        (Divisor::for_products(f), (f.degree() / 2).isqrt().clamp(1, table_room(f)));
    let mut babies = vec![P::monomial(f.field(), 1)];
    let (step, mut giant) = (Frobenius::new(&modulus, 1, image, span), image.clone());
    while babies.len() < span {
        let next = step.apply(&giant);
        babies.push(std::mem::replace(&mut giant, next));
    }
    drop(step);
    let stride = Frobenius::new(&modulus, span, &giant, f.degree() / 2 / span);
    let (mut rest, mut found, mut done) = (f.clone(), Vec::new(), 0);
    while 2 * (done + 1) <= rest.degree() {
        if done > 0 {
            giant = stride.apply(&giant);
        }
        // Each gap holds the factors whose degree divides one of the next `span` degrees.
        let gaps = || babies.iter().rev().map(|baby| giant.clone().minus(baby));
        let product = gaps().reduce(|product, gap| modulus.rem(product.mul(&gap)));
        let mut group = gcd(&product.expect("there is a baby step"), &rest);
        rest = quotient(&rest, &group);
        for (degree, gap) in (done + 1..).zip(gaps()) {
            if group.degree() < 2 * degree {
                break;
            }
            let product = gcd(&gap, &group);
            group = quotient(&group, &product);
            found.push((product, degree));
        }
        found.push((group.clone(), group.degree()));
        done += span;
    }
    found.push((rest.clone(), rest.degree()));
    found
}

/// Cantor and Zassenhaus's splitting of a monic product of distinct irreducibles of one `degree`.
/// `image` is x^q modulo a multiple of it.
fn split<P: Poly>(f: P, degree: usize, image: &P, rng: &mut Generator, found: &mut dyn FnMut(P)) {
    if f.degree() == 0 {
        return;
    }
    if f.degree() == degree {
        return found(f);
    }
    let (field, modulus) = (f.field(), Divisor::for_products(&f));
    let image = modulus.rem(image.clone());
    let step = Frobenius::new(&modulus, usize::from(degree > 1), &image, 2 * degree);
    let part = loop {
        // Modulo each factor, the trace of a uniform polynomial is a uniform element of the field.
        let draw = P::from_coeffs(field, (0..f.degree()).map(|_| field.random(rng)).collect());
        let trace = (1..degree).fold(draw.clone(), |sum, _| step.apply(&sum).plus(&draw));
        let zero_by_half = if field.characteristic() == 2 {
            (1..field.degree())
                .fold(trace.clone(), |sum, _| modulus.rem(sum.mul(&sum)).plus(&trace))
        } else {
            power(&trace, &(field.order() / 2).to_le_bytes(), |value| modulus.rem(value))
                .minus(&P::one(field))
        };
        let part = gcd(&zero_by_half, &f);
        if (1..f.degree()).contains(&part.degree()) {
            break part;
        }
    };
    drop(step);
    split(quotient(&f, &part), degree, &image, rng, found);
    split(part, degree, &image, rng, found);
}
