//! Moduli of the least total degree: a common factor as long as the errors, times pairwise coprime
//! cofactors that share the rest of the range evenly.

use std::iter::{Peekable, repeat_n};

use itertools::Itertools;

use super::levels::{message_coefficients, noisy_coefficients};
use super::{check_count, lattice};
use crate::field::{Field, Generator};
use crate::limits::check_degree;
use crate::poly::{Entries, Poly, gcd, is_irreducible, pow};
use crate::{Error, Result};

/// `count` monic moduli, in ascending order of degree, of which any `distance - 1` can be lost.
pub fn design_moduli<P: Poly>(
    field: Field,
    range: i64,
    max_error_degree: i64,
    count: usize,
    distance: usize,
    rng: &mut Generator,
) -> Result<Vec<P>> {
    let (range, noisy) = (message_coefficients(range)?, noisy_coefficients(max_error_degree)?);
    check_count(count, 2)?;
    check_degree(range as u128 - 1)?;
    let clean = range.saturating_sub(noisy);
    let needed =
        count.checked_sub(distance).ok_or(Error::DistancePastCount { distance, count })? + 1;
    if clean < needed {
        return Err(Error::RangeTooShort {
            range,
            count: needed,
            least: noisy as u128 + needed as u128,
        });
    }
    // The shortest cofactors that are needed just reach the range, and no other is shorter.
    let (degree, shorter) = (clean / needed, needed - clean % needed);
    let longer = if shorter == needed { 0 } else { count - shorter };
    let degrees =
        repeat_n(degree, count - longer).chain(repeat_n(degree + 1, longer)).collect_vec();
    lattice::check_size::<P>(degrees.iter().map(|degree| noisy + degree))?;

    // About one monic polynomial of degree n in n is irreducible, and at least one in 2n.
    let plentiful =
        u128::from(field.order()).saturating_pow(degree as u32) >= (8 * degree * count) as u128;
    let cofactors = match (count, plentiful) {
        (2, _) => with_linear_quotients(field, degree, longer, rng),
        (_, true) => sampled(field, &degrees, rng),
        (_, false) => from_irreducibles(field, &degrees, rng)?,
    };
    let common = random_monic::<P>(field, noisy, rng);
    Ok(cofactors.iter().map(|cofactor| common.mul(cofactor)).collect())
}

fn random_monic<P: Poly>(field: Field, degree: usize, rng: &mut Generator) -> P {
    P::random(field, degree, rng).monic()
}

/// Euclid's algorithm run backwards, so that each remainder is one degree below the last.
fn with_linear_quotients<P: Poly>(
    field: Field,
    degree: usize,
    excess: usize,
    rng: &mut Generator,
) -> Vec<P> {
    let steps = backward_steps::<P>(field, degree, rng);
    let (first, remainder) = (&steps[0], &steps[2]);
    vec![first.clone(), random_monic::<P>(field, excess, rng).mul(first).plus(remainder)]
}

/// The product of `count` matrices that each undo a division with a linear quotient.
fn backward_steps<P: Poly>(field: Field, count: usize, rng: &mut Generator) -> Entries<P> {
    if count == 1 {
        let (quotient, scale) = (random_monic(field, 1, rng), P::random(field, 0, rng));
        return [quotient, scale, P::one(field), P::zero(field)].into();
    }
    let [left, right] = [count / 2, count.div_ceil(2)].map(|n| backward_steps::<P>(field, n, rng));
    P::matrix_product(&left.iter().collect_vec(), &right.iter().collect_vec(), 2)
}

/// Random cofactors, each drawn until it is coprime to those before it.
fn sampled<P: Poly>(field: Field, degrees: &[usize], rng: &mut Generator) -> Vec<P> {
    let mut taken = P::one(field);
    let draw = |&degree: &usize| loop {
        let cofactor = random_monic(field, degree, rng);
        if gcd(&taken, &cofactor).degree() == 0 {
            taken = taken.mul(&cofactor);
            return cofactor;
        }
    };
    degrees.iter().map(draw).collect()
}

/// Every monic irreducible of a degree at which there are few, from a random start.
fn irreducibles<P: Poly>(
    field: Field,
    degree: usize,
    rng: &mut Generator,
) -> Peekable<impl Iterator<Item = P> + use<P>> {
    let (q, start) = (field.order(), random_monic::<P>(field, degree, rng));
    let offset = move |n: u64| (0..degree as u32).map(|i| n / q.pow(i) % q).collect();
    let all = (0..q.pow(degree as u32)).map(move |n| P::from_coeffs(field, offset(n)).plus(&start));
    all.filter(is_irreducible).peekable()
}

/// Cofactors where coprime ones are scarce. Each spends as few irreducibles as it can: one of its
/// own degree, or the power of a small one, or such a power times a larger one.
fn from_irreducibles<P: Poly>(
    field: Field,
    degrees: &[usize],
    rng: &mut Generator,
) -> Result<Vec<P>> {
    let highest = degrees[degrees.len() - 1];
    let mut unused =
        (0..=highest).map(|degree| irreducibles::<P>(field, degree, rng)).collect_vec();
    let mut cofactors = degrees.iter().map(|&degree| unused[degree].next()).collect_vec();
    for small in 1..=highest / 2 {
        for (slot, &degree) in cofactors.iter_mut().zip(degrees).filter(|(slot, _)| slot.is_none())
        {
            if unused[small].peek().is_none() {
                break;
            }
            let mut larger = (small + 1..degree).rev().filter(|e| (degree - e) % small == 0);
            let rest = match degree % small {
                0 => Some(P::one(field)),
                _ => larger.find_map(|e| unused[e].next()),
            };
            *slot = rest.and_then(|rest| {
                let exponent = (degree - rest.degree()) / small;
                Some(pow(&unused[small].next()?, &exponent.to_le_bytes()).mul(&rest))
            });
        }
    }
    let (order, count) = (field.order(), degrees.len());
    (cofactors.into_iter().collect::<Option<_>>()).ok_or(Error::TooFewCofactors {
        order,
        count,
        total: degrees.iter().sum(),
    })
}
