//! What works for any code, in exponential time: trying subsets of the residues.

use itertools::Itertools;

use crate::crt::decoder::Decoder;
use crate::crt::{Code, positions};
use crate::limits::MAX_SUBSETS;
use crate::poly::Poly;
use crate::work::checkpoint;
use crate::{Error, Result};

/// Refuses a search over the subsets of `count` things that have one of `sizes`.
fn check_subsets(what: &'static str, count: usize, sizes: std::ops::Range<usize>) -> Result<()> {
    let binomial = |k| (0..k).map(|i| (count - i) as f64 / (i + 1) as f64).product::<f64>();
    match sizes.map(binomial).sum::<f64>().round() <= MAX_SUBSETS as f64 {
        true => Ok(()),
        false => Err(Error::TooManySubsets(what)),
    }
}

fn decoder<P: Poly>(code: &Code<P>, kept: &[usize]) -> Option<Decoder<P>> {
    checkpoint(1000);
    Decoder::new(&code.moduli_at(kept), code.bounds())
}

/// The distance, which is known to be at most `most`. It is seldom far below that.
pub fn distance<P: Poly>(code: &Code<P>, most: usize) -> Result<usize> {
    let count = code.degrees().len();
    check_subsets("the distance of this code", count, 1..most)?;
    let survives = |&lost: &usize| {
        (0..count).combinations(count - lost).all(|kept| decoder(code, &kept).is_some())
    };
    Ok((1..most).rev().find(survives).unwrap_or(0) + 1)
}

/// Reconstructions that each leave out up to `spare` more residues, a loss that the code must
/// survive. If at most half as many are wrong, one of the reconstructions avoids them all.
pub fn proposals<P: Poly>(
    code: &Code<P>,
    word: &[Option<&P>],
    spare: usize,
) -> Result<impl Iterator<Item = P>> {
    // There is room to leave out two residues for each wrong one, so they go in groups.
    let (present, radius) = (positions(word), spare / 2);
    let group = spare.checked_div(radius).unwrap_or(1);
    let groups = present.len().div_ceil(group);
    check_subsets("correcting this word", groups, radius..radius + 1)?;
    let without = move |dropped: Vec<usize>| {
        let is_kept = |&(place, _): &(usize, &usize)| !dropped.contains(&(place / group));
        let kept = present.iter().enumerate().filter(is_kept).map(|(_, &i)| i).collect_vec();
        decoder(code, &kept)?.decode(&kept.iter().filter_map(|&i| word[i]).collect_vec())
    };
    Ok(code
        .reconstruct(word)
        .into_iter()
        .chain((0..groups).combinations(radius).filter_map(without)))
}
