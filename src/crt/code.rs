//! A system of moduli at one pair of bounds: what Python calls `RobustCRT`.

use std::sync::Arc;

use itertools::Itertools;

use super::algorithm1::{Trace, algorithm_1, sigma_chain};
use super::correction::Corrector;
use super::decoder::{Decoder, best_range};
use super::levels::{infeasible, likely_bounds, message_coefficients, noisy_coefficients};
use super::moduli::{check_moduli, common_factor, common_multiple, rank, reference};
use super::remainders::RemainderTree;
use super::{Bounds, Choice, Levels, lattice};
use crate::field::Field;
use crate::limits::check_degree;
use crate::linear::CompileOnDemand;
use crate::poly::{Divisor, Poly, TREE_MODULI};
use crate::work::{Cache, Lazy};
use crate::{Error, Result};

/// The most that a code keeps of one kind of matrices that only some calls need.
const CACHE_BYTES: usize = 64 << 20;

/// The decoder for some of the residues, in its two forms.
pub(super) struct Receiver<P> {
    pub decoder: Decoder<P>,
    pub matrix: CompileOnDemand,
}

pub struct Code<P> {
    pub(super) moduli: Vec<Divisor<P>>,
    degrees: Vec<usize>,
    /// For each residue, the low coefficients that its error can touch.
    noisy: Vec<usize>,
    range: usize,
    tree: Lazy<RemainderTree<P>>,
    levels: Lazy<Levels>,
    pub(super) encoder: CompileOnDemand,
    /// For the messages past the range that experiments draw, by their width.
    pub(super) wider_encoders: Cache<usize, CompileOnDemand>,
    complete: Lazy<Arc<Option<Receiver<P>>>>,
    /// By the positions of the residues that are present, which may not suffice.
    partial: Cache<Vec<usize>, Option<Receiver<P>>>,
    corrector: Lazy<Corrector<P>>,
}

impl<P: Poly> Code<P> {
    /// A code whose bounds are yet to be set.
    fn unbounded(moduli: Vec<P>) -> Result<Self> {
        check_moduli(&moduli, 2)?;
        let degrees = moduli.iter().map(P::degree).collect_vec();
        lattice::check_size::<P>(degrees.iter().copied())?;
        Ok(Self {
            moduli: moduli
                .into_iter()
                .map(|modulus| Divisor::new(modulus, degrees.iter().sum()))
                .collect(),
            noisy: vec![0; degrees.len()],
            degrees,
            range: 0,
            tree: Lazy::default(),
            levels: Lazy::default(),
            encoder: CompileOnDemand::default(),
            wider_encoders: Cache::new(CACHE_BYTES),
            complete: Lazy::default(),
            partial: Cache::new(CACHE_BYTES),
            corrector: Lazy::default(),
        })
    }

    /// A code with one bound for all residues.
    pub fn new(moduli: Vec<P>, choice: Choice) -> Result<Self> {
        let mut code = Self::unbounded(moduli)?;
        // A decoder at the most that could be feasible shows that it is, and no table is needed.
        if let Some((Bounds { noisy, range }, is_certain)) = likely_bounds(&code.moduli(), choice)?
        {
            code.noisy.fill(noisy);
            code.range = range;
            if is_certain || code.complete().is_some() {
                return check_degree(range as u128 - 1).map(|()| code);
            }
        }
        let Bounds { noisy, range } = code.levels().choose(choice)?;
        check_degree(range as u128 - 1)?;
        Ok(Self { noisy: vec![noisy; code.degrees.len()], range, complete: Lazy::new(), ..code })
    }

    /// A code with a bound for each residue, and by default the best range.
    pub fn with_bounds(
        moduli: Vec<P>,
        max_error_degrees: &[i64],
        range: Option<i64>,
    ) -> Result<Self> {
        if let Ok(&max_error_degree) = max_error_degrees.iter().all_equal_value() {
            let both = |range| Choice::Both { max_error_degree, range };
            return Self::new(moduli, range.map_or(Choice::ErrorDegree(max_error_degree), both));
        }
        let mut code = Self::unbounded(moduli)?;
        code.noisy =
            max_error_degrees.iter().map(|&degree| noisy_coefficients(degree)).try_collect()?;
        check_degree(code.bounds().noisy as u128 - 1)?;
        code.range = match range {
            Some(range) => message_coefficients(range)?,
            None => code.best_range(),
        };
        if code.complete().is_none() {
            let (least, most) =
                (code.noisy[code.reference()].min(code.best_range()), code.best_range());
            return Err(infeasible(
                code.describe(code.range),
                code.describe(code.range.clamp(least, most)),
            ));
        }
        check_degree(code.range as u128 - 1).map(|()| code)
    }

