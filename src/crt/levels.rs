//! The staircase of the best range for each size of error, and the choice of a point under it.

use std::fmt;

use super::lattice::Basis;
use super::moduli::{common_factor, common_multiple, informative, reference};
use crate::poly::{Euclid, Poly, div_rem};
use crate::{Error, Result};

/// A size of error and a size of message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    /// Errors touch only this many low coefficients.
    pub noisy: usize,
    /// Messages have at most this many coefficients.
    pub range: usize,
}

impl Bounds {
    pub fn max_error_degree(self) -> i64 {
        self.noisy as i64 - 1
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "(max_error_degree={}, dynamic_range={})", self.max_error_degree(), self.range)
    }
}

/// How a caller asks for bounds.
#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Level(i64),
    ErrorDegree(i64),
    Range(i64),
    Both { max_error_degree: i64, range: i64 },
}

/// The corners of the staircase, from the full range down.
#[derive(Clone, Debug)]
pub struct Levels {
    corners: Vec<Bounds>,
    /// The degree of the reference modulus: the range that its residue gives alone.
    top: usize,
}

impl Levels {
    pub fn new<P: Poly>(moduli: &[&P]) -> Self {
        let clean = vec![0; moduli.len()];
        let reference = moduli[reference(moduli, &clean)];
        let others: Vec<&P> = informative(moduli, &clean).into_iter().map(|i| moduli[i]).collect();
        let top = reference.degree();
        let mut corners = match *others {
            [other] => euclidean_corners(reference, other),
            _ => walk(reference, &others),
        };
        corners.reverse();
        if corners.is_empty() {
            corners.push(Bounds { noisy: top, range: top });
        }
        Self { corners, top }
    }

    pub fn corners(&self) -> &[Bounds] {
        &self.corners
    }

    /// Whether some modulus does not divide the reference.
    pub fn beats_reference(&self) -> bool {
        self.full_range() > self.top
    }

    /// The degree of the lcm.
    pub fn full_range(&self) -> usize {
        self.corners[0].range
    }

    /// How many levels lie below the one for errors in `noisy` coefficients.
    pub fn below(&self, noisy: usize) -> usize {
        self.corners.partition_point(|corner| corner.noisy < noisy)
    }

    /// The best bounds with errors in `noisy` coefficients, or in all that a residue has.
    pub fn for_errors(&self, noisy: usize) -> Bounds {
        let range = self.corners.get(self.below(noisy)).map_or(self.top, |corner| corner.range);
        Bounds { noisy: noisy.min(self.top), range }
    }

    /// The best bounds with messages of `range` coefficients, or of all that the lcm allows.
    pub fn for_range(&self, range: usize) -> Bounds {
        let range = range.min(self.full_range());
        if range <= self.top {
            return Bounds { noisy: range, range };
        }
        let last = self.corners.partition_point(|corner| corner.range >= range) - 1;
        Bounds { noisy: self.corners[last].noisy, range }
    }

    /// The feasible bounds that keep as much as they can of one side of `asked`, then the other.
    pub fn nearest(&self, asked: Bounds) -> String {
        match [self.for_errors(asked.noisy), self.for_range(asked.range)] {
            [a, b] if a == b => a.to_string(),
            [a, b] => format!("{a} or {b}"),
        }
    }

    pub fn choose(&self, choice: Choice) -> Result<Bounds> {
        match choice {
            Choice::Level(level) => {
                let corner = usize::try_from(level)
                    .ok()
                    .and_then(|level| self.corners.get(level.checked_sub(1)?));
                corner.copied().ok_or(Error::NoSuchLevel { level, count: self.corners.len() })
            }
            Choice::ErrorDegree(degree) => {
                match (noisy_coefficients(degree)?, self.for_errors(noisy_coefficients(degree)?)) {
                    (noisy, best) if best.noisy == noisy => Ok(best),
                    (_, best) => Err(infeasible(format!("max_error_degree={degree}"), best)),
                }
            }
            Choice::Range(range) => match self.for_range(message_coefficients(range)?) {
                best if best.range as i64 == range => Ok(best),
                best => Err(infeasible(format!("dynamic_range={range}"), best)),
            },
            Choice::Both { max_error_degree, range } => {
                let asked = Bounds {
                    noisy: noisy_coefficients(max_error_degree)?,
                    range: message_coefficients(range)?,
                };
                let best = self.for_range(asked.range);
                if best.range == asked.range && asked.noisy <= best.noisy {
                    return Ok(asked);
                }
                Err(infeasible(asked, self.nearest(asked)))
            }
        }
    }
}

