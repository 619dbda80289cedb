//! The robust Chinese remainder theorem, written once over [`Poly`](crate::poly::Poly).
//!
//! `docs/theory.md` leads to the proofs. Where they write T, the code says `noisy`: the number of low
//! coefficients that an error can touch. Their D is `range`.

mod algorithm1;
mod code;
mod correction;
mod decoder;
mod design;
mod exact;
mod lattice;
mod levels;
mod maps;
mod moduli;
mod published;
mod remainders;
#[cfg(test)]
mod tests;

pub use code::{Code, positions};
pub use correction::Mender;
pub use design::design_moduli;
pub use exact::chinese_remainder;
pub use levels::{Bounds, Choice, Levels};
pub use moduli::check_count;
pub use published::{cascade_bounds, pairwise_gcd_bound};
