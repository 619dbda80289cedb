//! A system with its encoder and its decoders: what Python calls `RobustCRT`.

use std::sync::Arc;

use super::algorithm1::Trace;
use super::correction::{Corrected, Corrector};
use super::encoder::Encoder;
use super::levels::{Bounds, Choice, Levels};
use super::paper;
use super::reconstructor::Reconstructor;
use super::system::{System, Validated};
use crate::Result;
use crate::field::Field;
use crate::linear::RowMap;
use crate::poly::Poly;

/// The parts of a code. Each uses only those before it, and builds its tables when first asked.
pub struct Code<P> {
    system: Arc<System<P>>,
    encoder: Arc<Encoder<P>>,
    reconstructor: Arc<Reconstructor<P>>,
    corrector: Corrector<P>,
}

impl<P: Poly> Code<P> {
    /// A code with one bound for all residues.
    pub fn new(moduli: Vec<P>, choice: Choice) -> Result<Self> {
        Validated::with_one_bound(moduli, choice).map(Self::assemble)
    }

    /// A code with a bound for each residue, and by default the best range.
    pub fn with_bounds(
        moduli: Vec<P>,
        max_error_degrees: &[i64],
        range: Option<i64>,
    ) -> Result<Self> {
        Validated::with_bounds(moduli, max_error_degrees, range).map(Self::assemble)
    }

    fn assemble(validated: Validated<P>) -> Self {
        let system = Arc::new(validated.system);
        let encoder = Arc::new(Encoder::new(Arc::clone(&system)));
        let reconstructor = Arc::new(Reconstructor::new(Arc::clone(&system), validated.decoder));
        let corrector = Corrector::new(Arc::clone(&encoder), Arc::clone(&reconstructor));
        Self { system, encoder, reconstructor, corrector }
    }

    /// The moduli and the bounds.
    pub fn system(&self) -> &System<P> {
        &self.system
    }

    /// What takes residues.
    pub fn encoder(&self) -> &Encoder<P> {
        &self.encoder
    }

    /// What decodes residues that have small errors or are lost.
    pub fn reconstructor(&self) -> &Reconstructor<P> {
        &self.reconstructor
    }

    /// What decodes residues of which some are grossly wrong, and whole batches.
    pub fn corrector(&self) -> &Corrector<P> {
        &self.corrector
    }
}

/// Shortcuts to the parts.
impl<P: Poly> Code<P> {
    pub fn field(&self) -> Field {
        self.system.field()
    }

    pub fn moduli(&self) -> Vec<&P> {
        self.system.moduli()
    }

    pub fn degrees(&self) -> &[usize] {
        self.system.degrees()
    }

    pub fn reference(&self) -> usize {
        self.system.reference()
    }

    pub fn preference(&self) -> Vec<usize> {
        self.system.preference()
    }

    pub fn levels(&self) -> &Levels {
        self.system.levels()
    }

    pub fn bounds(&self) -> Bounds {
        self.system.bounds()
    }

    pub fn range(&self) -> usize {
        self.system.range()
    }

    pub fn noisy(&self) -> &[usize] {
        self.system.noisy()
    }

    pub fn max_error_degrees(&self) -> Vec<i64> {
        self.system.max_error_degrees()
    }

    pub fn has_equal_bounds(&self) -> bool {
        self.system.has_equal_bounds()
    }

    pub fn level(&self) -> Option<usize> {
        self.system.level()
    }

    pub fn gcd(&self) -> P {
        self.system.gcd()
    }

    pub fn lcm(&self) -> Result<P> {
        self.system.lcm()
    }

    pub fn redundancy(&self) -> usize {
        self.reconstructor.redundancy()
    }

    pub fn witness(&self) -> Result<P> {
        self.reconstructor.witness()
    }

    pub fn encode(&self, message: &P) -> Result<Vec<P>> {
        self.encoder.encode(message)
    }

    pub fn residues(&self, message: &P) -> Vec<P> {
        self.encoder.residues(message)
    }

    pub fn reconstruct(&self, word: &[Option<&P>]) -> Result<P> {
        self.reconstructor.reconstruct(word)
    }

    pub fn distance(&self) -> Result<usize> {
        self.corrector.distance()
    }

    pub fn correct(&self, word: &[Option<&P>], radius: usize) -> Result<Corrected<P>> {
        self.corrector.correct(word, radius)
    }

    pub fn check_residue_count(&self, found: usize) -> Result<()> {
        self.system.check_residue_count(found)
    }

    pub fn check_residue(&self, index: usize, residue: &P) -> Result<()> {
        self.system.check_residue(index, residue)
    }

    pub fn with_encoder<R>(
        &self,
        width: usize,
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> R {
        self.encoder.with_map(width, rows, task)
    }

    pub fn with_multiplier<R>(&self, position: usize, task: impl FnOnce(&dyn RowMap) -> R) -> R {
        self.encoder.with_product_map(position, task)
    }

    pub fn with_decoder<R>(
        &self,
        present: &[usize],
        rows: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> Result<R> {
        self.reconstructor.with_map(present, rows, task).ok_or_else(|| self.system.too_few(present))
    }

    pub fn sigma(&self) -> Result<Vec<P>> {
        paper::sigma(&self.system)
    }

    pub fn trace(&self, residues: &[&P]) -> Result<Trace<P>> {
        paper::trace(&self.system, residues)
    }
}
