//! The options struct, which callers built against any version of the header may pass.

use std::mem::offset_of;
use std::ptr;

use libc::{c_char, size_t};

use super::element::{symbol_set, varmatch_range};
use super::guard::{reported, status_of};
use super::key::read_key;
use super::pointer::{array, array_mut, output, store, string};
use super::status::{Failure, varmatch_error, varmatch_status};
use crate::{
    ByteOrder, Engine, Error, InstructionSet, Mode, Options, SymbolSet, Syntax, Unify, Unit,
};
use {
    varmatch_engine::*, varmatch_flag::*, varmatch_instruction_set::*, varmatch_mode::*,
    varmatch_syntax::*, varmatch_unify::*, varmatch_unit::*,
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

/// How to compile. Start from VARMATCH_OPTIONS_INIT or varmatch_options_init; every default is zero. A NULL in
/// place of the options gives the defaults too.
///
/// A later version may add fields at the end. The library gives the fields past the caller's `size` their
/// defaults, and accepts a struct longer than its own while the extra bytes are zero.
#[repr(C)]
pub struct varmatch_options {
    /// The size of the caller's struct in bytes. 0 stands for the struct of version 0.1, which ends with
    /// `table_limit`.
    pub size: u32,
    /// A varmatch_syntax.
    pub syntax: u32,
    /// A varmatch_mode.
    pub mode: u32,
    /// A varmatch_unit.
    pub unit: u32,
    /// A varmatch_engine.
    pub engine: u32,
    /// Any varmatch_flag values, joined with `|`.
    pub flags: u32,
    /// How many threads may search one buffer. With 0 and 1, the calling thread searches alone.
    pub threads: u32,
    /// A varmatch_instruction_set.
    pub instruction_set: u32,
    /// The symbols that every variable is restricted to, as ranges in any order.
    pub domain: *const varmatch_range,
    /// How many ranges `domain` has. With 0, variables are not restricted.
    pub domain_count: size_t,
    /// The bytes that an engine's tables may take; 0 stands for VARMATCH_DEFAULT_TABLE_LIMIT. Past it, AUTO takes
    /// another engine, and a forced engine gives VARMATCH_ERROR_LIMIT. It also bounds what a search remembers in
    /// order to backtrack.
    pub table_limit: size_t,
    /// The bytes that a stream may hold from its first undecided start on, for a pattern of varying length; 0 stands
    /// for VARMATCH_DEFAULT_STREAM_LIMIT. Past it, a write gives VARMATCH_ERROR_LIMIT.
    pub stream_limit: size_t,
    /// The steps that a search for a pattern of varying length may take; 0 stands for VARMATCH_DEFAULT_WORK_LIMIT. It
    /// regains a 500,000th of them for each symbol that it passes. Past it, the search gives VARMATCH_ERROR_LIMIT.
    pub work_limit: u64,
    /// The symbols of an example that become variables, restricted to these ranges. Its other symbols stay
    /// constants. Only VARMATCH_SYNTAX_LIKE and varmatch_compile_example take parameters.
    pub parameters: *const varmatch_range,
    /// How many ranges `parameters` has. With 0, every symbol of an example becomes a variable.
    pub parameter_count: size_t,
    /// A varmatch_key. A pattern of constants and wildcards, or an example, is then found under any repeating key
    /// whose symbols are in the domain. The pattern's variables are the key's symbols: k0, k1 and so on.
    pub key: u32,
    /// The fewest symbols in the key; 0 stands for 1.
    pub key_min_length: u16,
    /// The most symbols in the key, up to 256; 0 stands for as many as the fewest.
    pub key_max_length: u16,
    /// A varmatch_unify. Unifying needs `parameters`, and cannot be combined with exclusive mode, DNA, a key, or
    /// the engines KMP and FFT. A variable's value is then the constant that it must stand for. If there is none,
    /// it is the first of the text's variables that it must equal.
    pub unify: u32,
    /// It keeps the struct free of padding, and must stay 0. Do not name it, since a later version may use its place.
    pub reserved: u32,
}

const FIRST_SIZE: usize = offset_of!(varmatch_options, table_limit) + size_of::<size_t>();

/// A larger `size` is taken for uninitialised memory.
const LARGEST_SIZE: usize = 1 << 16;

// Padding would hold whatever the caller's stack did, and so could never become a field.
const _: () = assert!(
    size_of::<varmatch_options>()
        == size_of::<[u32; 11]>()
            + size_of::<[size_t; 6]>()
            + size_of::<u64>()
            + size_of::<[u16; 2]>()
);

/// From each of these offsets up to the next, all fields have the size beside it.
const FIELD_SIZES: [(usize, usize); 7] = [
    (0, size_of::<u32>()),
    (offset_of!(varmatch_options, domain), size_of::<size_t>()),
    (offset_of!(varmatch_options, work_limit), size_of::<u64>()),
    (offset_of!(varmatch_options, parameters), size_of::<size_t>()),
    (offset_of!(varmatch_options, key), size_of::<u32>()),
    (offset_of!(varmatch_options, key_min_length), size_of::<u16>()),
    (offset_of!(varmatch_options, unify), size_of::<u32>()),
];

const UNITS: [(u32, Unit); 5] = [
    (VARMATCH_UNIT_U8 as u32, Unit::U8),
    (VARMATCH_UNIT_U16 as u32, Unit::U16),
    (VARMATCH_UNIT_U32 as u32, Unit::U32),
    (VARMATCH_UNIT_U64 as u32, Unit::U64),
    (VARMATCH_UNIT_UTF8 as u32, Unit::Utf8),
];
const SYNTAXES: [(u32, Syntax); 5] = [
    (VARMATCH_SYNTAX_TEXT as u32, Syntax::Text),
    (VARMATCH_SYNTAX_SHAPE as u32, Syntax::Shape),
    (VARMATCH_SYNTAX_HEX as u32, Syntax::Hex),
    (VARMATCH_SYNTAX_LIKE as u32, Syntax::Like),
    (VARMATCH_SYNTAX_REGEX as u32, Syntax::Regex),
];
const MODES: [(u32, Mode); 3] = [
    (VARMATCH_MODE_INJECTIVE as u32, Mode::Injective),
    (VARMATCH_MODE_FUNCTION as u32, Mode::Function),
    (VARMATCH_MODE_EXCLUSIVE as u32, Mode::Exclusive),
];
const ENGINES: [(u32, Engine); 4] = [
    (VARMATCH_ENGINE_AUTO as u32, Engine::Auto),
    (VARMATCH_ENGINE_SIMD as u32, Engine::Simd),
    (VARMATCH_ENGINE_KMP as u32, Engine::Kmp),
    (VARMATCH_ENGINE_FFT as u32, Engine::Fft),
];
const CAPS: [(u32, Option<InstructionSet>); 6] = [
    (VARMATCH_ISA_AUTO as u32, None),
    (VARMATCH_ISA_PORTABLE as u32, Some(InstructionSet::Portable)),
    (VARMATCH_ISA_SSE2 as u32, Some(InstructionSet::Sse2)),
    (VARMATCH_ISA_AVX2 as u32, Some(InstructionSet::Avx2)),
    (VARMATCH_ISA_AVX512 as u32, Some(InstructionSet::Avx512)),
    (VARMATCH_ISA_NEON as u32, Some(InstructionSet::Neon)),
];
const UNIFICATIONS: [(u32, Option<Unify>); 3] = [
    (VARMATCH_UNIFY_NONE as u32, None),
    (VARMATCH_UNIFY_ONE as u32, Some(Unify::One)),
    (VARMATCH_UNIFY_TWO as u32, Some(Unify::Two)),
];

/// Does what VARMATCH_OPTIONS_INIT does, for languages that cannot expand macros. `size` is the size of the
/// caller's struct: sizeof(varmatch_options).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_options_init(
    options: *mut varmatch_options,
    size: size_t,
) -> varmatch_status {
    status_of(|| {
        check_size(size)?;
        // SAFETY: the caller's struct has `size` bytes.
        let bytes = unsafe { array_mut(options.cast::<u8>(), size, "`options`") }?;
        store(bytes, (size as u32).to_ne_bytes().into_iter().chain(std::iter::repeat(0)));
        Ok(())
    })
}

