//! The invariant polytope algorithm with δ = 1, restarted as the roots and their balancing improve.

use super::criteria::{self, Violation};
use super::growth::{Event, Growth};
use super::margins::Margins;
use super::new_roots::Tied;
use super::seed::{self, Crossing, Sizing};
use super::shape::{Image, Pair, Source};
use super::start::Roots;
use super::ties::{distinct_projectors, most_projectors};
use super::witness::{self, Draft, Scale};
use crate::attempt::{Attempt, Obstacle, Orientation, Report, Side, Turn};
use crate::candidates::{Candidate, LONGEST};
use crate::search;
use tracing::debug;

/// Each restart mends one size, and families that close have needed fewer.
const MOST_RESTARTS: u32 = 12;
/// Where tied products with new eigenvectors keep coming there is no end to them, and it goes on with those it has.
const MOST_RESTARTS_FOR_ROOTS: u32 = 4;
/// After this many refusals by the verifier, the margins that a proof would need exceed the slack.
const MOST_REFUSALS: u32 = 3;
/// Rounds of turning boundary points into vertices, after which they are taken to go on for ever.
const MOST_BOUNDARY_ROUNDS: u32 = 60;
/// Most polytopes close before these rounds, and an orbit that is still creeping then is soon beyond doubles.
const OVERSHOOTING_ROUNDS: std::ops::Range<u32> = 2..10;
/// When an extra vertex's orbit crosses an eigenplane, it is shrunk until that orbit reaches this far.
const SHRUNK_REACH: f64 = 0.6;

/// One polytope, from its seed on.
struct Run {
    growth: Growth,
    scale: Scale,
    boundary_rounds: u32,
}

/// What follows an event of the loop.
enum Next {
    Continue,
    Restart,
    Report(Report),
}

fn retire(obstacle: Obstacle) -> Next {
    Next::Report(Report::Retired(obstacle))
}

pub struct ExactPolytope {
    orientation: Orientation,
    roots: Roots,
    run: Option<Run>,
    sizing: Sizing,
    saw_ties: bool,
    tied: Tied,
    restarts: u32,
    refusals: u32,
}

impl Attempt for ExactPolytope {
    fn work(&mut self, turn: &mut Turn) -> Report {
        let report = self.advance(turn);
        turn.signs.ties |= self.saw_ties;
        turn.signs.complex |= self.run.as_ref().is_some_and(|run| run.growth.polytope.body.space.is_complex());
        report
    }

    fn polytope_size(&self) -> (usize, usize) {
        self.run.as_ref().map_or((0, 0), |run| run.growth.size())
    }
}

impl ExactPolytope {
    pub fn new(orientation: Orientation, roots: Roots) -> Self {
        let sizing = roots.first_sizing();
        Self { orientation, roots, run: None, sizing, saw_ties: false, tied: Tied::default(), restarts: 0, refusals: 0 }
    }

    fn advance(&mut self, turn: &mut Turn) -> Report {
        let Some(side) = turn.side(self.orientation) else { return Report::Retired(Obstacle::OutOfTime) };
        let mut run = match self.run.take().map_or_else(|| self.start(side, turn), Ok) {
            Ok(run) => run,
            Err(obstacle) => return Report::Retired(obstacle),
        };
        let radius = turn.candidates.radius();
        // Having paid for a seed, it gets as long again to use it.
        let event = run.growth.advance(turn.slice.max(turn.spent), turn);
        self.saw_ties |= run.growth.met_boundary;
        let next = match event {
            Event::Paused => Next::Continue,
            Event::Invariant => self.conclude(&mut run, side, turn),
            Event::Grown => self.look_for_better_products(&run, turn),
            Event::Violated(Violation::Crossed { vertex, root, by }) => {
                self.rebalance(&mut run, vertex, root, by, turn)
            }
            Event::Violated(Violation::Overflow) => {
                self.look_for_better_products(&run, turn);
                retire(Obstacle::Unbounded)
            }
        };
        if let Scale::Algebraic(coordinates) = &run.scale {
            turn.spent += coordinates.ties.field.take_work();
        }
        let restarts = match next {
            Next::Report(report) => return report,
            Next::Restart => true,
            // With a better candidate, the race starts this attempt afresh in any case.
            Next::Continue => !turn.candidates.improves_on(radius) && self.misses_a_root(side, turn),
        };
        if restarts {
            self.restarts += 1;
        } else {
            self.run = Some(run);
        }
        if self.restarts > MOST_RESTARTS { Report::Retired(Obstacle::Ties) } else { Report::Working }
    }

