//! Moduli of the least total degree, among those whose degrees all pass the error's: result 5 of
//! `docs/theory.md`.
//!
//! Each modulus is a common factor, whose degree is the size of an error, times a cofactor. The
//! cofactors are pairwise coprime, and share the rest of the range evenly. This file sets the
//! degrees, and `cofactors` finds the polynomials.
//!
//! A message has `range` coefficients. An error can touch the `noisy` lowest, and the others are
//! *clean*. A *cofactor* is a modulus divided by the common factor.

mod cofactors;
mod scarce;

use std::iter::repeat_n;

use self::cofactors::coprime_cofactors;
use super::lattice;
use super::levels::{message_coefficients, noisy_coefficients};
use super::moduli::MIN_CODE_MODULI;
use crate::field::{Field, Generator};
use crate::limits::{MAX_MODULI, check_degree};
use crate::poly::Poly;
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
    debug_assert!(count >= MIN_CODE_MODULI && distance >= 1);
    let range = message_coefficients(range)?;
    let noisy = noisy_coefficients(max_error_degree)?;
    if count > MAX_MODULI {
        return Err(Error::CountPastLimit { count, most: MAX_MODULI });
    }
    check_degree(range as u128 - 1)?;
    if distance > count {
        return Err(Error::DistancePastCount { distance, count });
    }

    // Any `needed_count` of the moduli must suffice, and each needs a cofactor of degree 1 or more.
    let needed_count = count - distance + 1;
    let clean = range.saturating_sub(noisy);
    if clean < needed_count {
        let least = noisy as u128 + needed_count as u128;
        let can_be_fewer = count > MIN_CODE_MODULI.max(distance);
        return Err(Error::RangeTooShort { range, count, needed_count, least, can_be_fewer });
    }
    let degrees = cofactor_degrees(clean, needed_count, count);
    lattice::check_size::<P>(degrees.iter().map(|degree| noisy + degree))?;

    let cofactors = coprime_cofactors::<P>(field, &degrees, rng)?;
    let common = P::random(field, noisy, rng).monic();
    Ok(cofactors.iter().map(|cofactor| common.mul(cofactor)).collect())
}

/// The ascending degrees of `count` cofactors. The `needed_count` shortest share `clean` as evenly
/// as they can, and the others are as long as the longest of those.
fn cofactor_degrees(clean: usize, needed_count: usize, count: usize) -> Vec<usize> {
    let degree = clean / needed_count;
    let left_over = clean % needed_count;
    let shorter_count = if left_over == 0 { count } else { needed_count - left_over };
    let longer_count = count - shorter_count;
    repeat_n(degree, shorter_count).chain(repeat_n(degree + 1, longer_count)).collect()
}
