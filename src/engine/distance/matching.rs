//! The heaviest matching of variables to values, by successive augmenting paths.
//!
//! Only the variables that have an offer in common with another take part, and a start that has come this far has few
//! of them: no more than about twice the budget.
//!
//! Of two matchings that are equally heavy, the one with the earliest offer that the other lacks keeps the earlier
//! symbols. So each offer gets a bonus that outweighs those of all later ones. An integer has room for only so many
//! of those, so the earliest offers are settled first, and the rest in further rounds.

use super::offers::DistanceScratch;
use crate::pattern::fallible::{collected, filled};
use crate::pattern::{Interrupt, Result};

/// The offers that one round settles.
const SETTLED: usize = 32;

/// An offer, where variables and values are numbered from 0.
#[derive(Clone, Copy)]
struct Edge {
    variable: usize,
    value: usize,
    offer: usize,
}

/// Makes the variables take the heaviest offers that have no value in common.
pub(super) fn choose(scratch: &mut DistanceScratch, interrupt: &Interrupt<'_>) -> Result<()> {
    let DistanceScratch { bidders, offers, values, steps, .. } = scratch;
    values.clear();
    values.try_reserve(offers.len())?;
    values.extend(offers.iter().map(|offer| offer.value));
    values.sort_unstable();
    let number = |offer: usize| values.partition_point(|&value| value < offers[offer].value);
    let is_shared = |offer: usize| values.get(number(offer) + 1) == Some(&offers[offer].value);
    let rivals =
        collected((0..bidders.len()).filter(|&it| bidders[it].offers.clone().any(is_shared)))?;
    let edges = rivals.iter().enumerate().flat_map(|(variable, &bidder)| {
        bidders[bidder].offers.clone().map(move |offer| Edge {
            variable,
            value: number(offer),
            offer,
        })
    });
    let mut edges = collected(edges)?;
    edges.sort_unstable_by_key(|edge| offers[edge.offer].position);
    rivals.iter().for_each(|&bidder| bidders[bidder].taken = None);
    *steps += 8 * offers.len() as u64;
    while !edges.is_empty() {
        let weight = |index: usize| {
            let bonus = if index < SETTLED { 1 << (SETTLED - 1 - index) } else { 0 };
            i128::from(offers[edges[index].offer].weight) << SETTLED | bonus
        };
        let matched = heaviest(&edges, weight, (rivals.len(), values.len()), (steps, interrupt))?;
        let settled = collected(
            matched.into_iter().flatten().filter(|&it| it < SETTLED).map(|it| edges[it]),
        )?;
        settled.iter().for_each(|edge| bidders[rivals[edge.variable]].taken = Some(edge.offer));
        edges.drain(..SETTLED.min(edges.len()));
        edges.retain(|edge| {
            settled.iter().all(|it| it.variable != edge.variable && it.value != edge.value)
        });
    }
    Ok(())
}

/// By variable, the index of its edge in a heaviest matching, for so many variables and values.
fn heaviest(
    edges: &[Edge],
    weight: impl Fn(usize) -> i128,
    (variables, values): (usize, usize),
    (steps, interrupt): (&mut u64, &Interrupt<'_>),
) -> Result<Vec<Option<usize>>> {
    let (mut of_variable, mut of_value) =
        (filled(None::<usize>, variables)?, filled(None::<usize>, values)?);
    // By variable, what is gained if it gives up its value, and the edge that then takes that value.
    let mut freed = filled(None::<(i128, Option<usize>)>, variables)?;
    for new in 0..variables {
        freed.fill(None);
        freed[new] = Some((0, None));
        // A path ends at a variable that is left without a value, or with an edge to a value that is free.
        let (mut best, mut has_changed) = ((0, new, None), true);
        while std::mem::take(&mut has_changed) {
            for (index, edge) in edges.iter().enumerate() {
                let Some((gain, _)) = freed[edge.variable] else { continue };
                let gain = gain + weight(index) - of_value[edge.value].map_or(0, &weight);
                let end = match of_value[edge.value].map(|it| edges[it].variable) {
                    None => (gain, edge.variable, Some(index)),
                    Some(holder) if freed[holder].is_some_and(|known| known.0 >= gain) => continue,
                    Some(holder) => {
                        (freed[holder], has_changed) = (Some((gain, Some(index))), true);
                        (gain, holder, None)
                    }
                };
                best = if end.0 > best.0 { end } else { best };
            }
            *steps += edges.len() as u64;
            interrupt.spend(4 * edges.len() as u64)?;
        }
        let (_, mut variable, mut edge) = best;
        loop {
            of_variable[variable] = edge;
            edge.inspect(|&it| of_value[edges[it].value] = edge);
            edge = freed[variable].expect("the path passes it").1;
            let Some(index) = edge else { break };
            variable = edges[index].variable;
        }
    }
    Ok(of_variable)
}
