//! What is known of a code's distance: the fewest residues whose loss makes its bounds infeasible.
//!
//! Outside the classical cases the distance takes a search. A word needs only to know that the
//! distance is above some number, which is far cheaper, so each question narrows an interval.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::search::survives_every_loss;
use crate::crt::system::System;
use crate::poly::Poly;

/// The distance lies from `least` to `most`. Both only move inwards, so threads need no lock.
pub struct Distance {
    least: AtomicUsize,
    most: AtomicUsize,
}

impl Distance {
    pub fn exactly(distance: usize) -> Self {
        Self { least: distance.into(), most: distance.into() }
    }

    pub fn at_most(most: usize) -> Self {
        Self { least: 1.into(), most: most.into() }
    }

    /// Whether the distance is above `losses`. It is `None` if showing that is past the limit.
    pub fn is_above<P: Poly>(&self, system: &System<P>, losses: usize) -> Option<bool> {
        loop {
            let least = self.least.load(Relaxed);
            if losses < least {
                return Some(true);
            }
            if losses >= self.most.load(Relaxed) {
                return Some(false);
            }
            // With unequal bounds, a further loss can change the reference and so make the rest
            // suffice. Surviving many losses then says nothing of fewer, so the sizes are tried in
            // order.
            let size = if system.has_equal_bounds() { losses } else { least };
            if survives_every_loss(system, size)? {
                self.least.fetch_max(size + 1, Relaxed);
            } else {
                self.most.fetch_min(size, Relaxed);
            }
        }
    }

    /// The distance itself. It is `None` if finding it is past the limit.
    pub fn value<P: Poly>(&self, system: &System<P>) -> Option<usize> {
        // The distance is seldom far below what counting allows, so the search works down from
        // there.
        loop {
            let most = self.most.load(Relaxed);
            if self.is_above(system, most - 1)? {
                return Some(most);
            }
        }
    }
}
