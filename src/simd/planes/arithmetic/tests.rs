//! Every dot product, on every back end, against the plain one.

use std::array::from_fn;

use itertools::Itertools;

use super::*;
use crate::field::{Generator, seeded};
use crate::simd::memory::{RowFormat, with_lane};
use crate::testing::{EXTENSIONS, PRIMES};

/// Random columns, whose first row has the largest element throughout.
fn any_columns<L: Lane>(field: Field, count: usize, rng: &mut Generator) -> Vec<Column<L>> {
    let mut columns: Vec<Column<L>> =
        (0..count).map(|_| from_fn(|_| L::from_word(field.random(rng)))).collect_vec();
    for column in &mut columns {
        column[0] = L::from_word(field.order() - 1);
    }
    columns
}

fn compare_with_the_plain_method<L: Lane>(field: Field, rng: &mut Generator) {
    for (len, row_count) in [(0, 1), (1, GROUP_ROWS), (2, 33), (45, GROUP_ROWS), (MAX_DOT_TERMS, 3)]
    {
        let a = any_columns::<L>(field, len, rng);
        let b = any_columns::<L>(field, len, rng);
        Backend::for_each(|backend| {
            let columns = ColumnField::new(field, backend, row_count);
            let found = columns.dot(&a, &b);
            let expected = columns.plain_dot(&a, &b);
            assert!(found[..row_count] == expected[..row_count], "{field}, {len} terms");

            let weights = b.iter().map(|column| column[1]).collect_vec();
            let weighted = columns.dot(&a, &weights);
            assert!(weighted[..row_count] == columns.plain_dot(&a, &weights)[..row_count]);
            assert!(found.iter().all(|lane| lane.to_word() < field.order()));
        });
    }
}

#[test]
fn every_dot_product_agrees_with_the_plain_one() {
    for order in PRIMES.into_iter().chain(EXTENSIONS) {
        let field = Field::new(order, None).unwrap();
        with_lane!(RowFormat::lanes(field).lane_bytes(), L => {
            compare_with_the_plain_method::<L>(field, &mut seeded(order));
        });
    }
}
