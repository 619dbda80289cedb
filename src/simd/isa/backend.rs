//! Which instruction set runs.

use std::sync::atomic::{AtomicU8, Ordering};

use super::Simd;
#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};
#[cfg(test)]
use crate::work::CHOSEN_BACKEND;
use crate::{Error, Result};

/// The names of the back ends, slowest first. A name's position is its rank.
const NAMES: [&str; 4] = ["portable", "neon", "avx2", "avx512"];

/// The rank by which tests choose [`Backend::WidePortable`].
#[cfg(test)]
const WIDE_PORTABLE_RANK: u8 = u8::MAX;

/// The highest rank that may run.
static CEILING: AtomicU8 = AtomicU8::new(3);

/// An instruction set, with the proof that this CPU has it.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Portable(Portable<1>),
    /// Runs the kernels at the width of AVX-512 on any CPU.
    #[cfg(test)]
    WidePortable(Portable<4>),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
}

impl Backend {
    /// The best back end that the CPU has and [`Backend::lower_to`] allows.
    #[inline]
    pub fn current() -> Self {
        #[cfg(test)]
        if let Some(rank) = CHOSEN_BACKEND.get() {
            return Self::best_up_to(rank);
        }
        Self::best_up_to(CEILING.load(Ordering::Relaxed))
    }

    #[inline]
    fn best_up_to(rank: u8) -> Self {
        #[cfg(test)]
        if rank == WIDE_PORTABLE_RANK {
            return Self::WidePortable(Portable);
        }
        let accelerated = match rank {
            #[cfg(target_arch = "x86_64")]
            3 => Avx512::detect().map(Self::Avx512).or_else(|| Avx2::detect().map(Self::Avx2)),
            #[cfg(target_arch = "x86_64")]
            2 => Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            1.. => Neon::detect().map(Self::Neon),
            _ => None,
        };
        accelerated.unwrap_or(Self::Portable(Portable))
    }

    /// Keeps the whole process at or below the back end called `name`.
    pub fn lower_to(name: &str) -> Result<()> {
        let rank = NAMES.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
        let rank = rank.ok_or_else(|| Error::UnknownBackend(name.to_owned()))?;
        CEILING.store(rank as u8, Ordering::Relaxed);
        Ok(())
    }

    /// This back end, but AVX2 in place of AVX-512, for kernels that wider vectors slow down.
    ///
    /// It is always inlined, so a `dispatch!` on its result keeps no code for AVX-512.
    #[inline(always)]
    pub(in crate::simd) fn narrowed(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Self::Avx512(_) = self {
            return Self::Avx2(Avx2::detect().expect("a CPU with AVX-512 has AVX2"));
        }
        self
    }

    /// Runs `task`, which must be `#[inline(always)]`, compiled for this instruction set.
    #[inline]
    pub fn vectorize(self, task: impl FnOnce()) {
        dispatch!(self.narrowed(), |_| task())
    }

    /// Whether one instruction looks bytes up in a table.
    pub fn looks_up_bytes(self) -> bool {
        !matches!(self, Self::Portable(_))
    }

    pub(in crate::simd) fn vector_bytes(self) -> usize {
        dispatch!(self, |simd| size_of_val(&simd.zero()))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable(_) => NAMES[0],
            #[cfg(test)]
            Self::WidePortable(_) => "portable at 512 bits",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => NAMES[2],
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => NAMES[1],
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => NAMES[3],
        }
    }

    /// Runs `test` with each back end of this CPU as the current one, and names them.
    ///
    /// The choice holds only for this thread and for those that share its jobs, so tests that call
    /// this can run side by side.
    #[cfg(test)]
    pub fn for_each(mut test: impl FnMut(Self)) {
        let mut ranks = vec![WIDE_PORTABLE_RANK];
        for (rank, name) in (0..).zip(NAMES) {
            if Self::best_up_to(rank).name() == name {
                ranks.push(rank);
            }
        }
        let mut names = Vec::new();
        for rank in ranks {
            let outer = CHOSEN_BACKEND.replace(Some(rank));
            names.push(Self::current().name());
            test(Self::current());
            CHOSEN_BACKEND.set(outer);
        }
        crate::testing::report_run_on(&names);
    }
}
