//! The two linear maps around the recurrence: from a word to its series, and back to a message.
//!
//! Let P be the product of the cofactors, of degree N, and R the exact CRT of a word's quotients by
//! the common factor. The word's *series* is the first N terms of R / P in powers of 1/x. It is
//! held as the polynomial `R * x^N div P`, so its first term is the highest coefficient.
//!
//! A message's quotient is shorter than P, so its series begins with zeros. A word's terms in those
//! places depend only on its errors, and are the *syndromes*. The remaining terms are the *tail*.

use crate::crt::correction::coprime::Coprime;
use crate::crt::encoder::Encoder;
use crate::linear::{CompileOnDemand, Compiled, RowByRow, Signature};
use crate::poly::{Poly, div_rem, inverse_mod, product, quotient};
use crate::work::Lazy;

/// The two matrices of one code, which are built once enough rows have needed them.
pub struct SeriesMaps<P> {
    fractions: Lazy<PartialFractions<P>>,
    to_series: CompileOnDemand,
    from_tail: CompileOnDemand,
}

#[derive(Clone, Copy)]
pub struct SeriesMatrices<'a> {
    /// Takes a residue for each modulus to the series.
    pub to_series: &'a Compiled,
    /// Takes the tail of a message's series to one output. That holds the message's *high part*,
    /// which is its quotient times the common factor, and then each residue of the high part.
    pub from_tail: &'a Compiled,
}

/// 1 / P as the sum of `numerators[j] / cofactors[j]`.
struct PartialFractions<P> {
    whole: P,
    numerators: Vec<P>,
}

impl<P> Default for SeriesMaps<P> {
    fn default() -> Self {
        Self {
            fractions: Lazy::new(),
            to_series: CompileOnDemand::default(),
            from_tail: CompileOnDemand::default(),
        }
    }
}

impl<P: Poly> SeriesMaps<P> {
    /// Both matrices, if `row_count` more rows make them worth their cost.
    pub fn matrices(
        &self,
        encoder: &Encoder<P>,
        coprime: &Coprime<P>,
        row_count: usize,
    ) -> Option<SeriesMatrices<'_>> {
        let system = encoder.system();
        let field = system.field();
        let tail_len = coprime.quotient_range;
        let series_len = coprime.spare_degree + tail_len;

        let signature = Signature::new(field, system.degrees().to_vec(), vec![series_len]);
        let plain = RowByRow::new(signature, |word: &[P]| vec![self.series(coprime, word)]);
        let to_series = self.to_series.get(&plain, series_len, row_count)?;

        let outputs = vec![system.range() + system.total_degree()];
        let signature = Signature::new(field, vec![tail_len], outputs);
        let plain = RowByRow::new(signature, |tail: &[P]| {
            vec![self.high_part_and_residues(encoder, coprime, &tail[0])]
        });
        // The first matrix is of no use without this one, which has fewer columns.
        let enough_rows = usize::MAX;
        let from_tail = self.from_tail.get(&plain, tail_len, enough_rows)?;
        Some(SeriesMatrices { to_series, from_tail })
    }

    /// The series of a word, as the sum of the series of its partial fractions.
    fn series(&self, coprime: &Coprime<P>, word: &[P]) -> P {
        let PartialFractions { whole, numerators } = self.fractions(coprime);
        let mut series = P::zero(whole.field());
        for (j, residue) in word.iter().enumerate() {
            // Most residues are zero when a matrix is built.
            if residue.is_zero() {
                continue;
            }
            let cofactor = &coprime.cofactors[j];
            let (value, _) = div_rem(residue, &coprime.common);
            let (_, numerator) = div_rem(&value.mul(&numerators[j]), cofactor);
            let (terms, _) = div_rem(&numerator.shifted(whole.degree()), cofactor);
            series.add_in_place(&terms);
        }
        series
    }

    /// The output of [`SeriesMatrices::from_tail`].
    fn high_part_and_residues(&self, encoder: &Encoder<P>, coprime: &Coprime<P>, tail: &P) -> P {
        let system = encoder.system();
        let whole = &self.fractions(coprime).whole;
        // The quotient times x^N is the tail times P, plus a remainder below x^N.
        let message_quotient = tail.mul(whole).high(whole.degree());
        let high_part = message_quotient.mul(&coprime.common);

        let residues = encoder.residues(&high_part);
        let mut joined = high_part;
        let mut start = system.range();
        for (residue, degree) in residues.iter().zip(system.degrees()) {
            joined.add_shifted(start, residue);
            start += degree;
        }
        joined
    }

    fn fractions(&self, coprime: &Coprime<P>) -> &PartialFractions<P> {
        self.fractions.get_or_build(|| {
            let whole = product(coprime.common.field(), &coprime.cofactors);
            let mut numerators = Vec::with_capacity(coprime.cofactors.len());
            for cofactor in &coprime.cofactors {
                let inverse = inverse_mod(&quotient(&whole, cofactor), cofactor);
                numerators.push(inverse.expect("the cofactors are pairwise coprime"));
            }
            PartialFractions { whole, numerators }
        })
    }
}
