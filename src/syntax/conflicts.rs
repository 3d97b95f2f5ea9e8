//! Refuses options that do not fit the unit, the source or each other.

use super::fit::check_fits;
use crate::pattern::{Error, Mode, Options, Result};

pub(crate) fn check(options: &Options, is_example: bool) -> Result<()> {
    for (what, set) in
        [("the domain's symbol", &options.domain), ("the parameter", &options.parameters)]
    {
        if let Some(range) = set.as_ref().and_then(|set| set.ranges.last()) {
            check_fits(what, range.1, options.unit)?;
        }
    }
    let (has_key, unifies) = (options.key.is_some(), options.unify.is_some());
    let (cause, hint) = if options.parameters.is_some() && !is_example {
        (
            "parameters choose the variables of an example, and this pattern is none",
            "give the pattern as an example, or restrict its variables with a domain",
        )
    } else if unifies && options.parameters.is_none() {
        (
            "unifying needs parameters, which say what the variables of the example and the text are",
            "give the pattern as an example, and give the parameters",
        )
    } else if unifies && options.mode == Mode::Exclusive {
        ("exclusive mode has no meaning when unifying", "use injective or function mode")
    } else if unifies && options.mismatches > 0 {
        ("unifying allows no mismatches", "leave one of the two out")
    } else if unifies && options.dna {
        ("DNA cannot be searched by unifying", "leave one of the two out")
    } else if has_key && options.parameters.is_some() {
        (
            "under a key, an example has only constants, and no parameters",
            "leave one of the two out",
        )
    } else if has_key && options.dna {
        ("DNA cannot be searched under a key", "leave one of the two out")
    } else if has_key && (options.whole_word || options.whole_line) {
        ("a text under a key shows no words and no lines", "do not ask for whole words or lines")
    } else {
        return Ok(());
    };
    Err(Error::argument(cause).with_hint(hint))
}
