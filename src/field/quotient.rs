//! Plain arithmetic in GF(p)[x] modulo a short polynomial, from which an extension's tables are made.

/// Ascending digits. An order of 2^16 has at most 16 of them.
pub type Digits = [u32; 16];

pub const ONE: Digits = monomial(0);
pub const X: Digits = monomial(1);

const fn monomial(exponent: usize) -> Digits {
    let mut digits = [0; 16];
    digits[exponent] = 1;
    digits
}

/// The ring modulo x^degree plus `tail`.
#[derive(Clone, Copy)]
pub struct Quotient {
    pub p: u32,
    pub degree: usize,
    pub tail: Digits,
}

impl Quotient {
    pub fn order(self) -> u32 {
        self.p.pow(self.degree as u32)
    }

    pub fn digits(self, mut value: u32) -> Digits {
        std::array::from_fn(|_| {
            let digit = value % self.p;
            value /= self.p;
            digit
        })
    }

    pub fn value(self, digits: &Digits) -> u32 {
        digits[..self.degree].iter().rfold(0, |value, digit| value * self.p + digit)
    }

    /// Any polynomial of up to 32 digits, each far below 2^32, in this ring.
    fn reduce(self, mut long: [u32; 32]) -> Digits {
        let Some(top) = long.iter().rposition(|&digit| digit != 0) else { return [0; 16] };
        for high in (self.degree..=top).rev() {
            let times = self.p - long[high] % self.p;
            for (digit, term) in long[high - self.degree..high].iter_mut().zip(self.tail) {
                *digit += times * term;
            }
        }
        std::array::from_fn(|i| if i < self.degree { long[i] % self.p } else { 0 })
    }

    pub fn mul(self, a: &Digits, b: &Digits) -> Digits {
        let mut long = [0; 32];
        for (i, &x) in a.iter().enumerate().filter(|(_, x)| **x != 0) {
            long[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
        }
        self.reduce(long)
    }

    pub fn pow(self, base: &Digits, exponent: u32) -> Digits {
        (0..32 - exponent.leading_zeros()).rfold(self.mul(&ONE, &ONE), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(base, &square) } else { square }
        })
    }

    /// Whether the modulus of `other` is zero at `point`.
    pub fn is_root(self, point: &Digits, other: Self) -> bool {
        let value = other.tail[..other.degree].iter().rfold(ONE, |value, coeff| {
            let mut next = self.mul(&value, point);
            next[0] = (next[0] + coeff) % self.p;
            next
        });
        value == [0; 16]
    }

    /// Whether the powers of `element` are all that is not zero. Only a field has such an element.
    pub fn generates(self, element: &Digits) -> bool {
        let units = self.order() - 1;
        let pairs =
            (1..=units.isqrt()).filter(|&d| units.is_multiple_of(d)).flat_map(|d| [d, units / d]);
        let mut primes = pairs.filter(|&d| machine_prime::is_prime(d.into()));
        self.pow(element, units) == ONE
            && primes.all(|prime| self.pow(element, units / prime) != ONE)
    }

    /// Whether no polynomial of up to half the degree divides the modulus.
    pub fn is_field(self) -> bool {
        let mut modulus = [0; 32];
        modulus[..16].copy_from_slice(&self.tail);
        modulus[self.degree] = 1;
        (1..=self.degree / 2).all(|degree| {
            let divides =
                |tail| Self { degree, tail: self.digits(tail), ..self }.reduce(modulus) == [0; 16];
            !(0..self.p.pow(degree as u32)).any(divides)
        })
    }
}
