//! One line of attack on the exact value: a polytope, restarted as candidates and balancing improve.

use super::context::{Context, Side};
use super::{Shortfall, Solved};
use crate::candidates::{Candidate, INDISTINCT, LONGEST};
use crate::numeric::precise::Precise;
use crate::numeric::radius::product_cost;
use crate::numeric::{Doubles, largest, radius};
use crate::polytope::balance::{Crossing, STRONG};
use crate::polytope::seed::{self, Seed, Sizing, Source};
use crate::polytope::ties::{Ties, most_projectors};
use crate::polytope::{Event, Growth, Origin};
use crate::witness::polytope::{Draft, Scale, draft};
use crate::witness::root::Root;
use jsr_verify::format::Proof;
use rayon::prelude::*;

/// The precision at which roots are refined before the loop.
const SEED_BITS: u32 = 192;
const MOST_RESTARTS: u32 = 12;
const MOST_CAUTION: u32 = 3;
/// Rounds of turning boundary points into vertices, after which they are taken to go on for ever.
const MOST_PROMOTIONS: u32 = 60;

pub enum Step {
    Working,
    Proved(Solved),
    Abandoned(Shortfall),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Roots are enclosed eigenvectors, and every other image needs a margin.
    Generic,
    /// The same with the nearly-s.m.p.s as roots too, which cuts short the orbits that creep along them.
    Nearly,
    /// In Q(ρ), with limit points and exact ties.
    Algebraic,
    /// The same from the first s.m.p. alone. Where others tie but its orbit stays clear of them, this is smaller.
    OneRoot,
}

impl Mode {
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Algebraic | Self::OneRoot)
    }
}

pub struct Run {
    pub transposed: bool,
    pub mode: Mode,
    /// Whether it has met signs that the family is not generic.
    pub saw_ties: bool,
    sizing: Sizing,
    state: Option<(Growth, Scale)>,
    /// The tied candidates when it was seeded.
    leaders: usize,
    /// The distinct eigenvectors among them, once that has been needed.
    roots: Option<usize>,
    restarts: u32,
    promotions: u32,
    caution: u32,
}

/// The slack ε and the stretch that a family's interval entries call for.
pub fn margins(doubles: &Doubles, radius: f64, epsilon: f64, caution: u32) -> (f64, f64) {
    let width = doubles.width / radius;
    if width < 1e-24 {
        return (epsilon, 0.0);
    }
    let stretch = (8.0 * doubles.n as f64 * width * 8f64.powi(caution as i32)).max(1e-15).log2().ceil().exp2();
    (epsilon.max(2.0 * stretch), stretch)
}

/// The most vertices that are worth trying, and that the verifier's default limits allow.
pub fn most_vertices(growth: &Growth) -> usize {
    let n = growth.body.space.n;
    (4000 + 100 * n.pow(3)).min(3_000_000 / growth.family.count()).min(10_000_000 / (n + 16))
}

/// The spectral radius criterion, on the paths to some vertices.
pub fn offer_subwords(context: &mut Context, transposed: bool, growth: &Growth, vertices: &[usize]) {
    let Some(side) = context.sides.get(transposed) else { return };
    let word_cost = if radius::forms_products(&side.doubles) {
        30 * product_cost(&side.doubles)
    } else {
        30 * side.doubles.image_cost()
    };
    // A polytope that has blown up is sure to hold a better product.
    let blown_up = vertices.iter().any(|&v| largest(growth.body.vertex(v)) > 1e6);
    let most = (if blown_up { 20_000_000 } else { growth.work / 40 } / word_cost).clamp(2, 400) as usize;
    let words: Vec<_> =
        vertices.iter().flat_map(|&v| growth.subwords(v, most)).map(|word| side.oriented(word)).collect();
    context.candidates.offer(&context.sides.plain.doubles, words);
}

fn leaders(context: &Context) -> usize {
    let (best, loss) = (context.candidates.radius(), 10.0 * context.job.settings.tuning.epsilon);
    context.candidates.list().iter().filter(|it| (it.radius / best).powi(it.word.len() as i32) > 1.0 - loss).count()
}

impl Run {
    pub fn new(transposed: bool, mode: Mode, extra_size: f64) -> Self {
        let sizing = Sizing { crossings: Vec::new(), extra_size };
        Self {
            transposed,
            mode,
            saw_ties: false,
            sizing,
            state: None,
            leaders: 0,
            roots: None,
            restarts: 0,
            promotions: 0,
            caution: 0,
        }
    }

    pub fn growth(&self) -> Option<&Growth> {
        self.state.as_ref().map(|(growth, _)| growth)
    }

