//! Sizes that only decide speed, such as the one at which an algorithm overtakes another.
//!
//! No result depends on a threshold. Each is declared where it is used, with a comment that says
//! how it was chosen, and has a workload in `benchmarks/thresholds`. `make thresholds` builds the
//! core with the feature `tuning`, and times that workload with the threshold lower and higher.

/// A size that decides speed. Without the feature `tuning`, it is a plain constant.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    #[cfg(feature = "tuning")]
    key: u64,
    value: usize,
}

impl Threshold {
    /// `name` must be the name of the constant, by which the benchmark finds it.
    #[cfg_attr(not(feature = "tuning"), expect(unused_variables))]
    pub const fn new(name: &str, value: usize) -> Self {
        Self {
            #[cfg(feature = "tuning")]
            key: tuning::key_of(name),
            value,
        }
    }

    #[inline(always)]
    pub fn get(self) -> usize {
        #[cfg(feature = "tuning")]
        if let Some(percent) = tuning::percent_for(self.key) {
            return (self.value.saturating_mul(percent) / 100).max(1);
        }
        self.value
    }
}

/// Scales one threshold at a time, for the whole process.
#[cfg(feature = "tuning")]
pub mod tuning {
    use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

    static SCALED_KEY: AtomicU64 = AtomicU64::new(0);
    static PERCENT: AtomicUsize = AtomicUsize::new(100);

    /// Applies a setting such as `TREE_MODULI=50`, which halves that threshold.
    pub fn apply(setting: &str) -> Option<()> {
        let (name, percent) = setting.split_once('=')?;
        PERCENT.store(percent.parse().ok()?, Relaxed);
        SCALED_KEY.store(key_of(name), Relaxed);
        Some(())
    }

    #[inline(always)]
    pub(super) fn percent_for(key: u64) -> Option<usize> {
        (SCALED_KEY.load(Relaxed) == key).then(|| PERCENT.load(Relaxed))
    }

    /// The FNV-1a hash of a name, so that a hot loop compares one word and not a string.
    pub(super) const fn key_of(name: &str) -> u64 {
        const OFFSET_BASIS: u64 = 0xCBF2_9CE4_8422_2325;
        const PRIME: u64 = 0x100_0000_01B3;
        let mut hash = OFFSET_BASIS;
        let mut index = 0;
        while index < name.len() {
            hash ^= name.as_bytes()[index] as u64;
            hash = hash.wrapping_mul(PRIME);
            index += 1;
        }
        hash
    }
}
