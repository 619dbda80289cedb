//! The parameters of a channel, from what is sent into it to the decoder at its end.

/// All that a trial depends on, besides the code, the seed and the trial's own number.
///
/// `Draws` is [`DrawnSizes`] for polynomials and [`Noise`] for real moduli.
#[derive(Clone, Debug)]
pub struct Channel<Draws> {
    /// What every trial draws, before any residue is lost or damaged.
    pub draws: Draws,
    /// The rates of each residue.
    pub rates: Vec<Rates>,
    pub decoder: DecoderChoice,
}

/// How many low coefficients of each polynomial are uniform. The others are zero.
#[derive(Clone, Debug)]
pub struct DrawnSizes {
    pub message: usize,
    /// The size of each residue's small error. A size past the degree of its modulus is cut to it.
    pub errors: Vec<usize>,
}

/// The small errors of real residues.
#[derive(Clone, Debug)]
pub struct Noise {
    pub distribution: Distribution,
    /// The standard deviation or the bound of each residue's error.
    pub widths: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distribution {
    /// Errors are uniform within their widths, and the decoder is the one for bounded errors.
    Uniform,
    /// Errors are normal, and the decoder takes the most likely value.
    Normal,
}

/// The probabilities of what can happen to one residue besides its small error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rates {
    /// The probability that the residue does not arrive.
    pub loss: f64,
    /// The probability that a residue which is not lost is replaced by a uniform one.
    pub fault: f64,
    /// The probability that any one coefficient becomes another symbol.
    pub symbol: f64,
}

/// The method of the code that decodes each word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecoderChoice {
    Reconstruct,
    Correct,
}

impl<Draws> Channel<Draws> {
    /// Whether every rate is zero.
    pub(super) fn has_only_small_errors(&self) -> bool {
        self.rates.iter().all(|&rates| rates == Rates::default())
    }

    /// Appends the rates to a fingerprint, unless they are all zero.
    fn append_rates(&self, words: &mut Vec<u64>) {
        if self.has_only_small_errors() {
            return;
        }
        for rates in &self.rates {
            words.push(rates.loss.to_bits());
            words.push(rates.fault.to_bits());
            words.push(rates.symbol.to_bits());
        }
    }
}

// A fingerprint is mixed into the seed, so the counts for a seed change with any of its words. A
// further parameter must add no word at its default. The decoder adds none at all, so that two
// decoders are compared on the same received words.

impl Channel<DrawnSizes> {
    /// The words that tell this channel from the others of a sweep.
    pub(super) fn fingerprint(&self) -> Vec<u64> {
        let errors = &self.draws.errors;
        let mut words = vec![self.draws.message as u64];
        if errors.iter().all(|&size| size == errors[0]) {
            words.push(errors[0] as u64);
        } else {
            words.extend(errors.iter().map(|&size| size as u64));
        }
        self.append_rates(&mut words);
        words
    }
}

impl Channel<Noise> {
    /// The words that tell this channel from the others of a sweep.
    pub(super) fn fingerprint(&self) -> Vec<u64> {
        let mut words: Vec<u64> = self.draws.widths.iter().map(|width| width.to_bits()).collect();
        words.push(match self.draws.distribution {
            Distribution::Uniform => 0,
            Distribution::Normal => 1,
        });
        self.append_rates(&mut words);
        words
    }
}