    /// Works for about this long, and adds what it spent to `spent`.
    pub fn advance(&mut self, context: &mut Context, mut work: u64, spent: &mut u64) -> Step {
        if self.state.is_none() {
            let doubles = context.doubles();
            let length = context.candidates.list().iter().take(8).map(|it| it.word.len() as u64 + 4).sum::<u64>();
            let seeding = 20_000 + 40 * length * doubles.image_cost();
            let seeding =
                if self.mode.is_exact() { 20 * seeding + 10 * (doubles.n as u64).min(64).pow(4) } else { seeding };
            // Having paid for a seed, it gets as long again to use it.
            (*spent, work) = (*spent + seeding, work.max(seeding));
            (self.leaders, self.promotions) = (leaders(context), 0);
            self.state = context.sides.get(self.transposed).and_then(|side| self.seed(context, side));
        }
        let Some((mut growth, mut scale)) = self.state.take() else {
            self.saw_ties |= self.mode != Mode::Nearly;
            let wide = margins(context.doubles(), context.candidates.radius(), 0.0, 0).1 > 0.0;
            return Step::Abandoned(if wide { Shortfall::WideIntervals } else { Shortfall::Ties });
        };
        let (before, radius) = (growth.work, context.candidates.radius());
        let event = growth.advance(work, context.job.tools());
        self.saw_ties |= growth.met_boundary;

        let step = match event {
            Event::Paused => Some(Step::Working),
            Event::Drained => self.conclude(context, &mut growth, &mut scale),
            Event::Crossed { vertex, root, by } => self.crossed(context, &mut growth, &scale, (vertex, root, by)),
            Event::Grown | Event::Overflow => {
                offer_subwords(context, self.transposed, &growth, &growth.suspects());
                Some(match event {
                    Event::Overflow => Step::Abandoned(Shortfall::Ties),
                    _ if growth.body.count() <= most_vertices(&growth) => Step::Working,
                    _ => Step::Abandoned(if self.saw_ties { Shortfall::Ties } else { Shortfall::TooLarge }),
                })
            }
        };
        *spent += growth.work - before + 1000;
        let new_root = context.candidates.radius() <= radius * (1.0 + INDISTINCT) && self.misses_a_root(context);
        match step {
            Some(Step::Working) if !new_root => self.state = Some((growth, scale)),
            Some(Step::Working) | None => self.restarts += 1,
            Some(step) => return step,
        }
        if self.restarts > MOST_RESTARTS { Step::Abandoned(Shortfall::Ties) } else { Step::Working }
    }

    /// Whether a product that ties with the best has turned up with an eigenvector that is not yet a root. Where
    /// such products keep coming there is no end to them, and the run goes on with the roots that it has.
    fn misses_a_root(&mut self, context: &Context) -> bool {
        let Some(side) = context.sides.get(self.transposed).filter(|_| self.saw_ties) else { return false };
        let (before, now) = (self.leaders, leaders(context));
        if now <= before || self.mode == Mode::OneRoot || self.restarts >= 4 {
            return false;
        }
        self.leaders = now;
        let roots = |count| {
            seed::eigenpairs(
                &side.doubles,
                &side.candidates(context.candidates.list().iter().take(count)),
                context.job.settings.tuning.epsilon,
            )
            .1
            .len()
        };
        let (known, all) = (*self.roots.get_or_insert_with(|| roots(before)), roots(now));
        self.roots = Some(all);
        all > known && all <= most_projectors(side.doubles.n)
    }