    fn best_range(&self) -> usize {
        best_range(&self.moduli(), &self.noisy)
    }

    /// This code's bounds on errors beside `range`, as a message shows them.
    fn describe(&self, range: usize) -> String {
        if self.has_equal_bounds() {
            return Bounds { range, ..self.bounds() }.to_string();
        }
        format!("(max_error_degree={:?}, dynamic_range={range})", self.max_error_degrees())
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
        reference(&self.moduli(), &self.noisy)
    }

    /// The positions in the order in which they become the reference, as those before are lost.
    pub fn preference(&self) -> Vec<usize> {
        (0..self.degrees.len())
            .sorted_unstable_by_key(|&i| (rank(self.degrees[i], self.noisy[i]), i))
            .rev()
            .collect()
    }

    pub fn levels(&self) -> &Levels {
        self.levels.get_or_build(|| Levels::new(&self.moduli()))
    }

    /// The largest bound on errors, and the range.
    pub fn bounds(&self) -> Bounds {
        Bounds { noisy: self.noisy.iter().copied().max().unwrap_or(0), range: self.range }
    }

    pub fn range(&self) -> usize {
        self.range
    }

    pub fn noisy(&self) -> &[usize] {
        &self.noisy
    }

    pub fn max_error_degrees(&self) -> Vec<i64> {
        self.noisy.iter().map(|&noisy| noisy as i64 - 1).collect()
    }

    pub fn has_equal_bounds(&self) -> bool {
        self.noisy.iter().all_equal()
    }

    /// The number of the level that has exactly these bounds.
    pub fn level(&self) -> Option<usize> {
        let bounds = self.has_equal_bounds().then(|| self.bounds())?;
        self.levels().corners().iter().position(|&corner| corner == bounds).map(|index| index + 1)
    }

    pub fn gcd(&self) -> P {
        common_factor(&self.moduli())
    }

    pub fn lcm(&self) -> Result<P> {
        check_degree(self.levels().full_range() as u128)?;
        Ok(common_multiple(&self.moduli()))
    }

    /// The paper's σ_1 to σ_(K+1), each made monic.
    pub fn sigma(&self) -> Result<Vec<P>> {
        let moduli = self.two_moduli("sigma")?;
        let second = reference(&moduli, &[0; 2]);
        let (_, chain) = sigma_chain([moduli[1 - second], moduli[second]], self.chain_length())?;
        Ok(chain[1..].iter().map(P::monic).collect())
    }

    fn two_moduli(&self, what: &'static str) -> Result<[&P; 2]> {
        let moduli = self.moduli().try_into();
        moduli.map_err(|_| Error::NeedsTwoModuli { what, found: self.moduli.len() })
    }

    /// The paper's K + 1.
    fn chain_length(&self) -> usize {
        if self.levels().beats_reference() { self.levels().corners().len() } else { 0 }
    }

    pub fn redundancy(&self) -> usize {
        self.decoder().redundancy()
    }

