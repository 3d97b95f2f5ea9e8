//! The options struct, which callers built against any version of the header may pass.

use std::mem::offset_of;
use std::ptr;

use libc::{c_char, size_t};

use super::choices::varmatch_flag::{self, *};
use super::choices::varmatch_mode::VARMATCH_MODE_INJECTIVE;
use super::choices::{CAPS, ENGINES, MODES, SYNTAXES, UNIFICATIONS, UNITS};
use super::element::{symbol_set, varmatch_range};
use super::guard::{reported, status_of};
use super::key::read_key;
use super::pointer::{array, array_mut, output, store, string};
use super::status::{Failure, varmatch_error, varmatch_status};
use crate::{ByteOrder, Error, Options, SymbolSet, Unit};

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
    /// A varmatch_key. A pattern without variables, or an example, is then found under any repeating key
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
    /// Up to so many symbols of a match are excused from their tests. Nothing is inserted or deleted. It cannot be
    /// combined with unifying, or with the engines KMP and FFT.
    pub mismatches: u64,
}

const FIRST_SIZE: usize = offset_of!(varmatch_options, table_limit) + size_of::<size_t>();

/// A larger `size` is taken for uninitialised memory.
pub(super) const LARGEST_SIZE: usize = 1 << 16;

// Padding would hold whatever the caller's stack did, and so could never become a field.
const _: () = assert!(
    size_of::<varmatch_options>()
        == size_of::<[u32; 11]>()
            + size_of::<[size_t; 6]>()
            + size_of::<[u64; 2]>()
            + size_of::<[u16; 2]>()
);

/// From each of these offsets up to the next, all fields have the size beside it.
const FIELD_SIZES: [(usize, usize); 8] = [
    (0, size_of::<u32>()),
    (offset_of!(varmatch_options, domain), size_of::<size_t>()),
    (offset_of!(varmatch_options, work_limit), size_of::<u64>()),
    (offset_of!(varmatch_options, parameters), size_of::<size_t>()),
    (offset_of!(varmatch_options, key), size_of::<u32>()),
    (offset_of!(varmatch_options, key_min_length), size_of::<u16>()),
    (offset_of!(varmatch_options, unify), size_of::<u32>()),
    (offset_of!(varmatch_options, mismatches), size_of::<u64>()),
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
        .mismatches(usize::try_from(given.mismatches).unwrap_or(usize::MAX))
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
    let (known, unknown) = bytes.split_at(size.min(size_of::<varmatch_options>()));
    let reserved = offset_of!(varmatch_options, reserved)..offset_of!(varmatch_options, mismatches);
    check_unknown_fields(&known[size.min(reserved.start)..size.min(reserved.end)], "options")?;
    check_unknown_fields(unknown, "options")?;
    // A field that `size` cuts in two is absent.
    let &(first, field) =
        FIELD_SIZES.iter().rfind(|(first, _)| *first < size).expect("the size is above 0");
    let whole_fields = known.len() - (known.len() - first) % field;
    let mut ours = [0; size_of::<varmatch_options>()];
    ours[..whole_fields].copy_from_slice(&known[..whole_fields]);
    // SAFETY: the array has the struct's size, and any bytes are valid integers and raw pointers.
    Ok(unsafe { ptr::read_unaligned(ours.as_ptr().cast()) })
}

/// Refuses a struct of a later version that has anything in the `bytes` past ours.
pub(super) fn check_unknown_fields(bytes: &[u8], name: &str) -> Result<(), Error> {
    if bytes.iter().all(|&byte| byte == 0) {
        return Ok(());
    }
    let cause = format!("the {name} set a field that varmatch {} does not have", crate::VERSION);
    Err(Error::argument(cause).with_hint("leave it zero, or use a newer library"))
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
