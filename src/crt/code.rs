//! A system of moduli at one pair of bounds: what Python calls `RobustCRT`.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::algorithm1::{Trace, algorithm_1, sigma_chain};
use super::correction::Corrector;
use super::decoder::{Decoder, redundancy};
use super::moduli::{check_moduli, common_factor, common_multiple, reference};
use super::remainders::RemainderTree;
use super::{Bounds, Choice, Levels, lattice};
use crate::field::Field;
use crate::limits::check_degree;
use crate::linear::CompileOnDemand;
use crate::poly::{Divisor, Poly, TREE_MODULI};
use crate::work::{Cache, Lazy};
use crate::{Error, Result};

/// How many patterns of lost residues keep their decoders.
const CACHED_PATTERNS: usize = 8;
/// The most that a code keeps of matrices that only some calls need.
const CACHE_BYTES: usize = 64 << 20;

/// The decoder for the residues at the positions `present`, in its two forms.
pub(super) struct Receiver<P> {
    pub present: Vec<usize>,
    pub decoder: Decoder<P>,
    pub matrix: CompileOnDemand,
}

pub struct Code<P> {
    pub(super) moduli: Vec<Divisor<P>>,
    tree: Lazy<RemainderTree<P>>,
    levels: Levels,
    bounds: Bounds,
    degrees: Vec<usize>,
    pub(super) encoder: CompileOnDemand,
    /// For the messages past the range that experiments draw, by their width.
    pub(super) wider_encoders: Cache<usize, CompileOnDemand>,
    complete: Lazy<Arc<Receiver<P>>>,
    partial: Mutex<VecDeque<Arc<Receiver<P>>>>,
    corrector: Lazy<Result<Corrector<P>>>,
}

impl<P: Poly> Code<P> {
    pub fn new(moduli: Vec<P>, choice: Choice) -> Result<Self> {
        check_moduli(&moduli, 2)?;
        lattice::check_size::<P>(moduli.iter().map(P::degree))?;
        let levels = Levels::new(&moduli.iter().collect::<Vec<_>>());
        let bounds = levels.choose(choice)?;
        check_degree(bounds.range as u128 - 1)?;
        Ok(Self {
            degrees: moduli.iter().map(P::degree).collect(),
            moduli: moduli.into_iter().map(|modulus| Divisor::new(modulus, bounds.range)).collect(),
            tree: Lazy::default(),
            levels,
            bounds,
            encoder: CompileOnDemand::default(),
            wider_encoders: Cache::new(CACHE_BYTES),
            complete: Lazy::default(),
            partial: Mutex::default(),
            corrector: Lazy::default(),
        })
    }

    pub fn field(&self) -> Field {
        self.moduli[0].poly().field()
    }

    pub fn moduli(&self) -> Vec<&P> {
        self.moduli.iter().map(Divisor::poly).collect()
    }

    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    /// The position of the modulus whose residue's error a reconstruction keeps.
    pub fn reference(&self) -> usize {
        reference(&self.moduli())
    }

