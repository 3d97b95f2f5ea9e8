//! Tries every choice of offers that stays within the budgets.
//!
//! It serves where a variable stands in several parts, and the choice that is best for the whole overdraws one of them.
//! That can take exponential time, so the work limit applies.

use super::offers::DistanceScratch;
use crate::analysis::windows::Window;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Error, Remedy, Result, Settings};

/// Makes the variables take the best such choice, and charges for it. Returns false if there is none.
pub(super) fn choose(
    window: &Window,
    injective: bool,
    scratch: &mut DistanceScratch,
    settings: &Settings<'_>,
) -> Result<bool> {
    let (count, first_step) = (scratch.bidders.len(), scratch.steps);
    // The best choice so far, with the positions that it excuses.
    let mut best: Option<(Vec<Option<usize>>, Vec<u32>)> = None;
    // For each variable that has been charged, the offer to try next. The one after its last stands for none.
    let mut path = Vec::new();
    let mut next = Some(scratch.bidders[0].offers.start);
    loop {
        let Some(offer) = next else {
            let Some(tried) = path.pop() else { break };
            scratch.refund(window, path.len());
            next = (tried <= scratch.bidders[path.len()].offers.end).then_some(tried);
            continue;
        };
        let (bidder, steps) = (path.len(), scratch.steps);
        let taken = scratch.bidders[bidder].offers.contains(&offer).then_some(offer);
        scratch.bidders[bidder].taken = taken;
        path.try_push(offer + 1)?;
        let value = |taken: Option<usize>| taken.map(|it| scratch.offers[it].value);
        let is_new = !injective
            || taken.is_none()
            || scratch.bidders[..bidder].iter().all(|it| value(it.taken) != value(taken));
        scratch.steps += 4 + if injective { bidder as u64 } else { 0 };
        let fits = scratch.charge(window, bidder)?
            && is_new
            && best.as_ref().is_none_or(|best| scratch.excused.len() <= best.1.len());
        next = scratch.bidders.get(bidder + 1).filter(|_| fits).map(|it| it.offers.start);
        if fits && bidder + 1 == count {
            let mut excused = collected(scratch.excused.iter().copied())?;
            excused.sort_unstable();
            if best.as_ref().is_none_or(|best| excused.len() < best.1.len() || excused > best.1) {
                best = Some((collected(scratch.bidders.iter().map(|it| it.taken))?, excused));
            }
        }
        settings.interrupt.spend(4 * (scratch.steps - steps))?;
        if scratch.steps - first_step > settings.work_limit {
            let cause =
                format!("the search has used up its work limit of {} steps", settings.work_limit);
            return Err(Error::limit(cause)
                .with_hint(Remedy::WorkLimit.between("give the variables one budget, or ", "")));
        }
    }
    let Some((choice, excused)) = best else { return Ok(false) };
    scratch.bidders.iter_mut().zip(choice).for_each(|(bidder, taken)| bidder.taken = taken);
    scratch.excused = excused;
    Ok(true)
}
