//! Polynomials as text.

mod expression;
mod format;
mod masks;
mod parser;
#[cfg(test)]
mod tests;
mod tokens;

pub use format::{to_latex, to_short_latex, to_text};
pub use parser::parse;
