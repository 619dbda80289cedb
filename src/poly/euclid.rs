//! Euclid's algorithm, and what follows from it.

use super::division::divide;
use super::{Entries, Poly, div_rem, quotient};
use crate::limits::{MAX_DEGREE, check_degree};
use crate::{Error, Result};

/// Euclid's algorithm, paused between two steps.
#[derive(Debug, PartialEq, Eq)]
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
        let crossover = P::half_gcd_crossover(self.remainders[0].field());
        while self.remainders[1].size() > floor {
            // A leap looks at the top 2 * drop coefficients, so it always has a smaller problem.
            let degree = self.remainders[0].degree();
            let drop = if 3 * (degree - floor) <= degree { degree - floor } else { degree / 4 };
            if drop >= crossover && self.remainders[1].size() > degree - drop {
                self.leap(drop);
            } else if let Some(matrix) =
                P::leading_steps(&self.remainders, floor, &mut self.quotient_degrees)
            {
                let pairs = std::iter::once(&mut self.remainders).chain(&mut self.followers);
                pairs.for_each(|pair| transform(std::slice::from_mut(pair), &matrix));
                continue;
            }
            // After a leap, this passes the remainder that the leap stopped at.
            if self.remainders[1].size() > floor {
                self.step();
            }
        }
        self
    }

    /// One division.
    pub fn step(&mut self) {
        let [a, b] = &mut self.remainders;
        self.quotient_degrees.push(a.size() - b.size());
        let negated = divide(a, b).negated();
        std::mem::swap(a, b);
        for [s, t] in &mut self.followers {
            s.add_product(&negated, t);
            std::mem::swap(s, t);
        }
    }

    /// Half-gcd: every step whose divisor is within `drop` degrees of the first remainder. The
    /// coefficients more than twice that far down cannot change those quotients.
    fn leap(&mut self, drop: usize) {
        let (field, cut) = (self.remainders[0].field(), self.remainders[0].degree() - 2 * drop);
        let identity = vec![[P::one(field), P::zero(field)], [P::zero(field), P::one(field)]];
        let top = Self::new(self.remainders.each_ref().map(|r| r.high(cut)), identity).run_to(drop);
        self.remainders = self.remainders.each_ref().map(|r| r.low(cut));
        transform(std::slice::from_mut(&mut self.remainders), top.followers.as_flattened());
        for (remainder, high) in self.remainders.iter_mut().zip(&top.remainders) {
            remainder.add_scaled(1, cut, high);
        }
        transform(&mut self.followers, top.followers.as_flattened());
        self.quotient_degrees.extend(top.quotient_degrees);
    }
}

/// Multiplies each of `pairs`, as a row, by the 2 by 2 `matrix`.
fn transform<P: Poly>(pairs: &mut [[P; 2]], matrix: &[P]) {
    if !pairs.is_empty() {
        let (left, right): (Entries<&P>, Entries<&P>) =
            (pairs.as_flattened().iter().collect(), matrix.iter().collect());
        let products = P::matrix_product(&left, &right, 2);
        drop((left, right));
        pairs.as_flattened_mut().iter_mut().zip(products).for_each(|(old, new)| *old = new);
    }
}

/// The monic gcd, which is zero only if both are.
pub fn gcd<P: Poly>(a: &P, b: &P) -> P {
    let (a, b) = if a.size() >= b.size() { (a, b) } else { (b, a) };
    let floor = P::inverse_free_crossover(a.field());
    let [mut a, mut b] = Euclid::new([a.clone(), b.clone()], Vec::new()).run_to(floor).remainders;
    while !b.is_zero() {
        a.reduce_up_to_scale(&b);
        std::mem::swap(&mut a, &mut b);
    }
    a.monic()
}

/// The monic lcm, which is zero if either is.
pub fn lcm<P: Poly>(a: &P, b: &P) -> P {
    if a.is_zero() || b.is_zero() {
        return P::zero(a.field());
    }
    a.mul(&quotient(b, &gcd(a, b))).monic()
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
    (end.remainders[0].scaled(scale), end.followers[0][0].scaled(scale))
}

/// `(d, s, t)` with `d = s * a + t * b` the monic gcd, and cofactors of the least degrees.
pub fn xgcd<P: Poly>(a: &P, b: &P) -> (P, P, P) {
    let field = a.field();
    if b.is_zero() {
        let scale = if a.is_zero() { 0 } else { field.inv(a.lead()) };
        return (a.monic(), P::constant(field, scale), P::zero(field));
    }
    let (d, s) = gcd_and_cofactor(a, b);
    let t = quotient(&d.clone().minus(&s.mul(a)), b);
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