    /// None if the run would only repeat the generic one.
    fn roots_among<'a>(&self, context: &'a Context) -> Option<Vec<&'a Candidate>> {
        let (list, radius) = (context.candidates.list(), context.candidates.radius());
        let close: Vec<&Candidate> = list.iter().filter(|it| it.radius > radius * (1.0 - STRONG)).collect();
        if self.mode == Mode::Nearly { (close.len() < list.len()).then(|| list.iter().collect()) } else { Some(close) }
    }

    fn seed(&mut self, context: &Context, side: &Side) -> Option<(Growth, Scale)> {
        let (doubles, tuning, radius) = (&side.doubles, &context.job.settings.tuning, context.candidates.radius());
        let (slack, stretch) =
            Some(margins(doubles, radius, tuning.epsilon, self.caution)).filter(|margins| margins.1 < 0.05)?;
        if self.mode.is_exact() {
            let tied = side.candidates(context.candidates.ties().take(if self.mode == Mode::OneRoot { 1 } else { 24 }));
            let simple = (self.mode == Mode::OneRoot && doubles.n > 16)
                .then(|| Ties::rational(side.exact()?, doubles, &tied[0]))
                .flatten();
            let mut ties = simple.or_else(|| Ties::new(side.exact()?, doubles, &tied))?;
            let seed = ties.seed(doubles, &self.sizing, tuning);
            return Some((Growth::new(doubles, seed, slack, stretch)?, Scale::Algebraic(Box::new(ties))));
        }
        let (space, pairs) = seed::eigenpairs(doubles, &side.candidates(self.roots_among(context)?), tuning.epsilon);
        let precise = Precise::new(&side.family, SEED_BITS);
        let mut roots: Vec<Root> =
            pairs.into_par_iter().filter_map(|pair| Root::new(pair, doubles, &precise)).collect();
        let best = roots
            .iter()
            .map(|root| root.radius(doubles))
            .reduce(f64::max)
            .filter(|&best| best > radius * (1.0 - 1e-7))?;
        let pairs: Vec<_> = roots.iter().map(|root| root.pair.clone()).collect();
        let plant = |r: usize, size: f64, _: &mut Vec<f64>| {
            roots[r].size = size;
            Origin::Root(r)
        };
        let seed = Seed::new(doubles, (space, 1.0 / best), &pairs, (&self.sizing, tuning), plant);
        self.saw_ties |= seed.tied_roots;
        Some((Growth::new(doubles, seed, slack, stretch)?, Scale::Roots(roots)))
    }

    /// The eigenplane criterion has struck. None asks for a restart.
    fn crossed(
        &mut self,
        context: &mut Context,
        growth: &mut Growth,
        scale: &Scale,
        (vertex, root, by): (usize, usize, f64),
    ) -> Option<Step> {
        let (Scale::Roots(roots), radius) = (scale, context.candidates.radius()) else { return Some(Step::Working) };
        offer_subwords(context, self.transposed, growth, &[vertex]);
        match growth.sources[vertex] {
            Source::Extra => self.sizing.extra_size *= 0.6 / by,
            Source::Root(from) if from != root => {
                self.sizing.crossings.push(Crossing {
                    from,
                    to: root,
                    reach: by * roots[root].size / roots[from].size,
                });
            }
            Source::Root(_) => {
                // The path, followed by enough turns of the cycle, is a better product. The searches usually
                // find one that is better still.
                context.search(growth.work.max(super::lineup::first_effort(&growth.family)) / 2);
                let (cycle, path) = (&roots[root].pair.word, growth.word_to(vertex));
                for turns in (0..16)
                    .chain((4..10).map(|k| 1 << k))
                    .take_while(|turns| turns * cycle.len() + path.len() <= LONGEST)
                {
                    if context.candidates.radius() <= radius * (1.0 + INDISTINCT) {
                        let word =
                            context.sides.get(self.transposed)?.oriented([cycle.repeat(turns), path.clone()].concat());
                        context.candidates.offer(&context.sides.plain.doubles, [word]);
                    }
                }
                growth.planes.clear();
                return Some(Step::Working);
            }
        }
        None
    }

    /// Every image is placed: write the proof, or widen what is too tight for one. None asks for a restart.
    fn conclude(&mut self, context: &mut Context, growth: &mut Growth, scale: &mut Scale) -> Option<Step> {
        let side = context.sides.get(self.transposed)?;
        let obstacle = if growth.stretch > 0.0 { Shortfall::WideIntervals } else { Shortfall::Ties };
        let boundary = if self.mode.is_exact() { Vec::new() } else { growth.boundary(|_| true) };
        let outcome =
            if boundary.is_empty() { draft(&side.family, growth, scale, self.caution) } else { Draft::Tight(boundary) };
        match outcome {
            Draft::Tight(pairs) => {
                growth.promote(&pairs);
                growth.work += if self.mode.is_exact() { 100_000 * pairs.len() as u64 } else { 0 };
                offer_subwords(context, self.transposed, growth, &[pairs[0].0]);
                (self.promotions, self.saw_ties) = (self.promotions + 1, true);
                return Some(if self.promotions > MOST_PROMOTIONS { Step::Abandoned(obstacle) } else { Step::Working });
            }
            Draft::Ready(polytope) => match context.job.check(side.for_family(Proof::Polytope(polytope))) {
                Ok(solved) => return Some(Step::Proved(solved)),
                Err(jsr_verify::Error::Limit { .. }) => return Some(Step::Abandoned(Shortfall::TooLarge)),
                Err(_) => {}
            },
            Draft::Failed => {}
        }
        self.caution += 1;
        growth.work += growth.work / 2;
        match self.caution > MOST_CAUTION {
            true => Some(Step::Abandoned(obstacle)),
            false => (growth.stretch == 0.0).then_some(Step::Working),
        }
    }
}
