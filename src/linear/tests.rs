//! Every kernel on every back end against the row-by-row form, on maps of awkward shapes.

use super::plan::Kernel;
use super::*;
use crate::field::{Field, Generator, seeded};
use crate::poly::Poly;
use crate::simd::{Backend, Block, BlockMut, Buffer, Item, RowFormat, Strided, Workspace};
use crate::testing::sampled_over_fields;

/// Input widths and output widths: around the vector sizes, and past the number of products that
/// each scheme in `simd/rows/prime` adds up before it reduces.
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
struct WithKernel<'a> {
    matrix: &'a Compiled,
    kernel: Kernel,
}

impl RowMap for WithKernel<'_> {
    fn signature(&self) -> &Signature {
        self.matrix.signature()
    }

    fn row_cost(&self) -> usize {
        self.matrix.row_cost()
    }

    fn row_multiple(&self) -> usize {
        self.matrix.row_multiple()
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        self.matrix.apply_by(self.kernel, inputs, outputs, row_count, format, workspace);
    }
}

/// An array for each input of a map, as a caller would hold them.
struct Arrays {
    buffers: Vec<Buffer>,
    row_count: usize,
    item_bytes: usize,
}

impl Arrays {
    fn new(
        widths: &[usize],
        row_count: usize,
        item_bytes: usize,
        coeff: &mut dyn FnMut() -> u64,
    ) -> Self {
        let mut buffers = vec![Buffer::default(); widths.len()];
        for (buffer, width) in buffers.iter_mut().zip(widths) {
            for item in buffer.at_least(row_count * width * item_bytes).chunks_mut(item_bytes) {
                item.copy_from_slice(&coeff().to_le_bytes()[..item_bytes]);
            }
        }
        Self { buffers, row_count, item_bytes }
    }

    /// The bytes of each output of `map`, from a batch on two threads.
    fn mapped_by(&self, map: &dyn RowMap) -> Vec<Vec<u8>> {
        let Self { row_count, item_bytes, .. } = *self;
        let signature = map.signature();
        let mut inputs = Vec::new();
        for (buffer, &columns) in self.buffers.iter().zip(&signature.inputs) {
            let bytes = &buffer.bytes()[..row_count * columns * item_bytes];
            let view =
                Strided::contiguous(bytes, Item::unsigned(item_bytes), &[row_count, columns]);
            inputs.push(InputArray::new(view));
        }
        let mut results = vec![Buffer::default(); signature.outputs.len()];
        let mut outputs = Vec::new();
        for (buffer, &columns) in results.iter_mut().zip(&signature.outputs) {
            let len = row_count * columns * item_bytes;
            let bytes = &mut buffer.at_least(len)[..len];
            outputs.push(OutputArray { bytes, item_bytes, columns });
        }
        let format = RowFormat::lanes(signature.field);
        let batch = Batch { format, inputs: &inputs, outputs, rows: row_count, threads: Some(2) };
        batch.apply(map).unwrap();
        results.iter().map(|buffer| buffer.bytes().to_vec()).collect()
    }
}

/// A linear map whose matrix holds `entry`s, and whose outputs carry its widest input.
fn linear_map<P: Poly>(
    field: Field,
    inputs: &'static [usize],
    outputs: &'static [usize],
    entry: &mut dyn FnMut() -> u64,
) -> RowByRow<'static, P> {
    // For each input column, what it adds to each output.
    let mut matrix: Vec<Vec<P>> = Vec::new();
    for _ in 0..inputs.iter().sum() {
        let mut images = Vec::new();
        for &width in outputs {
            images.push(P::from_coeffs(field, (0..width).map(|_| entry()).collect()));
        }
        matrix.push(images);
    }
    let base = (0..inputs.len()).max_by_key(|&i| inputs[i]).unwrap();
    let signature = Signature { field, inputs: inputs.to_vec(), outputs: outputs.to_vec(), base };
    RowByRow::new(signature, move |arguments: &[P]| {
        let mut sums: Vec<P> = outputs.iter().map(|&width| arguments[base].low(width)).collect();
        let mut first_row = 0;
        for (argument, &width) in arguments.iter().zip(inputs) {
            // Column 0 has no effect, so that the outputs are seen to carry the base.
            for column in 1..width {
                for (sum, image) in sums.iter_mut().zip(&matrix[first_row + column]) {
                    sum.add_scaled(argument.coeff(column), 0, image);
                }
            }
            first_row += width;
        }
        sums
    })
}