    pub fn levels(&self) -> &Levels {
        &self.levels
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The number of the level that has exactly these bounds.
    pub fn level(&self) -> Option<usize> {
        self.levels
            .corners()
            .iter()
            .position(|&corner| corner == self.bounds)
            .map(|index| index + 1)
    }

    pub fn gcd(&self) -> P {
        common_factor(&self.moduli())
    }

    pub fn lcm(&self) -> Result<P> {
        check_degree(self.levels.full_range() as u128)?;
        Ok(common_multiple(&self.moduli()))
    }

    /// The paper's σ_1 to σ_(K+1), each made monic.
    pub fn sigma(&self) -> Result<Vec<P>> {
        let (moduli, second) = (self.two_moduli("sigma")?, self.reference());
        let (_, chain) = sigma_chain([moduli[1 - second], moduli[second]], self.chain_length())?;
        Ok(chain[1..].iter().map(P::monic).collect())
    }

    fn two_moduli(&self, what: &'static str) -> Result<[&P; 2]> {
        let moduli = self.moduli().try_into();
        moduli.map_err(|_| Error::NeedsTwoModuli { what, found: self.moduli.len() })
    }

    /// The paper's K + 1.
    fn chain_length(&self) -> usize {
        if self.levels.beats_reference() { self.levels.corners().len() } else { 0 }
    }

    pub fn redundancy(&self) -> usize {
        redundancy(self.degrees.iter().copied(), self.bounds).expect("the bounds are feasible")
    }

    pub fn encode(&self, message: &P) -> Result<Vec<P>> {
        if message.size() > self.bounds.range {
            return Err(Error::MessageDegree {
                degree: message.degree(),
                range: self.bounds.range,
            });
        }
        Ok(self.residues(message))
    }

    /// The residues of a polynomial of any degree.
    pub(super) fn residues(&self, message: &P) -> Vec<P> {
        if self.moduli.len() < TREE_MODULI {
            return self.moduli.iter().map(|modulus| modulus.rem(message.clone())).collect();
        }
        let mut residues = Vec::with_capacity(self.moduli.len());
        self.tree
            .get_or_build(|| RemainderTree::new(&self.moduli()))
            .reduce(message, &mut residues);
        residues
    }

    /// The message plus the reference residue's error. `None` stands for a lost residue.
    pub fn reconstruct(&self, residues: &[Option<&P>]) -> Result<P> {
        self.check_word(residues)?;
        let word: smallvec::SmallVec<[&P; 8]> = residues.iter().copied().flatten().collect();
        let decoded = match word.len() == residues.len() {
            true => self.complete().decoder.decode(&word),
            false => self.receiver(&positions(residues))?.decoder.decode(&word),
        };
        decoded.ok_or(Error::Inconsistent)
    }

    /// The fewest residues whose loss makes the bounds infeasible, and at most all of them.
    pub fn distance(&self) -> Result<usize> {
        Ok(self.corrector()?.distance())
    }

    /// [`Self::reconstruct`] without the residues that are grossly wrong, and their positions.
    pub fn correct(&self, residues: &[Option<&P>]) -> Result<(P, Vec<usize>)> {
        self.check_word(residues)?;
        self.corrector()?.correct(self, residues)
    }

    fn corrector(&self) -> Result<&Corrector<P>> {
        self.corrector.get_or_build(|| Corrector::new(self)).as_ref().map_err(Error::clone)
    }

    /// The monic polynomial of least degree that is no error itself, but has only errors as residues.
    pub fn witness(&self) -> Result<P> {
        let best = self.levels.for_errors(self.bounds.noisy);
        check_degree(best.range as u128)?;
        Ok(match best == self.bounds {
            true => self.complete().decoder.witness(),
            false => Decoder::new(&self.moduli(), best).expect("the bounds are feasible").witness(),
        })
    }

    /// Algorithm 1, at the lowest level that allows this code's errors.
    pub fn trace(&self, residues: &[&P]) -> Result<Trace<P>> {
        let (moduli, second) = (self.two_moduli("trace")?, self.reference());
        self.check_word(&residues.iter().copied().map(Some).collect::<Vec<_>>())?;
        let i = self.chain_length().saturating_sub(self.levels.below(self.bounds.noisy));
        algorithm_1(
            [moduli[1 - second], moduli[second]],
            [residues[1 - second], residues[second]],
            i,
        )
    }

    pub fn check_residue_count(&self, found: usize) -> Result<()> {
        let expected = self.moduli.len();
        if found == expected { Ok(()) } else { Err(Error::ResidueCount { expected, found }) }
    }

    #[inline]
    pub fn check_residue(&self, index: usize, residue: &P) -> Result<()> {
        let limit = self.moduli[index].poly().degree();
        if residue.size() > limit {
            return Err(Error::ResidueDegree { index, degree: residue.degree(), limit });
        }
        Ok(())
    }

    fn check_word(&self, residues: &[Option<&P>]) -> Result<()> {
        self.check_residue_count(residues.len())?;
        let check = |(i, residue): (usize, &Option<&P>)| {
            residue.map_or(Ok(()), |r| self.check_residue(i, r))
        };
        residues.iter().enumerate().try_for_each(check)
    }

    pub(super) fn moduli_at(&self, present: &[usize]) -> Vec<&P> {
        present.iter().map(|&i| self.moduli[i].poly()).collect()
    }

    fn new_receiver(&self, present: Vec<usize>) -> Option<Arc<Receiver<P>>> {
        let decoder = Decoder::new(&self.moduli_at(&present), self.bounds)?;
        Some(Arc::new(Receiver { present, decoder, matrix: CompileOnDemand::default() }))
    }

    fn complete(&self) -> &Arc<Receiver<P>> {
        let everyone = || (0..self.moduli.len()).collect();
        self.complete
            .get_or_build(|| self.new_receiver(everyone()).expect("the bounds are feasible"))
    }

    /// The receiver for the residues at the ascending positions `present`.
    pub(super) fn receiver(&self, present: &[usize]) -> Result<Arc<Receiver<P>>> {
        if present.len() == self.moduli.len() {
            return Ok(Arc::clone(self.complete()));
        }
        let too_few = |supported| Error::TooManyLost { needed: self.bounds.to_string(), supported };
        if present.is_empty() {
            return Err(too_few("nothing, because every residue is None".to_owned()));
        }
        // The cache is never waited for: a forked child may inherit it locked.
        if let Ok(cache) = self.partial.try_lock()
            && let Some(receiver) = cache.iter().find(|receiver| receiver.present == present)
        {
            return Ok(Arc::clone(receiver));
        }
        let receiver = (self.new_receiver(present.to_vec()))
            .ok_or_else(|| too_few(Levels::new(&self.moduli_at(present)).nearest(self.bounds)))?;
        if let Ok(mut cache) = self.partial.try_lock() {
            cache.truncate(CACHED_PATTERNS - 1);
            cache.push_front(Arc::clone(&receiver));
        }
        Ok(receiver)
    }
}

/// The positions of the residues that are not lost.
pub fn positions<T>(residues: &[Option<T>]) -> Vec<usize> {
    (0..residues.len()).filter(|&i| residues[i].is_some()).collect()
}