    pub fn encode(&self, message: &P) -> Result<Vec<P>> {
        if message.size() > self.range {
            return Err(Error::MessageDegree { degree: message.degree(), range: self.range });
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
        let mut word = smallvec::SmallVec::<[&P; 8]>::new();
        residues.iter().flatten().for_each(|&residue| word.push(residue));
        if word.len() == residues.len() {
            return self.decoder().decode(&word).ok_or(Error::Inconsistent);
        }
        let present = positions(residues);
        let receiver = self.receiver(&present);
        let receiver = receiver.as_ref().as_ref().ok_or_else(|| self.too_few(&present))?;
        receiver.decoder.decode(&word).ok_or(Error::Inconsistent)
    }

    /// The fewest residues whose loss makes the bounds infeasible, and at most all of them.
    pub fn distance(&self) -> Result<usize> {
        self.corrector().distance(self)
    }

    /// [`Self::reconstruct`] without up to `radius` residues that are grossly wrong, and their
    /// positions.
    pub fn correct(&self, residues: &[Option<&P>], radius: usize) -> Result<(P, Vec<usize>)> {
        self.check_word(residues)?;
        self.corrector().correct(self, residues, radius)
    }

    pub fn corrector(&self) -> &Corrector<P> {
        self.corrector.get_or_build(|| Corrector::new(self))
    }

    /// The monic polynomial of least degree that is no error itself, but has only errors as residues.
    pub fn witness(&self) -> Result<P> {
        let known = self.levels.get().filter(|_| self.has_equal_bounds());
        let best = known
            .map_or_else(|| self.best_range(), |levels| levels.for_errors(self.noisy[0]).range);
        check_degree(best as u128)?;
        if best == self.range {
            return Ok(self.decoder().witness());
        }
        Ok(Decoder::new(&self.moduli(), &self.noisy, best)
            .expect("the best range is feasible")
            .witness())
    }

    /// Algorithm 1, at the lowest level that allows this code's errors.
    pub fn trace(&self, residues: &[&P]) -> Result<Trace<P>> {
        let (moduli, second) = (self.two_moduli("trace")?, self.reference());
        if !self.has_equal_bounds() {
            return Err(Error::NeedsEqualBounds);
        }
        self.check_word(&residues.iter().copied().map(Some).collect::<Vec<_>>())?;
        let i = self.chain_length().saturating_sub(self.levels().below(self.noisy[0]));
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

    pub(super) fn noisy_at(&self, present: &[usize]) -> Vec<usize> {
        present.iter().map(|&i| self.noisy[i]).collect()
    }

    /// The position of the reference among the residues that are `present`.
    pub fn reference_among(&self, present: &[usize]) -> usize {
        present[reference(&self.moduli_at(present), &self.noisy_at(present))]
    }

    /// A new decoder for the residues at the ascending positions `present`, if they suffice.
    pub(super) fn decoder_for(&self, present: &[usize]) -> Option<Decoder<P>> {
        let moduli = Some(self.moduli_at(present)).filter(|moduli| !moduli.is_empty())?;
        Decoder::new(&moduli, &self.noisy_at(present), self.range)
    }

    fn receiver_for(&self, present: &[usize]) -> Option<Receiver<P>> {
        Some(Receiver { decoder: self.decoder_for(present)?, matrix: CompileOnDemand::default() })
    }

    fn complete(&self) -> &Arc<Option<Receiver<P>>> {
        self.complete
            .get_or_build(|| Arc::new(self.receiver_for(&(0..self.moduli.len()).collect_vec())))
    }

    #[inline]
    fn decoder(&self) -> &Decoder<P> {
        &self.complete().as_ref().as_ref().expect("the bounds are feasible").decoder
    }

    /// The receiver for the residues at the ascending positions `present`, if they suffice.
    pub(super) fn receiver(&self, present: &[usize]) -> Arc<Option<Receiver<P>>> {
        if present.len() == self.moduli.len() {
            return Arc::clone(self.complete());
        }
        self.partial.get_or_build(&present.to_vec(), || {
            let receiver = self.receiver_for(present);
            let bytes = receiver
                .as_ref()
                .map_or(0, |receiver| self.receiver_bytes(present, &receiver.decoder));
            (receiver, bytes + size_of::<Receiver<P>>() + 2 * size_of_val(present))
        })
    }

    /// The refusal of residues that do not suffice.
    pub(super) fn too_few(&self, present: &[usize]) -> Error {
        let (moduli, noisy) = (self.moduli_at(present), self.noisy_at(present));
        let supported = if present.is_empty() {
            "nothing, because every residue is None".to_owned()
        } else if self.has_equal_bounds() {
            Levels::new(&moduli).nearest(self.bounds())
        } else {
            let least = noisy[reference(&moduli, &noisy)];
            format!("a dynamic_range from {least} to {}", best_range(&moduli, &noisy))
        };
        Error::TooManyLost { needed: self.describe(self.range), supported }
    }
}

/// The positions of the residues that are not lost.
pub fn positions<T>(residues: &[Option<T>]) -> Vec<usize> {
    (0..residues.len()).filter(|&i| residues[i].is_some()).collect()
}
