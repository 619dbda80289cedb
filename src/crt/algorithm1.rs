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
