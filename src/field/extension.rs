//! GF(p^m) by tables of logarithms. An element's base-p digits are its coefficients.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::conway::conway;
use super::quotient::{ONE, Quotient};
use crate::limits::MAX_WORKING_BYTES;
use crate::work::Lazy;
use crate::{Error, Result};

/// There is one for each field that a process has used, and it is never freed.
pub struct Extension {
    p: u32,
    degree: usize,
    order: u32,
    /// The irreducible's value at p: its digits are its coefficients.
    modulus: u32,
    is_conways: bool,
    /// The logarithm of each element. That of 0 is twice the number of units.
    logs: Vec<u32>,
    /// Two cycles of the generator's powers and then zeros, so a product needs no branch.
    powers: Vec<u16>,
    /// For an odd p, Zech's logarithms: that of 1 plus each power, for two cycles.
    successors: Vec<u32>,
    /// The next field of the same characteristic.
    next: Lazy<Box<Extension>>,
}

/// For each characteristic, a list that only grows. It needs no lock, so a fork cannot catch one.
static FIELDS: [Lazy<Box<Extension>>; 256] = [const { Lazy::new() }; 256];
static BYTES: AtomicUsize = AtomicUsize::new(0);

impl Extension {
    /// The field on `irreducible`, whose coefficients ascend and are reduced, or else on Conway's.
    pub(super) fn interned(
        p: u32,
        degree: u32,
        irreducible: Option<&[u64]>,
    ) -> Result<&'static Self> {
        let given = irreducible.map(|coeffs| monic(p, degree as usize, coeffs)).transpose()?;
        let modulus = given.map(|ring| ring.order() + ring.value(&ring.tail));
        let mut slot = &FIELDS[p as usize];
        loop {
            let known: &'static Self = match slot.get() {
                Some(known) => known,
                None => {
                    let built = Self::new(p, degree as usize, given)?;
                    slot.get_or_build(|| Box::new(built))
                }
            };
            if known.degree == degree as usize
                && modulus.map_or(known.is_conways, |own| own == known.modulus)
            {
                return Ok(known);
            }
            slot = &known.next;
        }
    }

    fn new(p: u32, degree: usize, given: Option<Quotient>) -> Result<Self> {
        let standard = conway(p, degree);
        let ring = given.unwrap_or(standard);
        let (order, units) = (ring.order(), ring.order() as usize - 1);
        if !ring.is_field() {
            return Err(Error::Reducible(p.into()));
        }
        if (BYTES.fetch_add(20 * units, Ordering::Relaxed) + 20 * units) as u128 > MAX_WORKING_BYTES
        {
            return Err(Error::TooManyFields);
        }
        let generator =
            (p..order).map(|value| ring.digits(value)).find(|element| ring.generates(element));
        let generator = generator.expect("the units of a field are cyclic");
        let (mut logs, mut powers, mut power) =
            (vec![2 * units as u32; units + 1], vec![0; 4 * units + 1], ONE);
        for log in 0..units {
            let value = ring.value(&power);
            (logs[value as usize], powers[log], powers[units + log]) =
                (log as u32, value as u16, value as u16);
            power = ring.mul(&generator, &power);
        }
        let successor =
            |&power: &u16| logs[(u32::from(power) / p * p + (u32::from(power) + 1) % p) as usize];
        let successors =
            powers[..if p == 2 { 0 } else { 2 * units }].iter().map(successor).collect();
        let (modulus, is_conways) = (order + ring.value(&ring.tail), ring.tail == standard.tail);
        Ok(Self {
            p,
            degree,
            order,
            modulus,
            is_conways,
            logs,
            powers,
            successors,
            next: Lazy::new(),
        })
    }

    #[inline]
    pub fn order(&self) -> u64 {
        self.order.into()
    }

    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The integer whose base-p digits are the irreducible's coefficients.
    pub fn modulus(&self) -> u64 {
        self.modulus.into()
    }

    /// The irreducible's ascending coefficients.
    pub fn irreducible(&self) -> Vec<u64> {
        (0..=self.degree as u32).map(|i| (self.modulus / self.p.pow(i) % self.p).into()).collect()
    }

    pub fn is_conways(&self) -> bool {
        self.is_conways
    }

    #[inline]
    fn log(&self, a: u64) -> usize {
        self.logs[a as usize] as usize
    }

    #[inline]
    fn units(&self) -> usize {
        self.order as usize - 1
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        if self.p == 2 || a == 0 || b == 0 {
            return a ^ b;
        }
        let (x, y) = (self.log(a), self.log(b));
        self.powers[x + self.successors[y + self.units() - x] as usize].into()
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        self.add(a, self.neg(b))
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        if self.p == 2 { a } else { self.powers[self.log(a) + self.units() / 2].into() }
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.powers[self.log(a) + self.log(b)].into()
    }

    #[inline]
    pub fn inv(&self, a: u64) -> u64 {
        self.powers[self.units() - self.log(a)].into()
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        if base == 0 {
            return u64::from(exponent == 0);
        }
        self.powers[self.log(base) * (exponent % self.units() as u64) as usize % self.units()]
            .into()
    }

    #[inline]
    pub fn convolve(&self, a: &[u64], b: &[u64]) -> u64 {
        a.iter().zip(b.iter().rev()).fold(0, |sum, (&x, &y)| self.add(sum, self.mul(x, y)))
    }

    /// `sums += scale * terms`, as far as both reach.
    #[inline]
    pub fn add_multiple(&self, sums: &mut [u64], scale: u64, terms: &[u64]) {
        let (multiples, pairs) = (&self.powers[self.log(scale)..], sums.iter_mut().zip(terms));
        if self.p == 2 {
            pairs.for_each(|(sum, &term)| *sum ^= u64::from(multiples[self.log(term)]));
        } else {
            pairs.for_each(|(sum, &term)| *sum = self.add(*sum, multiples[self.log(term)].into()));
        }
    }
}

/// The ring modulo the monic multiple of `coeffs`.
fn monic(p: u32, degree: usize, coeffs: &[u64]) -> Result<Quotient> {
    if coeffs.len() != degree + 1 {
        return Err(Error::IrreducibleDegree { expected: degree, found: coeffs.len() as i64 - 1 });
    }
    let prime = super::Prime::new(p.into());
    let (inverse, mut tail) = (prime.inv(coeffs[degree]), [0; 16]);
    tail.iter_mut()
        .zip(&coeffs[..degree])
        .for_each(|(digit, &coeff)| *digit = prime.mul(coeff, inverse) as u32);
    Ok(Quotient { p, degree, tail })
}

impl PartialEq for Extension {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Extension {}

impl Hash for Extension {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.modulus.hash(state);
    }
}

impl fmt::Debug for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({}) modulo {}", self.order, self.modulus)
    }
}
