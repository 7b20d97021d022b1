//! The invariant polytope algorithm with δ < 1: upper bounds from polytopes at scales above the best candidate.

use super::criteria::{self, Violation};
use super::growth::{Event, Growth};
use super::margins::Margins;
use super::seed::{self, Planting, Sizing};
use super::shape::{Origin, Seed};
use super::witness::{self, Draft, Scale};
use crate::attempt::{Attempt, Obstacle, Orientation, Report, Scales, Side, Turn};
use crate::numeric::{convert, scaled};
use rug::float::Round;
use tracing::debug;

/// The first scale lies this share above the best candidate, where a polytope has few vertices.
const FIRST_GAP: f64 = 0.25;
/// Below this gap, the noise of doubles is as large as the margins.
const LEAST_GAP: f64 = 1e-11;
/// A new scale closes at least a fifth of the room below the certified bound.
const MOST_OF_THE_ROOM: f64 = 0.8;
/// A bound this many times the best candidate shows that the candidate is of no use as a guide.
const USELESS_CANDIDATE: f64 = 100.0;
/// In the unit of the doubles, a smaller bound is lost in their rounding.
const LEAST_BOUND: f64 = 1e-12;
/// Each failure doubles the gap.
const MOST_FAILURES: u32 = 5;
/// Rounds of turning thin margins into vertices, after which they are taken to go on for ever.
const MOST_BOUNDARY_ROUNDS: u32 = 30;
/// The roots are rounded here, and eight cycles are enough to shape the polytope.
const MOST_CANDIDATES: usize = 8;
const ROOT_DIGITS: u8 = 15;

/// The polytope at one scale.
struct Run {
    growth: Growth,
    scale: Scale,
    boundary_rounds: u32,
}

pub struct BoundingPolytope {
    orientation: Orientation,
    scales: Scales,
    /// The share by which the next scale lies above the best candidate.
    gap: f64,
    run: Option<Run>,
    /// The size of the last polytope that closed.
    last_vertices: usize,
    failures: u32,
}

impl Attempt for BoundingPolytope {
    fn work(&mut self, turn: &mut Turn) -> Report {
        let Some(side) = turn.side(self.orientation) else { return Report::Retired(Obstacle::OutOfTime) };
        let Some(mut run) = self.run.take().filter(|run| self.is_worth_finishing(run, turn)) else {
            return self.start(side, turn);
        };
        let event = run.growth.advance(turn.slice, turn);
        if matches!(event, Event::Grown | Event::Violated(_)) {
            let polytope = &run.growth.polytope;
            criteria::offer_subwords(polytope, &criteria::suspects(polytope), run.growth.work, self.orientation, turn);
        }
        match event {
            Event::Invariant => self.conclude(run, side, turn),
            Event::Violated(Violation::Overflow) => self.retreat(Obstacle::Unbounded),
            _ if run.growth.polytope.is_too_large() => Report::Retired(Obstacle::TooLarge),
            _ => {
                self.run = Some(run);
                Report::Working
            }
        }
    }

    fn polytope_size(&self) -> (usize, usize) {
        self.run.as_ref().map_or((0, 0), |run| run.growth.size())
    }
}

impl BoundingPolytope {
    pub fn new(orientation: Orientation, scales: Scales) -> Self {
        Self { orientation, scales, gap: FIRST_GAP, run: None, last_vertices: 0, failures: 0 }
    }

    /// A better candidate may have left it too little room, or another attempt may have passed its scale.
    fn is_worth_finishing(&self, run: &Run, turn: &Turn) -> bool {
        /// The part of its gap that it must have left. A gap counts as at most a half.
        const PARTS: f64 = 8.0;
        let factor = run.growth.polytope.factor;
        factor * turn.candidates.radius() < 1.0 - self.gap.min(0.5) / PARTS && factor * turn.upper_bound() > 1.0
    }

    fn next_scale(&self, turn: &Turn) -> Option<f64> {
        let radius = turn.candidates.radius();
        let known = turn.upper_bound();
        if self.scales == Scales::Target {
            return turn.target().filter(|&target| target < known);
        }
        if known > USELESS_CANDIDATE * radius {
            // The bound is halved until growth reveals a candidate.
            return Some(known / 2.0).filter(|&bound| bound > LEAST_BOUND);
        }
        let gap = self.gap.min(MOST_OF_THE_ROOM * (known / radius - 1.0));
        (gap > LEAST_GAP).then_some(radius * (1.0 + gap))
    }

    fn start(&mut self, side: &Side, turn: &mut Turn) -> Report {
        /// Digits of the scale beyond those that it shares with the candidate.
        const SPARE_DIGITS: f64 = 4.0;
        /// The slack takes no more than this share of the gap, so that it does not enlarge the polytope.
        const SLACK_SHARE: f64 = 0.02;
        let Some(bound) = self.next_scale(turn) else { return Report::Retired(Obstacle::Done) };
        let family = &side.doubles;
        self.gap = (bound / turn.candidates.radius() - 1.0).min(1.0);
        debug!("next scale {:.2e} above the best candidate", self.gap);
        let upper =
            convert::rounded(&family.true_value(bound), (SPARE_DIGITS - self.gap.log10()) as usize, Round::Down);
        let factor = 1.0 / family.in_units(&convert::value_of(&upper));
        let epsilon = turn.tuning().epsilon.min(SLACK_SHARE * self.gap);
        let margins = Margins::new(family, bound, epsilon, self.failures.min(1)).within(self.gap);

        let grow = |seed| Growth::new(family, seed, margins);
        let growth =
            self.seed_from_roots(factor, side, turn).and_then(grow).or_else(|| grow(seed::axes(family, factor)));
        let Some(growth) = growth else { return Report::Retired(Obstacle::Imprecise) };
        self.run = Some(Run { growth, scale: Scale::Given(upper), boundary_rounds: 0 });
        Report::Working
    }

