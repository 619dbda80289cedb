//! Which carry-less multiplier runs.

use super::Backend;
#[cfg(target_arch = "aarch64")]
use super::neon::Pmull;
#[cfg(target_arch = "x86_64")]
use super::pclmul::{Pclmul, Vpclmul256, Vpclmul512};
use super::portable::Integers;

/// A carry-less multiplier, with the proof that this CPU has it.
#[derive(Clone, Copy, Debug)]
pub enum Multiplier {
    Portable(Integers),
    #[cfg(target_arch = "x86_64")]
    Pclmul(Pclmul),
    #[cfg(target_arch = "x86_64")]
    Vpclmul256(Vpclmul256),
    #[cfg(target_arch = "x86_64")]
    Vpclmul512(Vpclmul512),
    #[cfg(target_arch = "aarch64")]
    Pmull(Pmull),
}

impl Multiplier {
    /// The best one that the current back end allows.
    #[inline]
    pub fn current() -> Self {
        let accelerated = match Backend::current() {
            Backend::Portable(_) => None,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) if Vpclmul512::detect().is_some() => {
                Vpclmul512::detect().map(Self::Vpclmul512)
            }
            #[cfg(target_arch = "x86_64")]
            _ => Vpclmul256::detect()
                .map(Self::Vpclmul256)
                .or_else(|| Pclmul::detect().map(Self::Pclmul)),
            #[cfg(target_arch = "aarch64")]
            _ => Pmull::detect().map(Self::Pmull),
            #[cfg(all(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
            _ => None,
        };
        accelerated.unwrap_or(Self::Portable(Integers))
    }

    /// Runs `test` with each multiplier of this CPU, and names them.
    #[cfg(test)]
    pub fn for_each(test: impl Fn(Self)) {
        let all = [
            ("portable", Some(Self::Portable(Integers))),
            #[cfg(target_arch = "x86_64")]
            ("pclmulqdq", Pclmul::detect().map(Self::Pclmul)),
            #[cfg(target_arch = "x86_64")]
            ("vpclmulqdq at 256 bits", Vpclmul256::detect().map(Self::Vpclmul256)),
            #[cfg(target_arch = "x86_64")]
            ("vpclmulqdq at 512 bits", Vpclmul512::detect().map(Self::Vpclmul512)),
            #[cfg(target_arch = "aarch64")]
            ("pmull", Pmull::detect().map(Self::Pmull)),
        ];
        let run = |(name, multiplier): (_, Option<Self>)| multiplier.map(&test).map(|()| name);
        crate::testing::report_run_on(&all.into_iter().filter_map(run).collect::<Vec<_>>());
    }
}
