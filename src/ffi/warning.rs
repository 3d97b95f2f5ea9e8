//! The warnings of a pattern's source, copied into the caller's struct.

use libc::{c_char, size_t};

use super::guard::{status_of, value_or};
use super::pattern::varmatch_pattern;
use super::pointer::{Handle, output};
use super::remedy;
use super::status::{varmatch_status, write_message};
use crate::{Error, Warning, WarningKind};
use varmatch_warning_kind::*;

/// What a warning is about. A later version may add kinds.
#[repr(C)]
pub enum varmatch_warning_kind {
    /// Several variables occur only once, as if to read values, and the mode makes them differ. The mode 0 cannot
    /// be told from no choice, so a caller who means VARMATCH_MODE_INJECTIVE passes over this kind.
    VARMATCH_WARNING_DISTINCT_VARIABLES = 1,
    /// In UTF8, an escape such as `\xec` is a character, where a byte may be meant.
    VARMATCH_WARNING_BYTE_ESCAPE = 2,
    /// A set holds what would be a variable or a backreference outside it, as in `[^{x}]`.
    VARMATCH_WARNING_VARIABLE_IN_SET = 3,
    /// A regex has a variable of the text syntax, whose braces and name are constants there.
    VARMATCH_WARNING_VARIABLE_IN_REGEX = 4,
    /// A POSIX class stands outside a set, as in `[:digit:]`.
    VARMATCH_WARNING_POSIX_CLASS = 5,
    /// Hex digits or a jump could be meant as bits, as in `01001000`.
    VARMATCH_WARNING_BITS = 6,
    /// A source in another syntax looks like hex, as in `48 ?? 05`.
    VARMATCH_WARNING_LOOKS_LIKE_HEX = 7,
    /// A shape is a word in lower case, and so has no variables.
    VARMATCH_WARNING_NO_VARIABLES = 8,
    /// The number in an image is too large for the unit, or flips a case that is ignored.
    VARMATCH_WARNING_IMAGE_NUMBER = 9,
    /// Variables look like bases in a shape, or like PROSITE's `{P}`. This matters only if the text is DNA or a
    /// protein.
    VARMATCH_WARNING_SEQUENCE_LETTERS = 10,
    /// A regex has a form that PCRE2 reads in another way since version 10.42, such as `a{1, 2}`.
    VARMATCH_WARNING_REGEX_VERSION = 11,
    /// A regex has what other libraries read as a budget of errors, such as `{s<=2}`. It is constants here.
    VARMATCH_WARNING_ERROR_BUDGET_IN_REGEX = 12,
    /// A hex source ends in what looks like a mask, but its length is not the signature's, so it is text.
    VARMATCH_WARNING_MASK_LENGTH = 13,
    /// Under VARMATCH_FLAG_LINE_BY_LINE, every match needs a line feed, so there is none.
    VARMATCH_WARNING_NEEDS_LINE_FEED = 14,
    /// The same for a pattern that could do with a carriage return.
    VARMATCH_WARNING_NEEDS_LINE_END = 15,
    /// A budget of mismatches is enough to excuse all that its part tests, so nearly any text matches.
    VARMATCH_WARNING_LARGE_BUDGET = 16,
}

/// A place where a valid source probably does not mean what its writer thinks. The caller owns it, and need not
/// initialise or release it.
#[repr(C)]
pub struct varmatch_warning {
    /// A varmatch_warning_kind, or 0 after a call that failed.
    pub kind: u32,
    /// The byte offset in the source.
    pub offset: size_t,
    /// How the source is read, and the way to the other reading, in English: UTF-8 with a NUL at its end.
    pub message: [c_char; 512],
}

/// How many warnings the pattern's source has, or 0 for NULL. There is at most one of each kind. For a set, ask
/// each of its patterns, which varmatch_set_pattern gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_warning_count(
    pattern: *const varmatch_pattern,
) -> size_t {
    // SAFETY: the header's contract.
    value_or(0, || Ok(unsafe { Handle::value(pattern) }?.warnings().len()))
}

/// Stores warning number `index` in `*warning`. They are ordered by rising offset.
///
/// Fails with VARMATCH_ERROR_ARGUMENT if there is no such warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_warning(
    pattern: *const varmatch_pattern,
    index: size_t,
    warning: *mut varmatch_warning,
) -> varmatch_status {
    status_of(|| {
        let none = varmatch_warning { kind: 0, offset: 0, message: [0; 512] };
        // SAFETY: the header's contract.
        let (place, pattern) =
            unsafe { (output(warning, none, "`warning`")?, Handle::value(pattern)?) };
        let warning = pattern.warnings().get(index);
        let warning = warning.ok_or_else(|| Error::argument("there is no such warning"))?;
        place.kind = kind_value(warning.kind()) as u32;
        place.offset = warning.offset();
        write_message(&mut place.message, warning);
        Ok(())
    })
}

/// The varmatch_remedy of warning number `index`. Its value is stored in `*value`, unless that is NULL. Returns
/// VARMATCH_REMEDY_NONE if there is no such warning too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn varmatch_pattern_warning_remedy(
    pattern: *const varmatch_pattern,
    index: size_t,
    value: *mut u32,
) -> u32 {
    // SAFETY: the header's contract.
    value_or(0, || unsafe {
        let warning = Handle::value(pattern).ok().and_then(|pattern| pattern.warnings().get(index));
        Ok(remedy::give(warning.and_then(Warning::remedy), value))
    })
}

fn kind_value(kind: WarningKind) -> varmatch_warning_kind {
    match kind {
        WarningKind::DistinctVariables => VARMATCH_WARNING_DISTINCT_VARIABLES,
        WarningKind::ByteEscape => VARMATCH_WARNING_BYTE_ESCAPE,
        WarningKind::VariableInSet => VARMATCH_WARNING_VARIABLE_IN_SET,
        WarningKind::VariableInRegex => VARMATCH_WARNING_VARIABLE_IN_REGEX,
        WarningKind::PosixClass => VARMATCH_WARNING_POSIX_CLASS,
        WarningKind::Bits => VARMATCH_WARNING_BITS,
        WarningKind::LooksLikeHex => VARMATCH_WARNING_LOOKS_LIKE_HEX,
        WarningKind::NoVariables => VARMATCH_WARNING_NO_VARIABLES,
        WarningKind::ImageNumber => VARMATCH_WARNING_IMAGE_NUMBER,
        WarningKind::SequenceLetters => VARMATCH_WARNING_SEQUENCE_LETTERS,
        WarningKind::RegexVersion => VARMATCH_WARNING_REGEX_VERSION,
        WarningKind::ErrorBudgetInRegex => VARMATCH_WARNING_ERROR_BUDGET_IN_REGEX,
        WarningKind::MaskLength => VARMATCH_WARNING_MASK_LENGTH,
        WarningKind::NeedsLineFeed => VARMATCH_WARNING_NEEDS_LINE_FEED,
        WarningKind::NeedsLineEnd => VARMATCH_WARNING_NEEDS_LINE_END,
        WarningKind::LargeBudget => VARMATCH_WARNING_LARGE_BUDGET,
    }
}
