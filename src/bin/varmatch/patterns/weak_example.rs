//! Finds the examples that say too little to be found under any substitution.

use varmatch::Pattern;

use crate::arg_values::ModeName;
use crate::settings::Settings;

/// In prose or machine code, each repeated symbol of an example leaves about one place in twenty. In the
/// 33 MB of a compiler, examples with three repeats had up to 67,000 chance matches, and most with four had
/// next to none.
const ENOUGH_REPEATS: usize = 4;
/// So many pairs of symbols that must differ leave as few places as one repeat does.
const PAIRS_PER_REPEAT: usize = 60;

/// The warning for an example that would match nearly anywhere, unless an option narrows the search.
pub fn warning(example: &Pattern, settings: &Settings) -> Option<String> {
    let args = &settings.args;
    // A variable that unifies is not held to the parameters, so only the example's constants narrow the search.
    let has_constant = || (0..example.min_length()).any(|at| example.variable_at(at).is_none());
    let is_narrowed = args.key.is_some()
        || (args.parameters.is_some() && (args.unify.is_none() || has_constant()))
        || args.domain.is_some()
        || args.word_regexp
        || args.line_regexp;
    let variables = example.variable_count();
    let repeats = example.min_length().saturating_sub(variables);
    let differing_pairs = match args.mode {
        Some(ModeName::Function) => 0,
        _ => variables.saturating_mul(variables.saturating_sub(1)) / 2,
    };
    let enough = ENOUGH_REPEATS.saturating_add(args.mismatches.unwrap_or(0));
    if is_narrowed || repeats + differing_pairs / PAIRS_PER_REPEAT >= enough {
        return None;
    }
    let repeats = match repeats {
        0 => "no repeated symbol".into(),
        1 => "only one repeat".into(),
        _ => format!("only {repeats} repeats"),
    };
    let way_out = match args.unify {
        Some(_) => "leave some of its symbols out of --parameters, so that they are constants",
        None => {
            "add --key xor to find it under a key, or --parameters SET to let only some symbols vary"
        }
    };
    Some(format!("warning: the example has {repeats}, so it matches nearly anywhere; {way_out}"))
}
