//! What is asked of a list of moduli, and which one is the reference.

use crate::limits::MAX_MODULI;
use crate::poly::{Poly, gcd, lcm};
use crate::{Error, Result};

pub fn check_count(found: usize, least: usize) -> Result<()> {
    if (least..=MAX_MODULI).contains(&found) {
        Ok(())
    } else {
        Err(Error::ModuliCount { least, found })
    }
}

/// Refuses fewer than `least` moduli, too many, and any that is constant.
pub fn check_moduli<P: Poly>(moduli: &[P], least: usize) -> Result<()> {
    check_count(moduli.len(), least)?;
    moduli
        .iter()
        .position(|modulus| modulus.size() < 2)
        .map_or(Ok(()), |i| Err(Error::ConstantModulus(i)))
}

/// The reference is the least noisy residue that has a clean coefficient; among equals, that of the
/// highest degree, and then the last. So it is the last of the highest rank.
pub fn rank(degree: usize, noisy: usize) -> impl Ord {
    ((degree > noisy).then_some(std::cmp::Reverse(noisy)), degree)
}

/// The position of the reference. With one bound for all, it is the paper's m2.
pub fn reference<P: Poly>(moduli: &[&P], noisy: &[usize]) -> usize {
    (0..moduli.len())
        .max_by_key(|&i| rank(moduli[i].degree(), noisy[i]))
        .expect("a system has a modulus")
}

/// The positions of the other moduli whose residues have a coefficient that no error can touch.
pub fn informative<P: Poly>(moduli: &[&P], noisy: &[usize]) -> Vec<usize> {
    let reference = reference(moduli, noisy);
    (0..moduli.len()).filter(|&i| i != reference && moduli[i].degree() > noisy[i]).collect()
}

/// The monic gcd of all the moduli.
pub fn common_factor<P: Poly>(moduli: &[&P]) -> P {
    moduli.iter().fold(P::zero(moduli[0].field()), |common, &modulus| gcd(&common, modulus))
}

/// The monic lcm of all the moduli.
pub fn common_multiple<P: Poly>(moduli: &[&P]) -> P {
    if let [only] = moduli {
        return only.monic();
    }
    let (left, right) = moduli.split_at(moduli.len() / 2);
    lcm(&common_multiple(left), &common_multiple(right))
}
