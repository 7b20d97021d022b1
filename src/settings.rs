//! What is asked of the prover, and the constants of its heuristics.

use crate::norm::Backend;
use rug::Rational;
use std::time::Duration;

pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(120);

/// What a run should prove.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Goal {
    /// The JSR itself.
    #[default]
    Exact,
    /// Bounds with lower/upper at least this δ.
    Accuracy(Rational),
    /// Whether the JSR is below this number.
    Below(Rational),
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Settings {
    pub goal: Goal,
    pub time_limit: Duration,
    /// Words to start from, with matrices counted from 1 and the leftmost factor first.
    pub candidates: Vec<Vec<usize>>,
    pub backend: Backend,
    pub tuning: Tuning,
}

impl Default for Settings {
    fn default() -> Self {
        let (goal, backend, tuning) = Default::default();
        Self { goal, time_limit: DEFAULT_TIME_LIMIT, candidates: Vec::new(), backend, tuning }
    }
}

fn share(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|&x: &f64| x > 0.0 && x < 1.0).ok_or_else(|| "expected a number between 0 and 1".into())
}

/// The constants of the invariant polytope algorithm. None of them can affect soundness.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Heuristics (the defaults need no tuning)", about = None, long_about = None)]
#[non_exhaustive]
pub struct Tuning {
    /// The slack ε: a point with a norm above 1 − ε is not inside
    #[arg(long, hide_short_help = true, value_parser = share, default_value_t = Tuning::DEFAULT.epsilon)]
    pub epsilon: f64,
    /// τ: a product within this share of the best radius is a nearly-s.m.p.
    #[arg(long, hide_short_help = true, value_parser = share, default_value_t = Tuning::DEFAULT.nearly)]
    pub nearly: f64,
    /// B_nearly: the share of what balancing allows that a nearly-s.m.p.'s root may take
    #[arg(long, hide_short_help = true, value_parser = share, default_value_t = Tuning::DEFAULT.nearly_size)]
    pub nearly_size: f64,
    /// T: an axis gets no extra vertex if the roots have this share of their extent along it
    #[arg(long, hide_short_help = true, value_parser = share, default_value_t = Tuning::DEFAULT.extra_threshold)]
    pub extra_threshold: f64,
    /// B_extra: the share of what balancing allows that an extra vertex takes
    #[arg(long, hide_short_help = true, value_parser = share, default_value_t = Tuning::DEFAULT.extra_size)]
    pub extra_size: f64,
    /// The images placed in one round, as a share of the number of vertices
    #[arg(long, hide_short_help = true, value_parser = share, default_value_t = Tuning::DEFAULT.selection)]
    pub selection: f64,
    /// Let the modified Gripenberg algorithm keep random products, from this seed
    #[arg(long, hide_short_help = true, value_name = "SEED")]
    pub random_search: Option<u64>,
}

impl Tuning {
    const DEFAULT: Self = Self {
        epsilon: 1e-9,
        nearly: 0.9999,
        nearly_size: 0.999,
        extra_threshold: 0.7,
        extra_size: 0.55,
        selection: 0.04,
        random_search: None,
    };
}

impl Default for Tuning {
    fn default() -> Self {
        Self::DEFAULT
    }
}