    /// The rounded eigenvectors of the candidates within the gap. None if there are none, or they are too far below.
    fn seed_from_roots(&self, factor: f64, side: &Side, turn: &mut Turn) -> Option<Seed> {
        let family = &side.doubles;
        let floor = turn.candidates.radius() * (1.0 - self.gap.max(seed::STRONG));
        let near = turn.candidates.list().iter().take(MOST_CANDIDATES).filter(|it| it.radius > floor);
        let candidates = side.candidates(near);
        turn.spent += seed::cost(family, &candidates);
        if self.gap >= 1.0 {
            return None;
        }
        let (space, pairs) = seed::eigenpairs(family, &candidates, 0.0, turn.deadline());
        let planting = Planting { family, space, factor, sizing: &Sizing::default(), tuning: turn.tuning() };
        (!pairs.is_empty()).then(|| {
            planting.plant(&pairs, |r, size| {
                let (numbers, x) = seed::explicit(&scaled(&pairs[r].vector, size), ROOT_DIGITS);
                (Origin::Explicit(numbers), x)
            })
        })
    }

    /// Gives this scale up for one that is twice as far from the candidate. A target cannot move, so it is tried just
    /// once more, with wider margins.
    fn retreat(&mut self, obstacle: Obstacle) -> Report {
        self.failures += 1;
        self.gap *= 2.0;
        let most = if self.scales == Scales::Target { 1 } else { MOST_FAILURES };
        if self.failures > most { Report::Retired(obstacle) } else { Report::Working }
    }

    fn conclude(&mut self, mut run: Run, side: &Side, turn: &mut Turn) -> Report {
        let polytope = &mut run.growth.polytope;
        turn.spent += witness::cost(polytope);
        match witness::draft(&side.family, polytope, &mut run.scale, self.failures.min(1), turn.deadline()) {
            Draft::Tight(_) if run.boundary_rounds >= MOST_BOUNDARY_ROUNDS => self.retreat(Obstacle::Imprecise),
            Draft::Tight(pairs) => {
                run.growth.add_as_vertices(&pairs);
                run.boundary_rounds += 1;
                self.run = Some(run);
                Report::Working
            }
            Draft::Failed => self.retreat(Obstacle::Imprecise),
            Draft::Ready(proof) => match side.certify(proof, turn.deadline()) {
                Ok(lemma) => {
                    self.narrow_the_gap(polytope.count());
                    Report::UpperBound(lemma)
                }
                Err(error) => self.retreat(Obstacle::of(&error)),
            },
        }
    }

    /// The less the last step made the polytope grow, the longer the next.
    fn narrow_the_gap(&mut self, vertices: usize) {
        /// Growth among the smallest polytopes says nothing.
        const FEW_VERTICES: usize = 50;
        /// For growth by less than each first number, the share of the gap that is left.
        const STEPS: [(f64, f64); 2] = [(1.5, 0.1), (4.0, 0.4)];
        const SHORTEST_STEP: f64 = 0.7;
        /// This undoes one retreat.
        const STEP_AFTER_A_FAILURE: f64 = 0.5;
        let growth = vertices as f64 / (self.last_vertices + FEW_VERTICES) as f64;
        let step = STEPS.iter().find(|(most, _)| growth < *most).map_or(SHORTEST_STEP, |&(_, step)| step);
        self.gap *= if self.failures > 0 { STEP_AFTER_A_FAILURE } else { step };
        self.last_vertices = vertices;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::Aim;
    use crate::attempt::testing::Bench;
    use crate::settings::Goal;

    const GOLDEN: &str = "{[1 1; 0 1], [1 0; 1 1]}";

    #[test]
    fn descending_scales_end_at_the_noise_of_doubles() {
        let mut bench = Bench::new(GOLDEN, &[&[1, 0]]);
        let mut attempt = BoundingPolytope::new(Orientation::Plain, Scales::Descending);
        let mut previous = bench.bounds.upper.clone();
        while let Report::UpperBound(_) = bench.next_report(&mut attempt) {
            assert!(bench.bounds.upper < previous);
            previous = bench.bounds.upper.clone();
        }
        assert!((previous.to_f64() - 1.618_033_988_749_895).abs() < 1e-9);
    }

    #[test]
    fn a_target_is_met_by_one_polytope() {
        let mut bench = Bench::new(GOLDEN, &[&[1, 0]]);
        bench.aim = Aim::new(&Goal::Below((162, 100).into()));
        bench.next_report(&mut BoundingPolytope::new(Orientation::Transposed, Scales::Target));
        assert!(bench.aim.is_met(&bench.bounds));
    }
}