/// Turns one set in the text syntax, such as `[a-z_]` or `\w`, into ranges for the domain, the parameters
/// or an element. The unit and the flags of `options` apply.
///
/// `*count` becomes the number of ranges in the set, and the first `capacity` of them are stored: call with
/// capacity 0 to learn how many there are. `options` and `error` may be NULL.
///
/// A set that holds no symbol gives VARMATCH_ERROR_ARGUMENT, since a count of 0 would lift the restriction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_parse_ranges(
    source: *const c_char,
    length: size_t,
    options: *const varmatch_options,
    ranges: *mut varmatch_range,
    capacity: size_t,
    count: *mut size_t,
    error: *mut varmatch_error,
) -> varmatch_status {
    // SAFETY: the header's contract.
    unsafe {
        reported(error, || {
            let count = output(count, 0, "`count`")?;
            let source = string(source, Some(length), "`source`")?;
            let (options, unit) = read_options(options)?;
            let set = SymbolSet::parse(source, &options)?;
            if set.ranges().next().is_none() {
                let cause = format!("the set is empty in the unit {}", unit.name());
                return Err(Error::argument(cause).with_hint("give it at least one symbol").into());
            }
            let all = set.ranges().map(|it| varmatch_range { first: *it.start(), last: *it.end() });
            store(array_mut(ranges, capacity, "`ranges`")?, all);
            *count = set.ranges().count();
            Ok(())
        })
    }
}

