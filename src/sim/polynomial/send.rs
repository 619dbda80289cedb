//! Drawing a block of messages, encoding them, and corrupting their residues.
//!
//! Every residue gets a *small error*, which is uniform in its low coefficients. Then the residue
//! gets a *fate*, as `sim/fate.rs` defines. It is *spared* any more damage, or *lost*, or
//! *destroyed* by being made uniformly random, or *struck* by errors in some coefficients. An
//! `Alphabet` draws and adds the elements of the field.
//!
//! Each trial draws from its own generator: first its message, and then the small error of each
//! residue. Then for each residue in turn it draws the fate, and the damage that the fate does.
//! The counts for a seed depend on that order.

use std::slice;

use super::block::{OwnedBlock, apply};
use crate::field::{Field, Generator, seeded};
use crate::linear::RowMap;
use crate::sim::alphabet::{Alphabet, SizedBlock};
use crate::sim::channel::{Channel, DrawnSizes};
use crate::sim::fate::{Fate, FateSampler};
use crate::sim::trials::{TrialBlock, TrialSeeds};
use crate::simd::{Backend, Block, Buffer, Workspace, padded_len};

/// One thread's sender. It holds the block of trials that was sent last.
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
    /// The whole error of each residue: its small error, plus any damage from its fate.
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
        rows_per_block: usize,
    ) -> Self {
        let signature = encoder.signature();
        let field = signature.field;
        let degrees = &signature.outputs;
        debug_assert!(channel.draws.message <= signature.inputs[0]);
        debug_assert_eq!(channel.draws.errors.len(), degrees.len());

        Self {
            alphabet,
            encoder,
            sizes: &channel.draws,
            samplers: FateSampler::for_channel(channel, degrees),
            generators: Vec::new(),
            messages: OwnedBlock::new(field, signature.inputs[0], rows_per_block),
            errors: OwnedBlock::for_widths(field, degrees, rows_per_block),
            residues: OwnedBlock::for_widths(field, degrees, rows_per_block),
            lost: Buffer::zeroed(padded_len(rows_per_block, degrees.len())),
        }
    }

    pub fn messages(&self) -> SizedBlock<'_> {
        self.messages.sized_view()
    }

    /// The whole errors of residue `j`. If the channel has only small errors, the width is cut to
    /// their size, so that fewer coefficients are compared.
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
        // The loop below overwrites every generator, so any seed will do for the placeholder.
        let placeholder = seeded(0);
        self.generators.resize(block.row_count, placeholder);
        let generators = self.generators.as_mut_slice();
        // A trial is so short that seeding takes much of its time, so the loop runs in vectors.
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
            self.clear_errors_and_losses();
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

    /// Clears the errors and the losses of the last block. This is needed because a fate may damage
    /// any coefficient, while the next small error overwrites only the low coefficients.
    fn clear_errors_and_losses(&mut self) {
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

    /// Marks the residues that are lost, and adds damage to the errors of the destroyed and struck
    /// residues.
    fn draw_fates(&mut self) {
        let damage = DamageDraws { alphabet: self.alphabet, field: self.encoder.signature().field };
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
        let row_count = self.generators.len();
        apply(
            self.encoder,
            slice::from_ref(&self.messages),
            &mut self.residues,
            row_count,
            workspace,
        );
        for (residues, errors) in self.residues.iter_mut().zip(&self.errors) {
            let used = &mut residues.view_mut().bytes[..row_count * errors.stride];
            self.alphabet.add(used, errors.view().bytes);
        }
    }
}

/// Adds the damage that a fate does to the error of one residue in one trial.
struct DamageDraws<'a> {
    alphabet: &'a dyn Alphabet,
    field: Field,
}

impl DamageDraws<'_> {
    /// Adds a uniform element to each of `width` coefficients, which makes the residue uniform.
    #[inline]
    fn destroy(&self, error: &mut [u8], width: usize, rng: &mut Generator) {
        for place in 0..width {
            self.alphabet.add_at(error, place, self.field.random(rng));
        }
    }

    /// Adds a non-zero element to `error` at the place `first`, and at each later place that
    /// `sampler` picks.
    #[inline]
    fn strike(&self, error: &mut [u8], first: usize, sampler: &FateSampler, rng: &mut Generator) {
        let mut next = Some(first);
        while let Some(place) = next {
            self.alphabet.add_at(error, place, self.field.random_unit(rng));
            next = sampler.next_wrong_place(place, rng);
        }
    }
}