/// Bounds that are what `choice` asks for if they are feasible, as they are for most moduli. The
/// table of two moduli costs no more than their decoder, so it is spared only if both are given.
///
/// The flag says that they are certainly feasible: the lcm, with errors below the common factor.
pub fn likely_bounds<P: Poly>(moduli: &[&P], choice: Choice) -> Result<Option<(Bounds, bool)>> {
    let top = moduli.iter().map(|modulus| modulus.degree()).max().unwrap_or(0);
    // Errors hide a message as soon as it has more clean coefficients than the residues do.
    let counted = |noisy: usize| {
        noisy + moduli.iter().map(|modulus| modulus.degree().saturating_sub(noisy)).sum::<usize>()
    };
    let for_range = |range: usize| {
        let noisy = (0..top).take_while(|&noisy| counted(noisy) >= range).last();
        noisy.filter(|_| range > top).map(|noisy| Bounds { noisy, range })
    };
    let shared = || common_factor(moduli).degree();
    let mut is_certain = false;
    let bounds = match choice {
        Choice::Both { max_error_degree, range } => Some(Bounds {
            noisy: noisy_coefficients(max_error_degree)?,
            range: message_coefficients(range)?,
        }),
        _ if moduli.len() == 2 => None,
        // Where cofactors share a factor, counting is too often wrong to be worth a try.
        Choice::Level(1) => {
            is_certain = true;
            for_range(common_multiple(moduli).degree()).filter(|bounds| bounds.noisy <= shared())
        }
        Choice::Level(_) => None,
        Choice::Range(range) => for_range(message_coefficients(range)?),
        Choice::ErrorDegree(degree) => {
            let noisy = noisy_coefficients(degree)?;
            is_certain = noisy <= shared();
            Some(Bounds {
                noisy,
                range: if is_certain { common_multiple(moduli).degree() } else { counted(noisy) },
            })
        }
    };
    Ok(bounds.filter(|bounds| bounds.noisy <= top).map(|bounds| (bounds, is_certain)))
}

pub fn infeasible(asked: impl fmt::Display, nearest: impl fmt::Display) -> Error {
    Error::Infeasible { asked: asked.to_string(), nearest: nearest.to_string() }
}

pub fn noisy_coefficients(max_error_degree: i64) -> Result<usize> {
    let error = Error::TooSmall { name: "max_error_degree", least: -1, found: max_error_degree };
    usize::try_from(max_error_degree.saturating_add(1)).map_err(|_| error)
}

pub fn message_coefficients(range: i64) -> Result<usize> {
    let error = Error::TooSmall { name: "dynamic_range", least: 1, found: range };
    usize::try_from(range).ok().filter(|&range| range > 0).ok_or(error)
}

/// [`walk`] for two moduli: a corner for each of Euclid's remainders, of which only the degrees
/// are needed.
fn euclidean_corners<P: Poly>(reference: &P, other: &P) -> Vec<Bounds> {
    let euclid = Euclid::new([other.clone(), div_rem(reference, other).1], Vec::new()).run_to(0);
    let mut corner = Bounds { noisy: other.degree(), range: reference.degree() };
    let next = |drop: usize| {
        corner = Bounds { noisy: corner.noisy - drop, range: corner.range + drop };
        corner
    };
    euclid.quotient_degrees.into_iter().map(next).collect()
}

/// The corners above the reference's degree, from the shortest range up: result 8 of
/// `docs/theory-lattice.md`.
fn walk<P: Poly>(reference: &P, others: &[&P]) -> Vec<Bounds> {
    let all = others.iter().copied().chain([reference]).collect::<Vec<_>>();
    let (top, common) = (reference.degree(), common_factor(&all).degree());
    let mut basis = Basis::new(reference, others, &vec![0; others.len()]).without_folds();
    // Every residue in the lattice is a multiple of the common factor, so none is lower.
    if basis.head_residue_degree() == Some(common) {
        return vec![Bounds { noisy: common, range: common_multiple(&all).degree() }];
    }
    // No fold is longer than the cofactors together, so this weight runs the sweep to its end.
    let longest: usize = others.iter().map(|modulus| modulus.degree() - common).sum();
    basis.reduce(common as isize - longest as isize);
    let (mut corners, mut least) = (Vec::new(), None);
    for (fold, degree) in basis
        .records
        .iter()
        .map(|&(fold, degree)| (fold, Some(degree)))
        .chain([(basis.fold_degree, None)])
    {
        if least.is_none() || degree < least {
            corners.extend(least.map(|noisy| Bounds { noisy, range: top + fold }));
            least = degree;
        }
    }
    corners
}
