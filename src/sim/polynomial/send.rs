//! Drawing a block of messages, encoding them, and corrupting their residues.
//!
//! Every residue gets a *small error*, which is uniform in its low coefficients. Then it meets its
//! *fate*, as `sim/fate.rs` defines: it is spared, lost, replaced by a uniform one, or *struck* in
//! some coefficients. An `Alphabet` draws and adds the elements of the field.
//!
//! Each trial draws from its own generator: first its message, and then the small error of each
//! residue. Then for each residue in turn it draws the fate, and the damage that this does. The
//! counts for a seed depend on that order.

use std::slice;

use super::block::{OwnedBlock, apply};
use crate::field::{Field, Generator, seeded};
use crate::linear::RowMap;
use crate::sim::alphabet::{Alphabet, SizedBlock};
use crate::sim::channel::{Channel, DrawnSizes};
use crate::sim::fate::{Fate, FateSampler};
use crate::sim::trials::{TrialBlock, TrialSeeds};
use crate::simd::{Backend, Block, Buffer, Workspace};

/// One thread's end of the channel. It holds the block of trials that it sent last.
pub struct TrialSender<'a> {
    alphabet: &'a dyn Alphabet,
    encoder: &'a dyn RowMap,
    /// How many coefficients are drawn for a message, and for each small error.
    sizes: &'a DrawnSizes,
    /// One sampler for each residue, or none if the channel has only small errors.
    samplers: Vec<FateSampler>,
    /// One generator for each row.
    generators: Vec<Generator>,
    messages: OwnedBlock,
    /// All that was added to each residue.
    errors: Vec<OwnedBlock>,
    /// The residues with their errors.
    residues: Vec<OwnedBlock>,
    /// A byte for each residue of each row, which is 1 if that residue is lost.
    lost: Buffer,
}

impl<'a> TrialSender<'a> {
    pub fn new(
        alphabet: &'a dyn Alphabet,
        encoder: &'a dyn RowMap,
        channel: &'a Channel<DrawnSizes>,
        block_rows: usize,
    ) -> Self {
        let signature = encoder.signature();
        let field = signature.field;
        let degrees = &signature.outputs;
        debug_assert!(channel.draws.message <= signature.inputs[0]);
        debug_assert_eq!(channel.draws.errors.len(), degrees.len());

        let mut lost = Buffer::default();
        // This grows the buffer to a whole block of zeros.
        lost.rows_mut(block_rows, degrees.len());
        Self {
            alphabet,
            encoder,
            sizes: &channel.draws,
            samplers: FateSampler::for_channel(channel, degrees),
            generators: Vec::new(),
            messages: OwnedBlock::new(field, signature.inputs[0], block_rows),
            errors: OwnedBlock::for_widths(field, degrees, block_rows),
            residues: OwnedBlock::for_widths(field, degrees, block_rows),
            lost,
        }
    }

    pub fn messages(&self) -> SizedBlock<'_> {
        self.messages.sized_view()
    }

    /// All that was added to residue `j`, no wider than it can have been.
    pub fn errors(&self, j: usize) -> SizedBlock<'_> {
        let mut errors = self.errors[j].sized_view();
        if !self.draws_fates() {
            errors.width = errors.width.min(self.sizes.errors[j]);
        }
        errors
    }

    pub fn residues(&self) -> &[OwnedBlock] {
        &self.residues
    }

    /// A byte for each residue of each row, which is 1 if that residue is lost.
    pub fn lost(&self) -> Block<'_> {
        self.lost.rows(self.residues.len())
    }

    /// Gives each trial of `block` its generator, ready for [`Self::send`].
    pub fn seed(&mut self, block: TrialBlock, seeds: TrialSeeds, backend: Backend) {
        // The seed 0 only fills new places, which are overwritten at once.
        self.generators.resize(block.rows, seeded(0));
        let generators = self.generators.as_mut_slice();
        // A trial is so short that seeding is a good part of it, so the seeds are mixed in vectors.
        backend.vectorize(
            #[inline(always)]
            move || {
                for (row, rng) in generators.iter_mut().enumerate() {
                    *rng = seeds.generator(block.first + row as u64);
                }
            },
        );
    }

    /// Sends the trials that were seeded last through the channel.
    pub fn send(&mut self, workspace: &mut Workspace) {
        if self.draws_fates() {
            self.forget_fates();
        }
        self.draw_messages_and_small_errors();
        if self.draws_fates() {
            self.draw_fates();
        }
        self.encode_and_add_errors(workspace);
    }

    fn draws_fates(&self) -> bool {
        !self.samplers.is_empty()
    }

    /// Clears what the fates of the last block wrote. The next draw overwrites only the low
    /// coefficients of each error.
    fn forget_fates(&mut self) {
        for errors in &mut self.errors {
            errors.fill_with_zeros();
        }
        self.lost.rows_mut(self.generators.len(), self.errors.len()).bytes.fill(0);
    }

    fn draw_messages_and_small_errors(&mut self) {
        self.alphabet.draw(self.messages.view_mut(), self.sizes.message, &mut self.generators);
        for (errors, &size) in self.errors.iter_mut().zip(&self.sizes.errors) {
            // An error that is asked to be longer than its modulus fills the whole residue.
            let size = size.min(errors.width);
            self.alphabet.draw(errors.view_mut(), size, &mut self.generators);
        }
    }

    /// Marks the residues that are lost, and adds to the errors of those that are damaged.
    fn draw_fates(&mut self) {
        let damage = Damage { alphabet: self.alphabet, field: self.encoder.signature().field };
        let mut lost = self.lost.rows_mut(self.generators.len(), self.errors.len());
        for (j, sampler) in self.samplers.iter().enumerate() {
            let width = self.errors[j].width;
            let mut errors = self.errors[j].view_mut();
            for (row, rng) in self.generators.iter_mut().enumerate() {
                match sampler.fate(rng) {
                    Fate::Spared => {}
                    Fate::Lost => lost.row(row)[j] = 1,
                    Fate::Destroyed => damage.destroy(errors.row(row), width, rng),
                    Fate::Struck { first } => damage.strike(errors.row(row), first, sampler, rng),
                }
            }
        }
    }

    fn encode_and_add_errors(&mut self, workspace: &mut Workspace) {
        let rows = self.generators.len();
        apply(self.encoder, slice::from_ref(&self.messages), &mut self.residues, rows, workspace);
        for (residues, errors) in self.residues.iter_mut().zip(&self.errors) {
            let used = &mut residues.view_mut().bytes[..rows * errors.stride];
            self.alphabet.add(used, errors.view().bytes);
        }
    }
}

/// Adds gross errors to the error of one residue in one trial.
struct Damage<'a> {
    alphabet: &'a dyn Alphabet,
    field: Field,
}

impl Damage<'_> {
    /// Adds a uniform element to each of `width` coefficients, which makes the residue uniform.
    #[inline]
    fn destroy(&self, error: &mut [u8], width: usize, rng: &mut Generator) {
        for place in 0..width {
            self.alphabet.add_at(error, place, self.field.random(rng));
        }
    }

    /// Changes the symbol at `first`, and each later one that `sampler` picks.
    #[inline]
    fn strike(&self, error: &mut [u8], first: usize, sampler: &FateSampler, rng: &mut Generator) {
        let mut next = Some(first);
        while let Some(place) = next {
            self.alphabet.add_at(error, place, self.field.random_unit(rng));
            next = sampler.strike_after(place, rng);
        }
    }
}