    fn start(&mut self, side: &Side, turn: &mut Turn) -> Result<Run, Obstacle> {
        let slack = self.roots.tuning(turn).epsilon;
        let margins = Margins::new(&side.doubles, turn.candidates.radius(), slack, self.refusals);
        if margins.are_too_wide() {
            return Err(Obstacle::WideIntervals);
        }
        self.tied = Tied::among(turn.candidates, slack);
        let chosen = self.roots.candidates(turn.candidates, &self.tied).ok_or(Obstacle::NotApplicable)?;
        let candidates = side.candidates(chosen);
        let planted = self.roots.seed(&candidates, &self.sizing, side, turn);
        let run = planted.and_then(|(seed, scale)| {
            debug!("{} first vertices, in the {:?} hull", seed.vertices.len(), seed.space.hull);
            self.saw_ties |= seed.tied_roots;
            let mut growth = Growth::new(&side.doubles, seed, margins)?;
            if self.roots == Roots::Creeping {
                growth.allow_leaps();
            }
            Some(Run { growth, scale, boundary_rounds: 0 })
        });
        run.ok_or_else(|| match self.roots {
            _ if turn.deadline().has_passed() => Obstacle::OutOfTime,
            Roots::Best => {
                debug!("the leading eigenvalue is not simple, or its eigenvector is not resolved");
                self.saw_ties = true;
                ties_or_intervals(margins)
            }
            _ => Obstacle::NotApplicable,
        })
    }

    fn look_for_better_products(&self, run: &Run, turn: &mut Turn) -> Next {
        let polytope = &run.growth.polytope;
        self.offer_subwords(run, &criteria::suspects(polytope), turn);
        match polytope.is_too_large() {
            false => Next::Continue,
            true => retire(if self.saw_ties { Obstacle::Ties } else { Obstacle::TooLarge }),
        }
    }

    fn offer_subwords(&self, run: &Run, vertices: &[usize], turn: &mut Turn) {
        criteria::offer_subwords(&run.growth.polytope, vertices, run.growth.work, self.orientation, turn);
    }

    fn misses_a_root(&mut self, side: &Side, turn: &Turn) -> bool {
        if !self.saw_ties || self.roots == Roots::FirstTied || self.restarts >= MOST_RESTARTS_FOR_ROOTS {
            return false;
        }
        let slack = self.roots.tuning(turn).epsilon;
        let count_roots = |tied: &[Candidate]| match self.roots.are_algebraic() {
            // A product with a multiple eigenvalue has one projector, but any number of eigenvectors.
            true => distinct_projectors(&side.doubles, &side.candidates(tied), turn.deadline()).len(),
            false => seed::eigenpairs(&side.doubles, &side.candidates(tied), slack, turn.deadline()).1.len(),
        };
        let roots = self.tied.gains_roots(Tied::among(turn.candidates, slack), count_roots);
        roots.is_some_and(|count| count <= most_projectors(side.doubles.n))
    }

    /// A vertex lies beyond the eigenplane of a root, so the seed that it came from was too large.
    fn rebalance(&mut self, run: &mut Run, vertex: usize, root: usize, by: f64, turn: &mut Turn) -> Next {
        let Scale::Roots(roots) = &run.scale else { return Next::Continue };
        debug!("vertex {vertex} is {by:.6} times as far out as the eigenplane of root {root}");
        let radius = turn.candidates.radius();
        self.offer_subwords(run, &[vertex], turn);
        match run.growth.polytope.sources[vertex] {
            Source::Extra => self.sizing.extra_share *= SHRUNK_REACH / by,
            Source::Root(from) if from != root => {
                self.sizing.crossings.push(Crossing {
                    from,
                    to: root,
                    reach: by * roots[root].size / roots[from].size,
                });
            }
            Source::Root(_) => {
                // No size helps: there is a better product. The searches usually find one.
                search::search(turn, run.growth.work.max(search::first_effort(turn.doubles())) / 2);
                let path = criteria::word_to(&run.growth.polytope, vertex);
                self.offer_path_and_cycles(&path, &roots[root].pair.word, radius, turn);
                run.growth.eigenplanes.clear();
                return Next::Continue;
            }
        }
        Next::Restart
    }

    /// A path that crosses its own root's eigenplane, followed by enough turns of the cycle, is a better product.
    fn offer_path_and_cycles(&self, path: &[usize], cycle: &[usize], radius: f64, turn: &mut Turn) {
        /// The fewest turns give the best product, so small numbers are all tried and larger ones doubled.
        const COUNTED_TURNS: usize = 16;
        let Some(side) = turn.side(self.orientation) else { return };
        let mut turns = 0;
        while !turn.candidates.improves_on(radius) && turns * cycle.len() + path.len() <= LONGEST {
            turn.offer([side.oriented([&cycle.repeat(turns), path].concat())]);
            turns = if turns < COUNTED_TURNS { turns + 1 } else { 2 * turns };
        }
    }

