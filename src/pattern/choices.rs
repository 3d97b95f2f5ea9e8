//! The values that the options of a pattern choose among.

/// The notation of a pattern's source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// The usual regex syntax with variables in place of groups: `{x}{y}[0-9]+{x}`.
    #[default]
    Text,
    /// `A` to `Z` are variables, and other characters are constants: `ABAb`.
    Shape,
    /// YARA's hex strings, plus variables: `8b {r} ?? 89 {r}`.
    Hex,
    /// An example, in which each distinct character is a variable: `mississippi`.
    Like,
    /// A regex as PCRE2 reads it, whose groups are the variables: `(\w+) \1`.
    Regex,
}

/// The rule on the values of different variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Different variables have different values. A value may equal a constant of the pattern.
    #[default]
    Injective,
    /// No rule.
    Function,
    /// Different variables have different values, and none equals a constant of the pattern.
    Exclusive,
}

/// How many substitutions unify an example with a text that has variables too; see
/// [`Options::unify`](crate::Options::unify).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unify {
    /// One substitution serves both, so a parameter is the same variable in the example and in the text.
    One,
    /// The example has one substitution and the text another, so their variables are unrelated.
    Two,
}

/// The algorithm that searches. All of them give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Starts with [`Engine::Simd`], and hands stretches of text to another where that is cheaper.
    #[default]
    Auto,
    /// Tests many starts at once with vector instructions.
    Simd,
    /// The extended Knuth-Morris-Pratt algorithm, which reads each symbol once.
    Kmp,
    /// Convolution by the fast Fourier transform.
    Fft,
}

/// The byte order of the text's 16-, 32- and 64-bit integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ByteOrder {
    /// The machine's own.
    #[default]
    Native,
    /// The least significant byte first.
    Little,
    /// The most significant byte first.
    Big,
}

/// The vector instructions that a search uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Plain code, for any processor.
    #[default]
    Portable,
    /// 128-bit vectors on x86-64.
    Sse2,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64.
    Avx512,
    /// 128-bit vectors on AArch64.
    Neon,
}

impl InstructionSet {
    /// The name that the environment variable `VARMATCH_ISA` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Sse2 => "sse2",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }
}
