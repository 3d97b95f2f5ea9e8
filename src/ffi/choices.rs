//! The enums whose values the options hold, and what each value is to the library.

use crate::{Engine, InstructionSet, Mode, Syntax, Unify, Unit};
use {
    varmatch_engine::*, varmatch_instruction_set::*, varmatch_mode::*, varmatch_syntax::*,
    varmatch_unify::*, varmatch_unit::*,
};

/// The notation of a source.
#[repr(C)]
pub enum varmatch_syntax {
    /// The usual regex syntax, with variables in place of groups: `{x}{y:\d}[a-f]+{x}{3}`.
    VARMATCH_SYNTAX_TEXT = 0,
    /// A to Z are variables, other characters are constants, and a backslash makes a constant: `ABAb`.
    VARMATCH_SYNTAX_SHAPE = 1,
    /// YARA's hex strings, with variables: `48 8b {r} ?? 4? ~00 [4] {r}`.
    VARMATCH_SYNTAX_HEX = 2,
    /// An example, in which each distinct character is a variable named after it: `mississippi`.
    VARMATCH_SYNTAX_LIKE = 3,
    /// A regex as PCRE2 reads it, whose groups are the variables: `(\w+) \1`.
    VARMATCH_SYNTAX_REGEX = 4,
}

/// The rule between the values of different variables.
#[repr(C)]
pub enum varmatch_mode {
    /// Different variables have different values. A value may equal a constant of the pattern.
    VARMATCH_MODE_INJECTIVE = 0,
    /// No rule.
    VARMATCH_MODE_FUNCTION = 1,
    /// Injective, and no value equals a constant of the pattern.
    VARMATCH_MODE_EXCLUSIVE = 2,
}

/// What a symbol of the text is.
#[repr(C)]
pub enum varmatch_unit {
    /// A byte.
    VARMATCH_UNIT_U8 = 0,
    /// An unsigned integer of 16 bits.
    VARMATCH_UNIT_U16 = 1,
    /// An unsigned integer of 32 bits.
    VARMATCH_UNIT_U32 = 2,
    /// An unsigned integer of 64 bits.
    VARMATCH_UNIT_U64 = 3,
    /// A code point. A byte outside any valid sequence is a symbol of its own, with the value 0xDC00 + byte.
    VARMATCH_UNIT_UTF8 = 4,
}

/// The algorithm. All give the same matches.
#[repr(C)]
pub enum varmatch_engine {
    /// Changes between the others by the work it observes.
    VARMATCH_ENGINE_AUTO = 0,
    /// Tests many starts at once with vector instructions.
    VARMATCH_ENGINE_SIMD = 1,
    /// Knuth-Morris-Pratt, extended to variables.
    VARMATCH_ENGINE_KMP = 2,
    /// Convolution.
    VARMATCH_ENGINE_FFT = 3,
}

/// The bits of varmatch_options.flags.
#[repr(C)]
pub enum varmatch_flag {
    /// Sets and variables never cover a line feed or a carriage return.
    VARMATCH_FLAG_LINES = 1,
    /// Text and pattern are folded first: by Unicode's simple folding for UTF8, and as ASCII otherwise.
    VARMATCH_FLAG_IGNORE_CASE = 2,
    /// After a match the search goes on at its end, or one symbol later if it is empty. In a set, this applies
    /// to each pattern apart.
    VARMATCH_FLAG_NON_OVERLAPPING = 4,
    /// Wide units have their most significant byte first. Without this flag or the next, the order is native.
    VARMATCH_FLAG_BIG_ENDIAN = 8,
    /// Wide units have their least significant byte first. It cannot be combined with the flag above.
    VARMATCH_FLAG_LITTLE_ENDIAN = 16,
    /// No word symbol stands just before or just after a match, as with grep -w.
    VARMATCH_FLAG_WHOLE_WORD = 32,
    /// A match starts at a line's start and ends at a line's end, as with grep -x.
    VARMATCH_FLAG_WHOLE_LINE = 64,
    /// Each line is searched as a text of its own, as grep does. It implies VARMATCH_FLAG_LINES. No constant covers
    /// a line end either, and `\A`, `\z` and `\Z` hold at the ends of each line.
    VARMATCH_FLAG_LINE_BY_LINE = 128,
    /// Letters are bases. Case is ignored, U is T, and constants are IUPAC codes, such as R for A or G. A variable
    /// covers only A, C, G and T, and only N and `.` cover any other letter of the text.
    VARMATCH_FLAG_DNA = 256,
}

