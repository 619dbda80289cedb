//! Taking residues: of one message, of a batch of messages, and of the products of two batches.
//!
//! `system/mod.rs` defines *word*, *present*, *range* and *reference*. A *map* works on the rows of
//! a batch, as `linear/mod.rs` describes.

use std::sync::Arc;

use super::remainders::RemainderTree;
use super::system::System;
use crate::Result;
use crate::limits::MAX_CACHE_BYTES;
use crate::linear::{BinomialProduct, CompileOnDemand, RowByRow, RowMap, ShortProduct, Signature};
use crate::poly::{BinomialModulus, Divisor, Poly};
use crate::work::{Cache, Lazy, Threshold};

/// From this many moduli, a tree of remainders beats a division by each. It comes from timing both.
const TREE_MODULI: Threshold = Threshold::new("TREE_MODULI", 8);

/// The encoder of a system. Each of its parts is built when it is first needed.
pub struct Encoder<P> {
    system: Arc<System<P>>,
    divisors: Lazy<Vec<Divisor<P>>>,
    /// For each modulus, its form x^t·(x^n - c), if that gives it a faster product.
    binomials: Lazy<Vec<Option<BinomialModulus>>>,
    tree: Lazy<RemainderTree<P>>,
    matrix: CompileOnDemand,
    /// The matrices for messages that are longer than the range, by the number of coefficients.
    /// Experiments draw such messages.
    wider_matrices: Cache<usize, CompileOnDemand>,
}

impl<P: Poly> Encoder<P> {
    pub fn new(system: Arc<System<P>>) -> Self {
        Self {
            system,
            divisors: Lazy::new(),
            binomials: Lazy::new(),
            tree: Lazy::new(),
            matrix: CompileOnDemand::default(),
            wider_matrices: Cache::new(MAX_CACHE_BYTES),
        }
    }

    pub fn system(&self) -> &System<P> {
        &self.system
    }

    /// The residues of a message, which is refused unless it is in range.
    pub fn encode(&self, message: &P) -> Result<Vec<P>> {
        self.system.check_message(message)?;
        Ok(self.residues(message))
    }

    /// The residues of a polynomial of any degree.
    pub fn residues(&self, poly: &P) -> Vec<P> {
        if self.system.count() < TREE_MODULI.get() {
            return self.divisors().iter().map(|modulus| modulus.rem(poly.clone())).collect();
        }
        let tree = self.tree.get_or_build(|| RemainderTree::new(&self.system.moduli()));
        let mut residues = Vec::with_capacity(self.system.count());
        tree.reduce(poly, &mut residues);
        residues
    }

    /// Calls `task` with a map from messages of `width` coefficients to their residues. The map is
    /// a matrix if `row_count` more rows make that worth its cost.
    pub fn with_map<R>(
        &self,
        width: usize,
        row_count: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> R {
        let degrees = self.system.degrees();
        let field = self.system.field();
        let signature = Signature::new(field, vec![width], degrees.to_vec());
        // The coefficients below the degree of every modulus go into each residue unchanged, so the
        // matrix needs no columns for them.
        let least_degree = degrees.iter().copied().min().unwrap_or(0);
        let column_count = width.saturating_sub(least_degree);

        let wider_matrix;
        let matrix = if width == self.system.range() {
            &self.matrix
        } else {
            wider_matrix = self.wider_matrix(&signature, column_count);
            &wider_matrix
        };
        let plain = RowByRow::new(signature, |message: &[P]| self.residues(&message[0]));
        match matrix.get(&plain, column_count, row_count) {
            Some(compiled) if compiled.beats_polynomials(row_count) => task(compiled),
            _ => task(&plain),
        }
    }

    /// Calls `task` with a map from two residues at `position` to the residue of their product, for
    /// a batch of `row_count` rows.
    pub fn with_product_map<R>(
        &self,
        position: usize,
        row_count: usize,
        task: impl FnOnce(&dyn RowMap) -> R,
    ) -> R {
        let modulus = &self.divisors()[position];
        let degree = self.system.degrees()[position];
        let field = self.system.field();
        let signature = Signature::new(field, vec![degree; 2], vec![degree]);
        if let Some(modulus) = &self.binomials()[position] {
            return task(&BinomialProduct { signature, modulus });
        }
        if let Some(across_rows) = ShortProduct::new(signature.clone(), modulus, row_count) {
            return task(&across_rows);
        }
        task(&RowByRow::new(signature, |factors: &[P]| {
            vec![modulus.rem(factors[0].mul(&factors[1]))]
        }))
    }

    fn binomials(&self) -> &[Option<BinomialModulus>] {
        self.binomials.get_or_build(|| {
            self.system.moduli().into_iter().map(BinomialModulus::of).collect::<Vec<_>>()
        })
    }

    fn divisors(&self) -> &[Divisor<P>] {
        self.divisors.get_or_build(|| {
            // No message in range is longer than a word.
            let longest = self.system.total_degree();
            let moduli = self.system.moduli().into_iter();
            moduli.map(|modulus| Divisor::new(modulus.clone(), longest)).collect::<Vec<_>>()
        })
    }

    fn wider_matrix(&self, signature: &Signature, column_count: usize) -> Arc<CompileOnDemand> {
        self.wider_matrices.get_or_build(&signature.inputs[0], || {
            let bytes =
                size_of::<CompileOnDemand>() + CompileOnDemand::bytes(signature, column_count);
            (CompileOnDemand::default(), bytes)
        })
    }
}