/// The C value of a unit.
pub(super) fn unit_value(unit: Unit) -> u32 {
    UNITS.iter().find(|(_, known)| *known == unit).expect("every unit has a C name").0
}

/// The caller's options, and the unit among them. `options` is NULL or as long as its `size` says.
pub(super) unsafe fn read_options(
    options: *const varmatch_options,
) -> Result<(Options, Unit), Failure> {
    if options.is_null() {
        return Ok(Default::default());
    }
    // SAFETY: the caller's contract.
    let given = unsafe { at_our_size(options) }?;
    let unit = choose(&UNITS, given.unit, "unit")?;
    let mut options = with_flags(Options::new(), given.flags)?
        .unit(unit)
        .syntax(choose(&SYNTAXES, given.syntax, "syntax")?)
        .engine(choose(&ENGINES, given.engine, "engine")?)
        .threads(given.threads as usize);
    // Zero is also what a caller leaves who has not thought of the mode, and who needs the warning about it.
    if given.mode != VARMATCH_MODE_INJECTIVE as u32 {
        options = options.mode(choose(&MODES, given.mode, "mode")?);
    }
    if let Some(cap) = choose(&CAPS, given.instruction_set, "instruction_set")? {
        options = options.instruction_set(cap);
    }
    if given.domain_count > 0 {
        // SAFETY: the header's contract.
        options = options
            .domain(unsafe { symbol_set(given.domain, given.domain_count, "options.domain") }?);
    }
    if given.parameter_count > 0 {
        // SAFETY: the header's contract.
        let set =
            unsafe { symbol_set(given.parameters, given.parameter_count, "options.parameters") };
        options = options.parameters(set?);
    }
    if let Some(unify) = choose(&UNIFICATIONS, given.unify, "unify")? {
        options = options.unify(unify);
    }
    if let Some(key) = read_key(given.key, given.key_min_length, given.key_max_length)? {
        options = options.key(key);
    }
    if given.table_limit > 0 {
        options = options.table_limit(given.table_limit);
    }
    if given.stream_limit > 0 {
        options = options.stream_limit(given.stream_limit);
    }
    if given.work_limit > 0 {
        options = options.work_limit(given.work_limit);
    }
    Ok((options, unit))
}

