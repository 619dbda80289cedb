//! Errors of any size in a few residues, on top of small errors in all. The results that these
//! files cite by number are those of `docs/theory-correction.md`.
//!
//! - A *word* has a residue for each modulus, and `None` stands for one that is lost.
//! - A residue is *grossly wrong* if its error is past the code's bound on small errors.
//! - The *distance* is the fewest residues whose loss can leave the message undetermined.
//! - The *radius* of a word with f losses is the largest t for which 2t + f is below the distance.
//!   Up to t grossly wrong residues are corrected.
//! - The *weighted radius* counts each residue by the degree of its cofactor instead of as one.
//! - A *cofactor* is a modulus divided by the gcd of all the moduli.
//! - A residue that is not grossly wrong is *nearly right*.
//! - A *pattern* is which residues of a word are lost, and which are grossly wrong.
//! - A message *explains* a residue if the residue differs from the message's by a small error.
//!   Otherwise it *blames* the residue.
//! - A batch has an *array* for each modulus, with that residue of every row. If an array is
//!   missing, every row has lost its residue. `linear/words.rs` defines *open* and *settle*.
//!
//! [`Corrector`] serves single words and batches. It finds the code's `structure` once, and the
//! structure says which decoder runs. Each group of modules uses only those declared before it.

mod radius;

mod coprime;
mod explanation;
mod gao;
mod reed_solomon;
mod vote;

mod across;
mod common_factor;
mod faults;
mod request;
mod search;

mod distance;

mod structure;

mod corrector;

mod singly;

mod subsets;

mod batch;

#[cfg(test)]
mod tests;

pub use corrector::Corrector;
pub use explanation::{Corrected, dissenters};
pub use radius::{Blame, Tolerance};
pub use request::{BatchRequest, PastLimit};
