//! Upper bounds from polytopes at scales that step down towards the best candidate.

use super::Shortfall;
use super::context::Context;
use super::run::{Step, margins, most_vertices, offer_subwords};
use crate::numeric::{Doubles, convert};
use crate::polytope::seed::{self, Seed, Sizing, Source};
use crate::polytope::{Event, Growth, Origin, extra};
use crate::witness::polytope::{Draft, Scale, draft};
use jsr_verify::format::{Hull, Proof};
use rug::Float;
use rug::float::Round;

/// Below this relative gap, the noise of doubles is as large as the margins.
const LEAST_GAP: f64 = 1e-11;

pub struct Ladder {
    /// Whether it goes straight for the bound that the aim needs.
    pub direct: bool,
    pub transposed: bool,
    /// The share by which the next rung lies above the best candidate.
    gap: f64,
    rung: Option<(Growth, Scale)>,
    last_vertices: usize,
    failures: u32,
    promotions: u32,
}

impl Ladder {
    pub fn new(direct: bool, transposed: bool) -> Self {
        Self { direct, transposed, gap: 0.25, rung: None, last_vertices: 0, failures: 0, promotions: 0 }
    }

    pub fn growth(&self) -> Option<&Growth> {
        self.rung.as_ref().map(|(growth, _)| growth)
    }

    /// `known` is the best upper bound so far. `Proved` is one rung, and the ladder goes on after it.
    pub fn advance(&mut self, context: &mut Context, known: f64, work: u64, spent: &mut u64) -> Step {
        let radius = context.candidates.radius();
        // A better candidate may have left the rung with too little room.
        let Some((mut growth, mut scale)) =
            self.rung.take().filter(|(growth, _)| growth.factor * radius < 1.0 - self.gap.min(0.5) / 8.0)
        else {
            *spent += 20_000 + 200 * context.doubles().image_cost();
            self.rung = self.next_bound(context, known).and_then(|bound| self.seed(context, bound));
            return if self.rung.is_some() { Step::Working } else { Step::Abandoned(Shortfall::Ties) };
        };
        let before = growth.work;
        let event = growth.advance(work, context.job.tools());
        *spent += growth.work - before + 1000;
        match event {
            Event::Drained => match self.conclude(context, &mut growth, &mut scale) {
                Some(step) => {
                    *spent += growth.work / 4;
                    return step;
                }
                None => self.promotions += 1,
            },
            Event::Grown | Event::Overflow => offer_subwords(context, self.transposed, &growth, &growth.suspects()),
            Event::Paused | Event::Crossed { .. } => {}
        }
        if event == Event::Overflow || self.promotions > 30 {
            return self.retreat();
        }
        if growth.body.count() > most_vertices(&growth) {
            return Step::Abandoned(Shortfall::TooLarge);
        }
        self.rung = Some((growth, scale));
        Step::Working
    }

    fn retreat(&mut self) -> Step {
        (self.failures, self.gap) = (self.failures + 1, self.gap * 2.0);
        if self.failures > 5 { Step::Abandoned(Shortfall::Ties) } else { Step::Working }
    }

    fn next_bound(&mut self, context: &Context, known: f64) -> Option<f64> {
        let (radius, target) = (context.candidates.radius(), context.target());
        let room = known / radius - 1.0;
        let bound = match target {
            _ if self.direct => target.filter(|&target| target < known)?,
            // With no useful candidate the bound is halved until growth reveals one.
            _ if room > 100.0 => Some(known / 2.0).filter(|&bound| bound > 1e-12)?,
            _ => radius * (1.0 + Some(self.gap.min(0.8 * room)).filter(|&gap| gap > LEAST_GAP)?),
        };
        (self.gap, self.promotions) = ((bound / radius - 1.0).min(1.0), 0);
        Some(bound)
    }

    fn seed(&self, context: &Context, bound: f64) -> Option<(Growth, Scale)> {
        let side = context.sides.get(self.transposed)?;
        let (doubles, tuning) = (&side.doubles, &context.job.settings.tuning);
        let upper = convert::rounded(&doubles.true_value(bound), (4.0 - self.gap.log10()) as usize, Round::Down);
        let factor = 1.0 / (Float::with_val(53, convert::value_of(&upper)) >> doubles.unit).to_f64();
        let (slack, stretch) = margins(doubles, bound, tuning.epsilon.min(self.gap / 50.0), self.failures.min(1));
        // Any stretch must leave the cycles some of the gap.
        let stretch = stretch.min((self.gap / 2.0).log2().floor().exp2());
        let list = &side.candidates(
            context
                .candidates
                .list()
                .iter()
                .take(8)
                .filter(|it| it.radius > context.candidates.radius() * (1.0 - self.gap.max(1e-6))),
        );
        let (space, pairs) =
            if self.gap < 1.0 { seed::eigenpairs(doubles, list, 0.0) } else { (seed::real_space(doubles), Vec::new()) };
        let plant = |_, _, x: &mut Vec<f64>| {
            let numbers;
            (numbers, *x) = extra::explicit(x, 15);
            Origin::Explicit(numbers)
        };
        let sizing = Sizing { crossings: Vec::new(), extra_size: tuning.extra_size };
        let planted =
            (!pairs.is_empty()).then(|| Seed::new(doubles, (space, factor), &pairs, (&sizing, tuning), plant));
        let grow = |seed| Growth::new(doubles, seed, slack.min(self.gap / 4.0), stretch);
        Some((planted.and_then(grow).or_else(|| grow(axes(doubles, factor)))?, Scale::Given(upper)))
    }

    /// None if some images had to become vertices.
    fn conclude(&mut self, context: &Context, growth: &mut Growth, scale: &mut Scale) -> Option<Step> {
        let side = context.sides.get(self.transposed)?;
        let solved = match draft(&side.family, growth, scale, self.failures.min(1)) {
            Draft::Tight(pairs) => {
                growth.promote(&pairs);
                return None;
            }
            Draft::Ready(polytope) => context.job.try_out(side.for_family(Proof::Polytope(polytope))).ok(),
            Draft::Failed => None,
        };
        let Some(solved) = solved else { return Some(self.retreat()) };
        let vertices = growth.body.count();
        self.gap *= match vertices as f64 / (self.last_vertices + 50) as f64 {
            _ if self.failures > 0 => 0.5,
            ..1.5 => 0.1,
            ..4.0 => 0.4,
            _ => 0.7,
        };
        self.last_vertices = vertices;
        Some(Step::Proved(solved))
    }
}

/// A seed that needs no eigenvector.
fn axes(doubles: &Doubles, factor: f64) -> Seed {
    let space = seed::real_space(doubles);
    let cone = space.hull == Hull::Cone;
    let vertex = |axis: usize| {
        let (numbers, x) = extra::explicit(&(0..space.n).map(|i| f64::from(cone || i == axis)).collect::<Vec<_>>(), 1);
        (Origin::Explicit(numbers), Source::Extra, x)
    };
    let vertices = (0..if cone { 1 } else { space.n }).map(vertex).collect();
    Seed {
        space,
        factor,
        vertices,
        closings: Vec::new(),
        planes: Vec::new(),
        projectors: Vec::new(),
        tied_roots: false,
    }
}