/// Compares the kernels with the plain form, for matrices of `entry`s and rows of `coeff`s.
fn compare<P: Poly>(field: Field, entry: &mut dyn FnMut() -> u64, coeff: &mut dyn FnMut() -> u64) {
    for (inputs, outputs) in SHAPES {
        let plain = linear_map::<P>(field, inputs, outputs, entry);
        let kernels = Kernel::all_for(field);
        let matrices: Vec<Compiled> = kernels.iter().map(|_| Compiled::new(&plain)).collect();

        let many_rows = 70 + 4000 / inputs.iter().sum::<usize>();
        let lane_bytes = RowFormat::lanes(field).lane_bytes();
        for (row_count, item_bytes) in [(1, size_of::<u64>()), (many_rows, lane_bytes)] {
            let arrays = Arrays::new(inputs, row_count, item_bytes, coeff);
            let expected = arrays.mapped_by(&plain);
            for (&kernel, matrix) in kernels.iter().zip(&matrices) {
                Backend::for_each(|_| {
                    let actual = arrays.mapped_by(&WithKernel { matrix, kernel });
                    assert!(actual == expected, "{field} by {kernel:?}, {inputs:?} to {outputs:?}");
                });
            }
        }
    }
}

fn kernels_match_the_plain_form_on_random_values<P: Poly>(field: Field, rng: &mut Generator) {
    let other_rng = &mut seeded(1);
    compare::<P>(field, &mut || field.random(rng), &mut || field.random(other_rng));
}

// The sample reaches every kernel, and every scheme of the kernel along rows.
sampled_over_fields!(
    kernels_match_the_plain_form_on_random_values,
    [2, 3, 251, 65_521, (1 << 31) - 1, u64::MAX - 58, 9, 256]
);

/// A kernel cuts a coefficient into limbs, and gives each the weight `entry * 2^(its place)`,
/// centred on zero. This finds an entry whose weights all have this `sign` and are nearly as large
/// as they can be.
fn heaviest_entry(field: Field, limb_bits: u32, limb_count: u32, sign: i64) -> u64 {
    const CANDIDATES: usize = 200_000;
    let prime = field.prime();
    let rng = &mut seeded(0);
    let mut best_entry = 0;
    let mut best_weight = i64::MIN;
    for _ in 0..CANDIDATES {
        let entry = Field::from(prime).random(rng);
        let mut lightest = i64::MAX;
        for limb in 0..limb_count {
            let weight = prime.mul(entry, prime.reduce(1 << (limb * limb_bits)));
            lightest = lightest.min(sign * prime.centered(weight));
        }
        if lightest >= best_weight {
            best_entry = entry;
            best_weight = lightest;
        }
    }
    best_entry
}

fn kernels_match_the_plain_form_where_sums_are_largest<P: Poly>(field: Field, _: &mut Generator) {
    let highest = field.order() - 1;
    let lane_bits = 8 * RowFormat::lanes(field).lane_bytes() as u32;
    let limb_bits = (lane_bits / 2).max(8);
    // In `fullest`, the highest limb is one below the order's highest limb, and every other limb is
    // all ones.
    let lower_bits = lane_bits - limb_bits;
    let highest_limb_alone = field.order() >> lower_bits << lower_bits;
    let fullest = (highest_limb_alone.max(2) - 1).min(highest);
    for sign in [1, -1] {
        let entry = heaviest_entry(field, limb_bits, lane_bits / limb_bits, sign);
        for coeff in [fullest, highest] {
            compare::<P>(field, &mut || entry, &mut || coeff);
        }
    }
}

// The sample has the greatest prime of each lane.
sampled_over_fields!(
    kernels_match_the_plain_form_where_sums_are_largest,
    [251, 65_521, (1 << 32) - 5, u64::MAX - 58]
);
