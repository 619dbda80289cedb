//! Chooses the decoder for a set of moduli. Every choice gives the same messages and the same
//! refusals, so it decides only speed.
//!
//! The terms are defined in `crt/decoder/mod.rs`, and those of the lattice in `crt/lattice/mod.rs`.
//! A *word operation* is an operation on a 64-bit machine word.

use crate::crt::moduli::{common_factor, informative};
use crate::field::Field;
use crate::poly::Poly;
use crate::work::Threshold;

/// From this many word operations in reducing a lattice, which take some tens of milliseconds, the
/// quotient decoder is used where it applies. That decoder is built up to 15 times sooner, but with
/// few moduli takes up to 5 times as long for each word. So a lattice is kept while it is quick to
/// reduce. The figures come from timing both decoders, at sizes on either side.
const LATTICE_FREE_WORK: Threshold = Threshold::new("LATTICE_FREE_WORK", 100_000_000);

/// With three moduli or more over GF(2), rounding beats the normal form from this many clean
/// coefficients in a residue. It was found by timing both on up to 8 moduli. With 24 moduli they
/// tie at twice this size.
const ROUNDING_CLEAN_BINARY: Threshold = Threshold::new("ROUNDING_CLEAN_BINARY", 24);

/// Over every other field, rounding beats the normal form from this many clean coefficients in a
/// residue. It was found by timing both, at sizes on either side.
const ROUNDING_CLEAN_DENSE: Threshold = Threshold::new("ROUNDING_CLEAN_DENSE", 16);

pub enum DecoderKind<P> {
    /// The nearest vector of the lattice, which serves any moduli and bounds.
    Nearest(FoldMethod),
    /// The exact CRT on the residues' quotients by `common`, the gcd of the moduli.
    Quotients { common: P },
}

/// How the folding polynomial is found from a reduced basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldMethod {
    /// Result 7 of `docs/theory-lattice.md`: one row operation for each clean coefficient.
    NormalForm,
    /// Result 9 of `docs/theory-lattice.md`: a fixed number of products.
    Rounding,
}

/// The fastest decoder that serves these moduli and bounds.
pub fn choose_decoder<P: Poly>(moduli: &[&P], noisy: &[usize], range: usize) -> DecoderKind<P> {
    // The lattice of two moduli is reduced by half-gcd, which is never worth avoiding.
    if moduli.len() > 2 && sweep_work(moduli) >= LATTICE_FREE_WORK.get() {
        let common = common_factor(moduli);
        let covers_errors = noisy.iter().all(|&noisy| noisy <= common.degree());
        if covers_errors && common.degree() < range {
            return DecoderKind::Quotients { common };
        }
    }
    DecoderKind::Nearest(choose_fold_method(moduli, noisy))
}

/// The faster way to find the folding polynomial, for a decoder that has a lattice.
pub fn choose_fold_method<P: Poly>(moduli: &[&P], noisy: &[usize]) -> FoldMethod {
    let others = informative(moduli, noisy);
    let crossover = rounding_crossover(moduli[0].field());
    let has_long_residue = others.iter().any(|&j| moduli[j].degree() - noisy[j] >= crossover);
    if others.len() == 1 || has_long_residue {
        FoldMethod::Rounding
    } else {
        FoldMethod::NormalForm
    }
}

/// The number of clean coefficients in a residue from which rounding beats the normal form.
pub fn rounding_crossover(field: Field) -> usize {
    if field.is_binary() { ROUNDING_CLEAN_BINARY.get() } else { ROUNDING_CLEAN_DENSE.get() }
}

/// Roughly the word operations in the sweep: L * N steps, each on a row of N coefficients, for L
/// moduli of total degree N.
fn sweep_work<P: Poly>(moduli: &[&P]) -> usize {
    let total_degree: usize = moduli.iter().map(|modulus| modulus.degree()).sum();
    let step_count = moduli.len() * total_degree;
    let row_words = total_degree * P::COEFF_BITS / u64::BITS as usize;
    row_words.saturating_mul(step_count)
}
