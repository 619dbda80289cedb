//! The kernels against the row-by-row form, on maps of awkward shapes.

use super::plan::Kernel;
use super::*;
use crate::field::{Field, Generator};
use crate::poly::Poly;
use crate::simd::{Backend, Block, BlockMut, Buffer, Item, RowFormat, Strided, Workspace};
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

/// A matrix that is always applied by one kernel.
struct InForm<'a>(&'a Compiled, Kernel);

impl RowMap for InForm<'_> {
    fn signature(&self) -> &Signature {
        self.0.signature()
    }

    fn row_cost(&self) -> usize {
        self.0.row_cost()
    }

    fn row_group(&self) -> usize {
        self.0.row_group()
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        self.0.apply_by(self.1, inputs, outputs, rows, format, workspace);
    }
}

fn apply<'a>(
    map: &dyn RowMap,
    inputs: &'a [Buffer],
    rows: usize,
    item_bytes: usize,
) -> Vec<Vec<u8>> {
    let signature = map.signature();
    let array = |(&columns, buffer): (&usize, &'a Buffer)| {
        let bytes = &buffer.bytes()[..rows * columns * item_bytes];
        Array::new(Strided::contiguous(bytes, Item::unsigned(item_bytes), &[rows, columns]))
    };
    let inputs: Vec<_> = signature.inputs.iter().zip(inputs).map(array).collect();
    let mut buffers = vec![Buffer::default(); signature.outputs.len()];
    let outputs = signature.outputs.iter().zip(&mut buffers).map(|(&columns, buffer)| {
        let len = rows * columns * item_bytes;
        ArrayMut { bytes: &mut buffer.at_least(len)[..len], item_bytes, columns }
    });
    let (format, outputs) = (RowFormat::lanes(signature.field), outputs.collect());
    Batch {
        format,
        inputs: &inputs,
        outputs,
        valid: None,
        mending: None,
        wrong: &mut [],
        rows,
        threads: Some(2),
    }
    .run(map)
    .unwrap();
    buffers.iter().map(|buffer| buffer.bytes().to_vec()).collect()
}

/// Compares the forms of a map whose matrix holds `entry`s, on rows that hold `coeff`s, on every
/// back end.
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
        // A kernel is made for the back end that first uses it, with look-ups or without.
        let compiled = [Compiled::new(&plain), Compiled::new(&plain)];
        for (rows, item_bytes) in
            [(1, 8), (70 + 4000 / columns, RowFormat::lanes(field).lane_bytes())]
        {
            let mut fill = |&width: &usize| {
                let mut buffer = Buffer::default();
                for item in buffer.at_least(rows * width * item_bytes).chunks_mut(item_bytes) {
                    item.copy_from_slice(&coeff().to_le_bytes()[..item_bytes]);
                }
                buffer
            };
            let arrays: Vec<Buffer> = inputs.iter().map(&mut fill).collect();
            let expected = apply(&plain, &arrays, rows, item_bytes);
            for form in Kernel::all_for(field) {
                Backend::for_each(|backend| {
                    let map = InForm(&compiled[usize::from(backend.looks_up_bytes())], form);
                    let actual = apply(&map, &arrays, rows, item_bytes);
                    assert!(actual == expected, "{field} as {form:?}, {inputs:?} to {outputs:?}");
                });
            }
        }
    }
}

#[test]
fn kernels_match_the_plain_form_on_random_values() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let other = &mut crate::field::seeded(1);
        compare::<P>(field, &mut || field.random(rng), &mut || field.random(other));
    }
    for_each_field!(check);
}

/// An entry all of whose limbs' weights are nearly as large as weights can be, and of one sign.
fn heaviest_entry(field: Field, limb_bits: u32, limbs: u32, sign: i64) -> u64 {
    let field = field.prime();
    let weight = |entry: u64, limb: u32| {
        field.centered(field.mul(entry, field.reduce(1 << (limb * limb_bits))))
    };
    let lightest = |&entry: &u64| (0..limbs).map(|limb| sign * weight(entry, limb)).min();
    let rng = &mut crate::field::seeded(0);
    (0..200_000).map(|_| Field::from(field).random(rng)).max_by_key(lightest).unwrap()
}

#[test]
fn kernels_match_the_plain_form_where_sums_are_largest() {
    fn check<P: Poly>(field: Field, _: &mut Generator) {
        let (p, lane_bits) = (field.order(), 8 * RowFormat::lanes(field).lane_bytes() as u32);
        let limb_bits = (lane_bits / 2).max(8);
        // Every limb is full but the highest, which is one below that of p - 1.
        let fullest =
            ((p >> (lane_bits - limb_bits) << (lane_bits - limb_bits)).max(2) - 1).min(p - 1);
        for sign in [1, -1] {
            let entry = heaviest_entry(field, limb_bits, lane_bits / limb_bits, sign);
            for coeff in [fullest, p - 1] {
                compare::<P>(field, &mut || entry, &mut || coeff);
            }
        }
    }
    for_each_field!(check);
}