/// Copies a struct that may be shorter or longer than ours.
unsafe fn at_our_size(options: *const varmatch_options) -> Result<varmatch_options, Failure> {
    // SAFETY: every version starts with its size.
    let size = match unsafe { options.cast::<u32>().read_unaligned() } {
        0 => FIRST_SIZE,
        size => size as usize,
    };
    check_size(size)?;
    // SAFETY: the caller's struct has `size` bytes.
    let bytes = unsafe { array(options.cast::<u8>(), size, "`options`") }?;
    let (known, unknown) = bytes.split_at(size.min(offset_of!(varmatch_options, reserved)));
    if unknown.iter().any(|&byte| byte != 0) {
        let cause =
            format!("the options set a field that varmatch {} does not have", crate::VERSION);
        return Err(Error::argument(cause)
            .with_hint("leave it zero, or use a newer library")
            .into());
    }
    // A field that `size` cuts in two is absent.
    let &(first, field) =
        FIELD_SIZES.iter().rfind(|(first, _)| *first < size).expect("the size is above 0");
    let whole_fields = known.len() - (known.len() - first) % field;
    let mut ours = [0; size_of::<varmatch_options>()];
    ours[..whole_fields].copy_from_slice(&known[..whole_fields]);
    // SAFETY: the array has the struct's size, and any bytes are valid integers and raw pointers.
    Ok(unsafe { ptr::read_unaligned(ours.as_ptr().cast()) })
}

fn check_size(size: usize) -> Result<(), Error> {
    if (size_of::<u32>()..=LARGEST_SIZE).contains(&size) {
        return Ok(());
    }
    Err(Error::argument(format!("options.size is {size}, which no varmatch_options has"))
        .with_hint("start from VARMATCH_OPTIONS_INIT"))
}

fn choose<T: Copy>(choices: &[(u32, T)], value: u32, field: &str) -> Result<T, Error> {
    let choice = choices.iter().find(|(known, _)| *known == value).map(|&(_, choice)| choice);
    choice.ok_or_else(|| {
        Error::argument(format!("options.{field} is {value}, which is unknown"))
            .with_hint(format!("use a value of enum varmatch_{field}"))
    })
}

fn with_flags(options: Options, mut unread: u32) -> Result<Options, Error> {
    let mut take = |flag: varmatch_flag| {
        let bit = unread & flag as u32;
        unread ^= bit;
        bit != 0
    };
    let byte_order = match (take(VARMATCH_FLAG_BIG_ENDIAN), take(VARMATCH_FLAG_LITTLE_ENDIAN)) {
        (false, false) => ByteOrder::Native,
        (true, false) => ByteOrder::Big,
        (false, true) => ByteOrder::Little,
        (true, true) => {
            return Err(
                Error::argument("options.flags has both byte orders").with_hint("choose one")
            );
        }
    };
    let options = options
        .byte_order(byte_order)
        .lines(take(VARMATCH_FLAG_LINES))
        .line_by_line(take(VARMATCH_FLAG_LINE_BY_LINE))
        .ignore_case(take(VARMATCH_FLAG_IGNORE_CASE))
        .dna(take(VARMATCH_FLAG_DNA))
        .non_overlapping(take(VARMATCH_FLAG_NON_OVERLAPPING))
        .whole_word(take(VARMATCH_FLAG_WHOLE_WORD))
        .whole_line(take(VARMATCH_FLAG_WHOLE_LINE));
    if unread != 0 {
        return Err(Error::argument(format!("options.flags has the unknown bits {unread:#x}"))
            .with_hint("use values of enum varmatch_flag"));
    }
    Ok(options)
}
