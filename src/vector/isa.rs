//! The choice of an instruction set, which is made once for each pattern, and the `match` that
//! turns that choice into a call of code compiled for it.

use super::Vector;
use crate::pattern::{Error, InstructionSet, Result};

/// Work that is written once for all instruction sets. `run` must always be inlined.
pub(crate) trait Kernel {
    type Output;
    fn run<V: Vector>(self, vector: V) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Sse2,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(super::avx512::Avx512),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(super::neon::Neon),
}

/// Each instruction set with the bytes in its registers, which is what a cap compares.
const REGISTER_BYTES: [(InstructionSet, usize); 5] = [
    (InstructionSet::Portable, 8),
    (InstructionSet::Sse2, 16),
    (InstructionSet::Neon, 16),
    (InstructionSet::Avx2, 32),
    (InstructionSet::Avx512, 64),
];

impl Isa {
    /// The instruction sets that this processor has, from the slowest to the fastest.
    pub(crate) fn all() -> impl DoubleEndedIterator<Item = Self> {
        [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Some(Self::Sse2),
            #[cfg(target_arch = "x86_64")]
            super::avx2::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            super::avx512::Avx512::detect().map(Self::Avx512),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            super::neon::Neon::detect().map(Self::Neon),
        ]
        .into_iter()
        .flatten()
    }

    /// The fastest that neither `cap` nor the environment variable `VARMATCH_ISA` rules out.
    pub(crate) fn best(cap: Option<InstructionSet>) -> Result<Self> {
        let caps = [cap, cap_from_environment()?].into_iter().flatten();
        let widest = caps.map(register_bytes).min().unwrap_or(usize::MAX);
        Ok(Self::all().rfind(|isa| isa.register_bytes() <= widest).unwrap_or(Self::Portable))
    }

    pub(crate) fn name(self) -> InstructionSet {
        match self {
            Self::Portable => InstructionSet::Portable,
            #[cfg(target_arch = "x86_64")]
            Self::Sse2 => InstructionSet::Sse2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => InstructionSet::Avx2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => InstructionSet::Avx512,
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(_) => InstructionSet::Neon,
        }
    }

    pub(crate) fn register_bytes(self) -> usize {
        register_bytes(self.name())
    }

    /// Whether it has the instructions that `Vector::SHUFFLES` names.
    pub(crate) fn has_shuffles(self) -> bool {
        !matches!(self.name(), InstructionSet::Portable | InstructionSet::Sse2)
    }

    /// Calls `kernel.run`, which enters the instruction set where it sees fit.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => kernel.run(super::portable::Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Sse2 => kernel.run(super::sse2::Sse2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(vector) => kernel.run(vector),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(vector) => kernel.run(vector),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(vector) => kernel.run(vector),
        }
    }

    /// As `run`, for a large kernel whose only vector work is short scans and comparisons. Those gain
    /// little from SSE2 or from AVX-512, so the kernel is not compiled for them.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn run_scans<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => kernel.run(super::portable::Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Sse2 => kernel.run(super::portable::Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(vector) => kernel.run(vector),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(vector) => kernel.run(vector.avx2()),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(vector) => kernel.run(vector),
        }
    }
}

fn register_bytes(set: InstructionSet) -> usize {
    REGISTER_BYTES.iter().find(|(known, _)| *known == set).map_or(0, |(_, bytes)| *bytes)
}

fn cap_from_environment() -> Result<Option<InstructionSet>> {
    let Some(name) = std::env::var_os("VARMATCH_ISA").filter(|name| !name.is_empty()) else {
        return Ok(None);
    };
    match REGISTER_BYTES.iter().find(|(set, _)| name.eq_ignore_ascii_case(set.name())) {
        Some((set, _)) => Ok(Some(*set)),
        None => {
            Err(Error::argument(format!("VARMATCH_ISA is {name:?}, which is no instruction set"))
                .with_hint("unset it, or use portable, sse2, avx2, avx512 or neon"))
        }
    }
}

impl InstructionSet {
    /// Those that this processor has, from the slowest to the fastest.
    pub fn available() -> Vec<Self> {
        Isa::all().map(Isa::name).collect()
    }
}
