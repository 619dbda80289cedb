//! What works for any code, in exponential time: trying subsets of the residues.

use itertools::Itertools;

use crate::crt::{Code, positions};
use crate::limits::{ALWAYS_SEARCHED_MODULI, MAX_SEARCH_WORK};
use crate::poly::Poly;
use crate::work::checkpoint;

pub fn binomial(count: usize, size: usize) -> f64 {
    (0..size.min(count.saturating_sub(size))).map(|i| (count - i) as f64 / (i + 1) as f64).product()
}

/// About the word operations in building a decoder for `kept` of the residues.
pub fn decoder_work<P: Poly>(code: &Code<P>, kept: usize) -> f64 {
    let total = (code.degrees().iter().sum::<usize>() * kept) as f64 / code.degrees().len() as f64;
    let speed = if code.field().extension().is_some() { 24.0 } else { 64.0 };
    kept as f64 * total * (total * P::COEFF_BITS as f64 / speed + 100.0) + 5000.0
}

fn is_affordable<P: Poly>(code: &Code<P>, subsets: f64, kept: usize) -> bool {
    code.degrees().len() <= ALWAYS_SEARCHED_MODULI
        || subsets <= 1.0
        || subsets * decoder_work(code, kept) <= MAX_SEARCH_WORK
}

/// Whether the code survives every loss of `lost` residues, unless that search is past the limit.
pub fn survives<P: Poly>(code: &Code<P>, lost: usize) -> Option<bool> {
    let count = code.degrees().len();
    let suffices = |kept: Vec<usize>| {
        checkpoint(1000);
        code.system().decoder_for(&kept).is_some()
    };
    is_affordable(code, binomial(count, lost), count - lost)
        .then(|| (0..count).combinations(count - lost).all(suffices))
}

/// Reconstructions of which one avoids any `wrong` residues, unless they are past the limit. The
/// code must survive the loss of twice as many.
pub fn proposals<P: Poly>(
    code: &Code<P>,
    word: &[Option<&P>],
    wrong: usize,
) -> Option<impl Iterator<Item = P>> {
    // So residues can be left out in pairs. With unequal bounds that could change the reference.
    let (present, group) = (positions(word), if code.has_equal_bounds() { 2 } else { 1 });
    let groups = present.len().div_ceil(group);
    let affordable = is_affordable(code, binomial(groups, wrong), present.len() - group * wrong);
    let without = move |dropped: Vec<usize>| {
        checkpoint(1000);
        let is_kept = |&(place, _): &(usize, &usize)| !dropped.contains(&(place / group));
        let kept = present.iter().enumerate().filter(is_kept).map(|(_, &i)| i).collect_vec();
        code.reconstructor().reconstruct_from(word, &kept)
    };
    affordable.then(|| (0..groups).combinations(wrong).filter_map(without))
}
