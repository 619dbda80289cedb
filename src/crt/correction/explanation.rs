//! Judging a message that a decoder proposes, by the residues that it fails to explain.
//! It is result 11 of `docs/theory-correction.md`, and this folder's `mod.rs` defines the terms.

use super::radius::Radius;
use crate::crt::encoder::Encoder;
use crate::poly::Poly;

/// The result of a correction.
#[derive(Debug, PartialEq, Eq)]
pub struct Corrected<P> {
    /// The message plus the error of the reference among the residues that are nearly right.
    pub message: P,
    /// The positions of the residues that are grossly wrong, in ascending order.
    pub wrong: Vec<usize>,
}

/// The correction, if `message` is in range and the residues that it fails to explain leave the
/// word within the `radius`.
pub fn within_radius<P: Poly>(
    encoder: &Encoder<P>,
    word: &[Option<&P>],
    message: P,
    radius: Radius<'_>,
) -> Option<Corrected<P>> {
    let system = encoder.system();
    let errors = errors_if_sent(encoder, word, &message)?;
    let mut nearly_right = Vec::new();
    let mut wrong = Vec::new();
    let mut lost = Vec::new();
    for (position, error) in errors.iter().enumerate() {
        match error {
            Some(error) if error.size() <= system.noisy()[position] => nearly_right.push(position),
            Some(_) => wrong.push(position),
            None => lost.push(position),
        }
    }
    if !radius.allows(radius.damage(&lost, &wrong)) {
        return None;
    }
    // Adding the reference's error gives the result of `reconstruct`, whichever decoder proposed
    // the message.
    let reference_error = errors[system.reference_among(&nearly_right)].as_ref()?;
    Some(Corrected { message: message.plus(reference_error), wrong })
}

/// The error that each residue has if `message` was sent, unless that message is out of range.
pub fn errors_if_sent<P: Poly>(
    encoder: &Encoder<P>,
    word: &[Option<&P>],
    message: &P,
) -> Option<Vec<Option<P>>> {
    let sent = encoder.encode(message).ok()?;
    let mut errors = Vec::with_capacity(word.len());
    for (received, sent) in word.iter().zip(&sent) {
        errors.push(received.map(|received| received.clone().minus(sent)));
    }
    Some(errors)
}

/// The positions of the `claims` that differ from `candidate` by more than a small error. A claim
/// is a residue's position, and what that residue says that the message's low part is.
pub fn dissenters<P: Poly>(claims: &[(usize, &P)], noisy: &[usize], candidate: &P) -> Vec<usize> {
    let mut positions = Vec::new();
    for &(position, claim) in claims {
        if claim.clone().minus(candidate).size() > noisy[position] {
            positions.push(position);
        }
    }
    positions
}
