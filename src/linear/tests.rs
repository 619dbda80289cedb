//! The kernels against the row-by-row form, on maps of awkward shapes.

use super::*;
use crate::field::{Field, Generator};
use crate::poly::Poly;
use crate::simd::{Backend, Buffer};
use crate::testing::for_each_field;

/// Input widths and output widths: around the vector sizes, and past every scheme's step limit.
const SHAPES: [(&[usize], &[usize]); 7] = [
    (&[1], &[1, 1]),
    (&[8, 11], &[16]),
    (&[17, 3, 15], &[33, 2]),
    (&[32, 32], &[48]),
    (&[5], &[63, 64, 65]),
    (&[70, 130], &[7, 129]),
    (&[300], &[260]),
];

fn apply(map: &dyn RowMap, inputs: &[Buffer], rows: usize, item_bytes: usize) -> Vec<Vec<u8>> {
    let signature = map.signature();
    let layout = |&columns| Layout { item_bytes, signed: false, columns, packed: false };
    let arrays: Vec<_> = (signature.inputs.iter().map(layout).zip(inputs))
        .map(|(layout, buffer)| Array { bytes: &buffer.bytes()[..rows * layout.stride()], layout })
        .collect();
    let mut buffers = vec![Buffer::default(); signature.outputs.len()];
    let outputs =
        (signature.outputs.iter().map(layout).zip(&mut buffers)).map(|(layout, buffer)| {
            let len = rows * layout.stride();
            ArrayMut { bytes: &mut buffer.at_least(len)[..len], layout }
        });
    run_batch(map, &arrays, outputs.collect(), None, rows, Some(2)).unwrap();
    buffers.iter().map(|buffer| buffer.bytes().to_vec()).collect()
}

/// Compares the two forms of a map whose matrix holds `entry`s, on rows that hold `coeff`s.
fn compare<P: Poly>(field: Field, entry: &mut dyn FnMut() -> u64, coeff: &mut dyn FnMut() -> u64) {
    for (inputs, outputs) in SHAPES {
        let columns: usize = inputs.iter().sum();
        let mut row = |&width| P::from_coeffs(field, (0..width).map(|_| entry()).collect());
        let matrix: Vec<Vec<P>> =
            (0..columns).map(|_| outputs.iter().map(&mut row).collect()).collect();
        let base = (0..inputs.len()).max_by_key(|&i| inputs[i]).unwrap();
        let signature =
            Signature { field, inputs: inputs.to_vec(), outputs: outputs.to_vec(), base };
        let plain = RowByRow::new(signature, |word: &[P]| {
            let mut sums: Vec<P> = outputs.iter().map(|&width| word[base].low(width)).collect();
            let coeffs =
                word.iter().zip(inputs).flat_map(|(f, &width)| (0..width).map(|i| (i, f.coeff(i))));
            // The first columns have no effect, so that the base input is carried.
            for ((_, coeff), images) in coeffs.zip(&matrix).filter(|((i, _), _)| *i > 0) {
                sums.iter_mut()
                    .zip(images)
                    .for_each(|(sum, image)| sum.add_scaled(coeff, 0, image));
            }
            sums
        });
        let compiled = Compiled::new(&plain);
        for (rows, item_bytes) in [(1, 8), (40 + 4000 / columns, field.lane_bytes())] {
            let mut fill = |&width: &usize| {
                let mut buffer = Buffer::default();
                for item in buffer.at_least(rows * width * item_bytes).chunks_mut(item_bytes) {
                    item.copy_from_slice(&coeff().to_le_bytes()[..item_bytes]);
                }
                buffer
            };
            let arrays: Vec<Buffer> = inputs.iter().map(&mut fill).collect();
            let expected = apply(&plain, &arrays, rows, item_bytes);
            let actual = apply(&compiled, &arrays, rows, item_bytes);
            assert!(actual == expected, "p = {}, {inputs:?} to {outputs:?}", field.p());
        }
    }
}

#[test]
fn kernels_match_the_plain_form_on_random_values() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let other = &mut crate::field::seeded(1);
        compare::<P>(field, &mut || field.random(rng), &mut || field.random(other));
    }
    Backend::for_each(|_| for_each_field!(check));
}

#[test]
fn kernels_match_the_plain_form_where_sums_are_largest() {
    fn check<P: Poly>(field: Field, _: &mut Generator) {
        let p = field.p();
        let all_ones = (1 << (p - 1).ilog2()) - 1;
        for (entry, coeff) in [(p / 2, p - 1), (p / 2 + p % 2, all_ones), (p - 1, 1)] {
            compare::<P>(field, &mut || entry, &mut || coeff);
        }
    }
    Backend::for_each(|_| for_each_field!(check));
}
