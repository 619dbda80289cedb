//! Euclid's algorithm, and what follows from it.

use super::{Poly, div_rem};
use crate::limits::{MAX_DEGREE, check_degree};
use crate::{Error, Result};

/// Euclid's algorithm, paused between two steps.
#[derive(Debug)]
pub struct Euclid<P> {
    /// Two consecutive remainders. The second has no higher degree than the first.
    pub remainders: [P; 2],
    /// Pairs that undergo the same steps. `[0, 1]` becomes the cofactors of the second input.
    pub followers: Vec<[P; 2]>,
    /// The degree of each quotient so far.
    pub quotient_degrees: Vec<usize>,
}

impl<P: Poly> Euclid<P> {
    pub fn new(remainders: [P; 2], followers: Vec<[P; 2]>) -> Self {
        debug_assert!(remainders[0].size() >= remainders[1].size());
        Self { remainders, followers, quotient_degrees: Vec::new() }
    }

    /// Takes steps until the second remainder has degree below `floor`.
    pub fn run_to(mut self, floor: usize) -> Self {
        while self.remainders[1].size() > floor {
            self.step();
        }
        self
    }

    /// One division.
    pub(super) fn step(&mut self) {
        let [a, b] = &mut self.remainders;
        self.quotient_degrees.push(a.size() - b.size());
        let (quotient, rest) = div_rem(a, b);
        *a = std::mem::replace(b, rest);
        for [s, t] in &mut self.followers {
            s.add_scaled(s.field().p() - 1, 0, &quotient.mul(t));
            std::mem::swap(s, t);
        }
    }
}

/// The monic gcd, which is zero only if both are.
pub fn gcd<P: Poly>(a: &P, b: &P) -> P {
    let (a, b) = if a.size() >= b.size() { (a, b) } else { (b, a) };
    Euclid::new([a.clone(), b.clone()], Vec::new()).run_to(0).remainders[0].monic()
}

/// The monic lcm, which is zero if either is.
pub fn lcm<P: Poly>(a: &P, b: &P) -> P {
    if a.is_zero() || b.is_zero() {
        return P::zero(a.field());
    }
    a.mul(&div_rem(b, &gcd(a, b)).0).monic()
}

/// [`lcm`], refused if it would be past the degree limit.
pub fn checked_lcm<P: Poly>(a: &P, b: &P) -> Result<P> {
    if a.size() + b.size() > MAX_DEGREE + 2 {
        check_degree((a.size() + b.size() - 1 - gcd(a, b).size()) as u128)?;
    }
    Ok(lcm(a, b))
}

/// The monic gcd `d` of `a` and the non-zero `m`, and the least `s` with `s * a = d` modulo `m`.
pub fn gcd_and_cofactor<P: Poly>(a: &P, m: &P) -> (P, P) {
    let field = m.field();
    let cofactors = vec![[P::zero(field), P::one(field)]];
    let end = Euclid::new([m.clone(), div_rem(a, m).1], cofactors).run_to(0);
    let scale = field.inv(end.remainders[0].lead());
    (end.remainders[0].scaled(scale, 0), end.followers[0][0].scaled(scale, 0))
}

/// `(d, s, t)` with `d = s * a + t * b` the monic gcd, and cofactors of the least degrees.
pub fn xgcd<P: Poly>(a: &P, b: &P) -> (P, P, P) {
    let field = a.field();
    if b.is_zero() {
        let scale = if a.is_zero() { 0 } else { field.inv(a.lead()) };
        return (a.monic(), P::constant(field, scale), P::zero(field));
    }
    let (d, s) = gcd_and_cofactor(a, b);
    let t = div_rem(&d.clone().minus(&s.mul(a)), b).0;
    (d, s, t)
}

/// The inverse of `a` modulo `m`. Modulo a constant, everything is 0.
pub fn inverse_mod<P: Poly>(a: &P, m: &P) -> Result<P> {
    if m.is_zero() {
        return Err(Error::DivisionByZero);
    }
    match gcd_and_cofactor(a, m) {
        (d, inverse) if d.degree() == 0 => Ok(inverse),
        (d, _) => Err(Error::NotInvertible(d.degree())),
    }
}