    /// Every image is placed: write the proof, or widen what is too tight for one.
    fn conclude(&mut self, run: &mut Run, side: &Side, turn: &mut Turn) -> Next {
        /// The share of a proof's work that goes into writing it, before any is checked.
        const DRAFTING_SHARE: f64 = 0.25;
        let polytope = &mut run.growth.polytope;
        let margins = polytope.margins;
        let on_boundary = polytope.pairs_where(|image| matches!(image, Image::Boundary(..)));
        if !on_boundary.is_empty() && !self.roots.are_algebraic() {
            return self.add_as_vertices(run, &on_boundary, turn);
        }
        match witness::draft(&side.family, polytope, &mut run.scale, self.refusals, turn.deadline()) {
            Draft::Tight(pairs) => {
                turn.spent += witness::cost(polytope).scaled(DRAFTING_SHARE);
                return self.add_as_vertices(run, &pairs, turn);
            }
            Draft::Ready(proof) => match side.certify(proof, turn.deadline()).map_err(|error| Obstacle::of(&error)) {
                Ok(lemma) => return Next::Report(Report::Exact(lemma)),
                Err(Obstacle::Imprecise) => {}
                Err(obstacle) => return retire(obstacle),
            },
            Draft::Failed if turn.deadline().has_passed() => return retire(Obstacle::OutOfTime),
            Draft::Failed => debug!("the roots or the interior are not resolved in doubles"),
        }
        turn.spent += witness::cost(polytope);
        self.refusals += 1;
        match margins.are_for_intervals() {
            true if self.refusals > MOST_REFUSALS => retire(Obstacle::WideIntervals),
            false if self.refusals > MOST_REFUSALS => retire(Obstacle::Imprecise),
            // A wider stretch moves every vertex, but more precision does not.
            true => Next::Restart,
            false => Next::Continue,
        }
    }

    /// Makes vertices of images that have no witness.
    fn add_as_vertices(&mut self, run: &mut Run, pairs: &[Pair], turn: &mut Turn) -> Next {
        let may_overshoot = self.roots.are_algebraic() && OVERSHOOTING_ROUNDS.contains(&run.boundary_rounds);
        let creeping = pairs.iter().filter(|pair| may_overshoot && run.growth.overshoot(pair.0)).count();
        if creeping > 0 {
            debug!("{creeping} orbits creep towards their limits, and each gets a vertex beside it");
        } else {
            debug!("{} images are on the boundary, and become vertices", pairs.len());
            run.growth.add_as_vertices(pairs);
        }
        self.offer_subwords(run, &[pairs[0].0], turn);
        self.saw_ties = true;
        run.boundary_rounds += 1;
        if run.boundary_rounds > MOST_BOUNDARY_ROUNDS {
            retire(ties_or_intervals(run.growth.polytope.margins))
        } else {
            Next::Continue
        }
    }
}

fn ties_or_intervals(margins: Margins) -> Obstacle {
    if margins.are_for_intervals() { Obstacle::WideIntervals } else { Obstacle::Ties }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attempt::testing::Bench;

    fn report(text: &str, words: &[&[usize]], orientation: Orientation, roots: Roots) -> Report {
        Bench::new(text, words).next_report(&mut ExactPolytope::new(orientation, roots))
    }

    #[test]
    fn either_side_proves_the_smp_of_the_family() {
        for orientation in [Orientation::Plain, Orientation::Transposed] {
            let Report::Exact(lemma) = report("{[0 0; 1 1], [1 1; 0 1]}", &[&[1, 1, 0]], orientation, Roots::Best)
            else {
                panic!("no proof for {orientation:?}")
            };
            assert_eq!(jsr_verify::rules::representative(&lemma.finding().products[0].word), [1, 1, 0]);
        }
    }

    #[test]
    fn a_wrong_candidate_is_bettered() {
        let mut bench = Bench::new("{[2 1; -1 2], [2 0; 2 1]}", &[&[0]]);
        let wrong = bench.candidates.radius();
        bench.next_report(&mut ExactPolytope::new(Orientation::Plain, Roots::Best));
        assert_eq!(bench.candidates.best().unwrap().word, [1, 0], "from {wrong}");
    }

    #[test]
    fn an_orbit_that_creeps_along_a_face_is_overshot() {
        let text = "{[1 1 0 0; 0 0 0 1; 1 1 0 1; 1 1 0 1], [1 1 1 1; 1 1 0 1; 0 0 1 1; 0 1 1 1]}";
        assert!(matches!(report(text, &[&[1]], Orientation::Plain, Roots::AllTied), Report::Exact(_)));
    }

    /// Both keep one direction and shrink the other by 10⁻⁷. The two directions are 37° apart, and A2 is a little smaller.
    #[test]
    fn an_orbit_that_turns_by_a_ten_millionth_at_each_step_is_leapt_over() {
        let text = "{[1 0; 0 0.9999999], [0.999999963 0.000000048; 0.000000048 0.999999935]}";
        assert!(matches!(report(text, &[&[0]], Orientation::Plain, Roots::Creeping), Report::Exact(_)));
    }

    #[test]
    fn limit_points_do_not_outgrow_their_roots() {
        let text = "{[1 0 0; 1 0 0; 1 1 1], [1 0 1; 1 0 0; 0 0 1]}";
        assert!(matches!(report(text, &[&[1, 0]], Orientation::Plain, Roots::AllTied), Report::Exact(_)));
    }

    /// Parrilo and Jadbabaie 2008, example 2.8.
    #[test]
    fn images_on_the_boundary_get_exact_witnesses() {
        let report = report("{[1 0; 1 0], [0 1; 0 -1]}", &[&[0], &[1]], Orientation::Plain, Roots::AllTied);
        assert!(matches!(report, Report::Exact(_)));
    }
}
