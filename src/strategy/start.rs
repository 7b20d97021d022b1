//! The reductions that cannot lose: after each, the family is easier and its column sums are no greater.

use super::race::Race;
use super::reduced::Reduced;
use crate::attempt::{Solver, Task, Tools};
use crate::numeric::Doubles;
use crate::reduce;
use jsr_verify::format::Fate;
use jsr_verify::lemma::Reduction;
use tracing::{debug, info};

pub fn start_solver(task: Task, tools: &Tools) -> Box<dyn Solver> {
    let reduced = without_copies(&task, tools).or_else(|| in_blocks(&task, tools)).or_else(|| rescaled(&task, tools));
    match reduced {
        Some(reduced) => Box::new(reduced),
        None => Box::new(Race::new(task, tools)),
    }
}

fn without_copies(task: &Task, tools: &Tools) -> Option<Reduced> {
    let fates = reduce::fates(&task.family)?;
    let kept: Vec<usize> = (0..fates.len()).filter(|&j| fates[j] == Fate::Keep).collect();
    let renumber = |&j: &usize| match fates[j] {
        Fate::Same(source) | Fate::Opposite(source) => kept.binary_search(&(source.0 as usize - 1)).ok(),
        Fate::Keep | Fate::Zero => kept.binary_search(&j).ok(),
    };
    let hints = task.hints.iter().filter_map(|word| word.iter().map(renumber).collect()).collect();
    let reduction = Reduction::subfamily(&task.family, fates, &tools.deadline.stop()).ok()?;
    if task.family.dimension() > 1 {
        debug!("matrices {:?} are kept, and numbered afresh", kept.iter().map(|j| j + 1).collect::<Vec<_>>());
    }
    let part = start_solver(Task { hints, ..task.on(&reduction.families()[0]) }, tools);
    Some(Reduced::new(reduction, vec![part], kept))
}

fn in_blocks(task: &Task, tools: &Tools) -> Option<Reduced> {
    let coordinates = Some(reduce::permutation_blocks(&task.family)).filter(|blocks| blocks.len() > 1)?;
    let reduction = Reduction::blocks(&task.family, coordinates, &tools.deadline.stop()).ok()?;
    let largest = reduction.families().iter().map(|block| block.dimension()).max()?;
    info!("{} diagonal blocks, of dimension up to {largest}", reduction.families().len());
    let parts = reduction.families().iter().map(|block| start_solver(task.on(block), tools)).collect();
    Some(Reduced::new(reduction, parts, (0..task.family.count()).collect()))
}

fn rescaled(task: &Task, tools: &Tools) -> Option<Reduced> {
    let exponents = reduce::scaling(&task.family, &tools.deadline)?;
    let reduction = Reduction::rescale(&task.family, exponents, &tools.deadline.stop()).ok()?;
    let race = Race::new(task.on(&reduction.families()[0]), tools);
    if race.bounds().upper >= Doubles::new(&task.family).column_sums() {
        return None;
    }
    info!("the coordinates are rescaled by powers of two");
    Some(Reduced::new(reduction, vec![Box::new(race)], (0..task.family.count()).collect()))
}
