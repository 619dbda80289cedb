//! A linear map, as every kernel receives it.

use std::ops::Range;

/// Neighbouring columns that a linear map depends on: the base input's, or another's less those.
#[derive(Clone, Debug)]
pub struct ColumnRun {
    pub input: usize,
    pub columns: Range<usize>,
}

/// One output of a linear map: the columns of all runs times `entries`, plus part of the base input.
pub struct Matrix {
    pub width: usize,
    /// How many of the base input's first columns are added.
    pub carried: usize,
    /// For each column of the runs, a row of `width` coefficients in the compact format.
    pub entries: Vec<u8>,
}
