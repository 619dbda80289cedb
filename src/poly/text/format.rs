//! Writing a polynomial, highest term first.

use std::fmt::Write;

use crate::poly::Poly;

/// A long polynomial shows this many terms at each end in LaTeX.
const LATEX_END_TERMS: usize = 8;
const BRACES: [&str; 2] = ["{", "}"];

/// The `(exponent, coefficient)` of each non-zero term, highest first.
fn terms<P: Poly>(poly: &P) -> impl DoubleEndedIterator<Item = (usize, u64)> {
    poly.coeffs().enumerate().rev().filter(|&(_, coeff)| coeff != 0)
}

fn join(terms: impl Iterator<Item = (usize, u64)>, [open, close]: [&str; 2]) -> String {
    let mut text = String::new();
    for (exponent, coeff) in terms {
        if !text.is_empty() {
            text.push_str(" + ");
        }
        // Writing to a `String` cannot fail.
        if coeff != 1 || exponent == 0 {
            let _ = write!(text, "{coeff}");
        }
        let _ = match exponent {
            0 => Ok(()),
            1 => write!(text, "x"),
            _ => write!(text, "x^{open}{exponent}{close}"),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

/// The form `3x^2 + x + 1`, which parses back.
pub fn to_text<P: Poly>(poly: &P) -> String {
    join(terms(poly), ["", ""])
}

/// LaTeX without delimiters.
pub fn to_latex<P: Poly>(poly: &P) -> String {
    join(terms(poly), BRACES)
}

/// The same, with the middle of a long polynomial left out.
pub fn to_short_latex<P: Poly>(poly: &P) -> String {
    if terms(poly).nth(3 * LATEX_END_TERMS).is_none() {
        return to_latex(poly);
    }
    let head = join(terms(poly).take(LATEX_END_TERMS), BRACES);
    let tail: Vec<_> = terms(poly).rev().take(LATEX_END_TERMS).collect();
    format!(r"{head} + \cdots + {}", join(tail.into_iter().rev(), BRACES))
}
