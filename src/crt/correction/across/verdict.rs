//! Judging the high part that is proposed for each row of a group, as `explanation.rs` judges a
//! message for one word.
//!
//! A residue less that of the high part is its *claim* of what the message's low part is. If the
//! claim is not below the common factor, the residue is wrong. Otherwise it is a *claimant*, and is
//! nearly right if its claim is the true low part but for a small error. The result is the high
//! part plus the claim of the best reference that is nearly right.

use itertools::Itertools;

use super::layout::CodeLayout;
use crate::crt::correction::radius::{Damage, Radius};
use crate::simd::{
    Column, ColumnField, Columns, GROUP_ROWS, Lane, RowSet, rows_that_differ, select,
};

/// What was received in a group of rows, beside what was proposed for it.
#[derive(Clone, Copy)]
pub struct Evidence<'a, L> {
    /// The coefficients of the words.
    pub received: &'a [Column<L>],
    /// The coefficients of the high part's residues.
    pub proposed: &'a [Column<L>],
    /// For each position, the rows that have lost its residue.
    pub lost: &'a [RowSet],
    /// The rows that have a proposal.
    pub rows: RowSet,
}

/// The outcome for a group, with the space that finding it takes.
pub struct GroupVerdicts<L> {
    /// The rows whose proposal is within the radius.
    pub accepted: RowSet,
    /// The rows that need the decoder for single words. With unequal bounds, claims that disagree
    /// can have several explanations, and that decoder chooses among them.
    pub doubtful: RowSet,
    /// For each position, the accepted rows in which its residue is grossly wrong.
    pub wrong: Vec<RowSet>,
    /// The claim of each accepted row's reference.
    pub low_part: Columns<L>,
    /// The claim of each residue, one after another.
    claims: Columns<L>,
    /// For each position, the rows in which its residue is a claimant.
    claimants: Vec<RowSet>,
}

impl<L: Lane> GroupVerdicts<L> {
    pub fn new(layout: &CodeLayout) -> Self {
        let modulus_count = layout.modulus_count();
        Self {
            accepted: RowSet::EMPTY,
            doubtful: RowSet::EMPTY,
            wrong: vec![RowSet::EMPTY; modulus_count],
            low_part: Columns::zeros(layout.common_degree),
            claims: Columns::zeros(modulus_count * layout.common_degree),
            claimants: vec![RowSet::EMPTY; modulus_count],
        }
    }

    /// Replaces the verdicts by those on the `evidence`.
    pub fn judge(
        &mut self,
        field: &ColumnField,
        layout: &CodeLayout,
        radius: Radius<'_>,
        evidence: Evidence<'_, L>,
    ) {
        self.hear_claims(field, layout, evidence);
        let damage = self.count_damage(radius, evidence);
        let plausible = evidence.rows.filter(|row| radius.allows(damage[row]));

        // A row's claimants are tried from the best reference on. The first that leaves the row
        // within the radius is nearly right, and no better one is.
        let has_equal_bounds = layout.noisy.iter().all_equal();
        let mut pending = plausible;
        self.doubtful = RowSet::EMPTY;
        for &reference in &layout.preference {
            let rows = pending & self.claimants[reference];
            if rows.is_empty() {
                continue;
            }
            let dissenters = self.dissenters(layout, reference, rows);
            let disputed = dissenters.iter().fold(RowSet::EMPTY, |all, &(_, own)| all | own);
            let mut accepted = rows - disputed;
            if has_equal_bounds {
                accepted |= within_radius(radius, damage, &dissenters, disputed);
            } else {
                self.doubtful |= disputed;
            }
            for (position, dissenting) in dissenters {
                self.wrong[position] |= dissenting & accepted;
            }
            let claim = &self.claims[reference * layout.common_degree..][..layout.common_degree];
            select(accepted, claim, &mut self.low_part);
            pending = pending - accepted - self.doubtful;
        }
        self.accepted = plausible - pending - self.doubtful;
        for rows in &mut self.wrong {
            *rows = *rows & self.accepted;
        }
    }

    /// Each row's damage from its losses, and from the residues that are wrong whatever the low
    /// part.
    fn count_damage(&self, radius: Radius<'_>, evidence: Evidence<'_, L>) -> [Damage; GROUP_ROWS] {
        let mut damage = [Damage::default(); GROUP_ROWS];
        for (position, (&lost, wrong)) in evidence.lost.iter().zip(&self.wrong).enumerate() {
            for row in (lost & evidence.rows).rows() {
                radius.add_lost(&mut damage[row], position);
            }
            for row in wrong.rows() {
                radius.add_wrong(&mut damage[row], position);
            }
        }
        damage
    }

    /// Finds each residue's claim, and whether the residue is wrong or a claimant.
    fn hear_claims(&mut self, field: &ColumnField, layout: &CodeLayout, evidence: Evidence<'_, L>) {
        let low_len = layout.common_degree;
        for (position, span) in layout.spans.iter().enumerate() {
            let received = &evidence.received[span.clone()];
            let proposed = &evidence.proposed[span.clone()];
            let present = evidence.rows - evidence.lost[position];
            let wrong = present & rows_that_differ(&received[low_len..], &proposed[low_len..]);
            self.wrong[position] = wrong;
            self.claimants[position] = present - wrong;
            field.subtract(received, proposed, &mut self.claims[position * low_len..][..low_len]);
        }
    }

    /// Each claimant whose claim differs from the `reference`'s by more than a small error in some
    /// of the `rows`, with those rows.
    fn dissenters(
        &self,
        layout: &CodeLayout,
        reference: usize,
        rows: RowSet,
    ) -> Vec<(usize, RowSet)> {
        let low_len = layout.common_degree;
        let candidate = &self.claims[reference * low_len..][..low_len];
        let mut dissenters = Vec::new();
        for (position, &noisy) in layout.noisy.iter().enumerate() {
            let heard = rows & self.claimants[position];
            if noisy == low_len || heard.is_empty() {
                continue;
            }
            let claim = &self.claims[position * low_len..][..low_len];
            let dissenting = heard & rows_that_differ(&claim[noisy..], &candidate[noisy..]);
            if !dissenting.is_empty() {
                dissenters.push((position, dissenting));
            }
        }
        dissenters
    }
}

/// Those of the `rows` that stay within the radius if the `dissenters` are wrong too.
fn within_radius(
    radius: Radius<'_>,
    mut damage: [Damage; GROUP_ROWS],
    dissenters: &[(usize, RowSet)],
    rows: RowSet,
) -> RowSet {
    for &(position, dissenting) in dissenters {
        for row in dissenting.rows() {
            radius.add_wrong(&mut damage[row], position);
        }
    }
    rows.filter(|row| radius.allows(damage[row]))
}
