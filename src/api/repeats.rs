//! The search without a pattern.

use std::ops::ControlFlow;

use super::text::{Text, past_the_end, text_bytes};
use crate::pattern::{Error, Flags, Interrupt, Mode, Options, Result, Search, Stop, outcome};
use crate::repeats::{self, Documents, Repeat};
use crate::syntax;
use crate::text::Encoding;
use crate::vector::Isa;

/// Finds all that a text holds twice or more, in stretches of at least `min_length` symbols.
///
/// Two stretches are *alike* if a one-to-one renaming of the options' [`parameters`](Options::parameters) turns one into
/// the other. Without parameters they must be equal. A [`Repeat`] is all the stretches that are alike to one. It is
/// reported if they are no longer all alike once each takes one more symbol on the left, and likewise on the right. It
/// is left out if two of them overlap by half their length or more. The order of the repeats is the same on every run.
///
/// No stretch crosses one of the `breaks`, which are the rising offsets at which a new document begins. The options'
/// unit, byte order and threads apply, and so do the flags for case, DNA and lines. Of `search`, the start and the
/// interrupt apply.
///
/// It takes about 12 bytes for each symbol, or 16 with parameters. A text for which the system has too little memory
/// is refused at once, and so is one that needs more than a [table limit](Options::table_limit) other than the default.
///
/// ```
/// use std::ops::ControlFlow;
/// use varmatch::{Options, Search, SymbolSet};
///
/// let options = Options::new().parameters(SymbolSet::new([b'a'.into()..=b'z'.into()])?);
/// let (text, mut found) = ("t=a;a=b;b=t; 1 k=x;x=y;y=k;", Vec::new());
/// _ = varmatch::find_repeats(text, &[], 10, &options, &Search::new(), |repeat| {
///     found.extend(repeat.ranges().map(|range| &text[range]));
///     ControlFlow::Continue(())
/// })?;
/// assert_eq!(found, ["t=a;a=b;b=t;", "k=x;x=y;y=k;"]);
/// # Ok::<(), varmatch::Error>(())
/// ```
pub fn find_repeats(
    text: &(impl Text + ?Sized),
    breaks: &[usize],
    min_length: usize,
    options: &Options,
    search: &Search<'_>,
    mut on_repeat: impl FnMut(&Repeat) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let encoding = &Encoding::new(options, Isa::Portable);
    let documents =
        Documents { text: text_bytes(text, encoding)?, encoding, from: search.from, breaks };
    check(documents, min_length, options, search)?;
    let interrupt = Interrupt::new(options.interrupt, search.ask());
    outcome(repeats::find(documents, min_length, (options, &interrupt), &mut |repeat| {
        if on_repeat(repeat).is_break() { Err(Stop::Enough) } else { Ok(()) }
    }))
}

fn check(
    Documents { text, encoding, from, breaks }: Documents<'_>,
    min_length: usize,
    options: &Options,
    search: &Search<'_>,
) -> Result<()> {
    let length = encoding.length(text);
    if let Some(&offset) = breaks.iter().chain([&from]).find(|&&offset| offset > length) {
        return Err(past_the_end(offset, length));
    }
    if let Some(pair) = breaks.windows(2).find(|pair| pair[0] > pair[1]) {
        let cause = format!("the break at {} comes after the one at {}", pair[1], pair[0]);
        return Err(Error::argument(cause).with_hint("give the breaks in rising order"));
    }
    if min_length == 0 {
        return Err(
            Error::argument("the least length of a repeat is 0").with_hint("give 1 or more")
        );
    }
    let of_patterns = [
        (options.mode != Mode::Injective, "a mode other than injective"),
        (options.domain.is_some(), "a domain"),
        (options.key.is_some(), "a key"),
        (options.unify.is_some(), "unifying"),
        (options.mismatches > 0, "a budget of mismatches"),
        (options.whole_word || options.whole_line, "asking for whole words or lines"),
        (options.non_overlapping, "asking for matches that do not overlap"),
        (search.flags != Flags::NONE, "a condition on a match's ends"),
    ];
    if let Some((_, what)) = of_patterns.into_iter().find(|(is_given, _)| *is_given) {
        let cause = format!("{what} is for patterns, and has no meaning for repeats");
        return Err(Error::argument(cause).with_hint("leave it out"));
    }
    syntax::check_options(options, true)
}