/// A cap on the vector instructions in use. One that the processor lacks is never used.
#[repr(C)]
pub enum varmatch_instruction_set {
    /// No cap: the best that the processor has.
    VARMATCH_ISA_AUTO = 0,
    /// Plain code for any processor.
    VARMATCH_ISA_PORTABLE = 1,
    /// SSE2 on x86-64.
    VARMATCH_ISA_SSE2 = 2,
    /// AVX2 on x86-64.
    VARMATCH_ISA_AVX2 = 3,
    /// AVX-512 on x86-64.
    VARMATCH_ISA_AVX512 = 4,
    /// NEON on AArch64.
    VARMATCH_ISA_NEON = 5,
}

/// Whether the parameters of an example are variables in the text too. The example then matches wherever
/// substituting symbols for variables can make it equal to the text.
#[repr(C)]
pub enum varmatch_unify {
    /// The text has no variables.
    VARMATCH_UNIFY_NONE = 0,
    /// One substitution serves both, so a parameter is the same variable in the example and in the text.
    VARMATCH_UNIFY_ONE = 1,
    /// The example has one substitution and the text another, so their variables are unrelated.
    VARMATCH_UNIFY_TWO = 2,
}

pub(super) const UNITS: [(u32, Unit); 5] = [
    (VARMATCH_UNIT_U8 as u32, Unit::U8),
    (VARMATCH_UNIT_U16 as u32, Unit::U16),
    (VARMATCH_UNIT_U32 as u32, Unit::U32),
    (VARMATCH_UNIT_U64 as u32, Unit::U64),
    (VARMATCH_UNIT_UTF8 as u32, Unit::Utf8),
];
pub(super) const SYNTAXES: [(u32, Syntax); 5] = [
    (VARMATCH_SYNTAX_TEXT as u32, Syntax::Text),
    (VARMATCH_SYNTAX_SHAPE as u32, Syntax::Shape),
    (VARMATCH_SYNTAX_HEX as u32, Syntax::Hex),
    (VARMATCH_SYNTAX_LIKE as u32, Syntax::Like),
    (VARMATCH_SYNTAX_REGEX as u32, Syntax::Regex),
];
pub(super) const MODES: [(u32, Mode); 3] = [
    (VARMATCH_MODE_INJECTIVE as u32, Mode::Injective),
    (VARMATCH_MODE_FUNCTION as u32, Mode::Function),
    (VARMATCH_MODE_EXCLUSIVE as u32, Mode::Exclusive),
];
pub(super) const ENGINES: [(u32, Engine); 4] = [
    (VARMATCH_ENGINE_AUTO as u32, Engine::Auto),
    (VARMATCH_ENGINE_SIMD as u32, Engine::Simd),
    (VARMATCH_ENGINE_KMP as u32, Engine::Kmp),
    (VARMATCH_ENGINE_FFT as u32, Engine::Fft),
];
pub(super) const CAPS: [(u32, Option<InstructionSet>); 6] = [
    (VARMATCH_ISA_AUTO as u32, None),
    (VARMATCH_ISA_PORTABLE as u32, Some(InstructionSet::Portable)),
    (VARMATCH_ISA_SSE2 as u32, Some(InstructionSet::Sse2)),
    (VARMATCH_ISA_AVX2 as u32, Some(InstructionSet::Avx2)),
    (VARMATCH_ISA_AVX512 as u32, Some(InstructionSet::Avx512)),
    (VARMATCH_ISA_NEON as u32, Some(InstructionSet::Neon)),
];
pub(super) const UNIFICATIONS: [(u32, Option<Unify>); 3] = [
    (VARMATCH_UNIFY_NONE as u32, None),
    (VARMATCH_UNIFY_ONE as u32, Some(Unify::One)),
    (VARMATCH_UNIFY_TWO as u32, Some(Unify::Two)),
];

/// The C value of a unit, a syntax or a mode.
pub(super) fn value_of<T: PartialEq>(choices: &[(u32, T)], choice: T) -> u32 {
    choices.iter().find(|(_, known)| *known == choice).expect("every choice has a C name").0
}
