//! The search on one family, as seen from outside. An attempt that derives another family starts one of its own.

use super::aim::{Aim, Bounds};
use super::report::Obstacle;
use crate::control::Control;
use crate::deadline::Deadline;
use crate::settings::Settings;
use crate::work::Work;
use jsr_verify::Family;
use jsr_verify::lemma::Lemma;
use rug::Float;

/// A family to be solved.
#[derive(Clone)]
pub struct Task {
    pub family: Family,
    /// The caller's candidates, as products of matrices.
    pub hints: Vec<Vec<usize>>,
    /// Whether its blocks are already as small as a basis over the field of its entries can make them.
    pub triangularised: bool,
    /// How often its basis has been changed for a better-conditioned one.
    pub conditionings: u32,
    /// Whether its basis has been fitted to the slow modes.
    pub fits_slow_modes: bool,
}

impl Task {
    pub fn new(family: Family, hints: Vec<Vec<usize>>) -> Self {
        Self { family, hints, triangularised: false, conditionings: 0, fits_slow_modes: false }
    }

    /// The same task for a family derived from this one.
    pub fn on(&self, family: &Family) -> Self {
        Self { family: family.clone(), ..self.clone() }
    }
}

/// What is the same for every family and block of a run.
#[derive(Clone)]
pub struct Tools<'a> {
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub deadline: Deadline,
    /// For an attempt that derives another family. It is passed in, since the schedule depends on the attempts.
    pub start_solver: fn(Task, &Tools) -> Box<dyn Solver>,
}

/// A search that can be stopped after any step. Its steps do not depend on when that will be, so a longer run passes
/// through the same bounds as a shorter one.
pub trait Solver {
    /// Gives one attempt a turn, and returns its work. None if no attempt is left.
    fn step(&mut self, aim: &Aim, tools: &Tools) -> Option<Work>;

    /// Certifies the best candidate's radius if that is still to do, as far as the deadline allows.
    fn catch_up(&mut self, aim: &Aim, tools: &Tools);

    fn bounds(&self) -> Bounds;

    /// The proof of those bounds.
    fn lemma(&mut self) -> jsr_verify::Result<Lemma>;

    /// The best product so far, and its uncertified radius. None before the first search.
    fn best_candidate(&self) -> Option<(Vec<usize>, Float)>;

    /// Why there will be no exact value, once no attempt at one is left.
    fn obstacle(&self) -> Option<Obstacle>;
}
