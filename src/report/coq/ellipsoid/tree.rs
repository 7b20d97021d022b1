//! The tree of products, and Coq's check of a form on its leaves.

use super::{Form, Outcome};
use crate::exact::field::{Element, NumberField};
use crate::exact::linear::{Echelon, Field, transposed};
use crate::exact::matrix::ExactMatrix;
use crate::report::coq::balls::{Balls, diagonal, table};
use crate::report::coq::boxes::Boxes;
use crate::report::coq::rate::{Rate, bits_above_one, fixed};
use crate::report::coq::term::Term;
use crate::report::coq::{Evidence, Refusal};
use rayon::prelude::*;
use rug::{Float, Integer, Rational};

/// Leaves times the cube of the dimension. Coq takes about an hour for this many.
const MOST_WORK: usize = 200_000_000;
/// The least eigenvalue of the enclosed form is 2^this times its rounding, wherever that has spread to.
const ROOM_BITS: u32 = 80;

/// A complete prefix code, in dictionary order.
pub struct Code<'a> {
    rule: &'static str,
    words: Vec<Vec<usize>>,
    boxes: &'a Boxes,
    rate: &'a Rate<'a>,
}

impl<'a> Code<'a> {
    pub fn new(rule: &'static str, words: Vec<Vec<usize>>, boxes: &'a Boxes, rate: &'a Rate) -> Result<Self, Refusal> {
        if words.len().saturating_mul(boxes.n.pow(3)) > MOST_WORK {
            let reason = format!("Coq would take hours for its {} products of dimension {}", words.len(), boxes.n);
            return Err(Refusal::new(rule, reason));
        }
        Ok(Self { rule, words, boxes, rate })
    }

    /// With the same form at each node.
    pub fn with_one(&self, form: &Form) -> Outcome {
        self.with(&vec![form.clone(); self.boxes.nodes()])
    }

    pub fn with(&self, forms: &[Form]) -> Outcome {
        let refusal = || Refusal::new(self.rule, "Coq's enclosures would be too wide to show that its norm contracts");
        let forms = self.normalised(forms);
        let bits = self.bits_for(&forms).ok_or_else(refusal)?;
        let starts: Vec<Balls> = forms.iter().map(|form| self.enclosed(form, bits)).collect();
        // A little below the rate, as Coq's own enclosure of it is.
        let speed = self.rate.value.clone() - (self.rate.value.clone() >> (2 * ROOM_BITS));
        let divisor = speed.to_rational().ok_or_else(refusal)? * &self.boxes.denominator;
        let entering = self.boxes.edges_by(|edge| edge.to);
        let walk = Walk { code: self, forms: &forms, starts: &starts, divisor, entering };
        let tree = |node: usize| walk.children(node, &self.words, 0, &starts[node]);
        let trees = (0..forms.len()).map(tree).collect::<Option<Vec<Term>>>().ok_or_else(refusal)?;
        // A branch without leaves ends at a node that no edge enters.
        let depth = self.words.iter().map(Vec::len).max().unwrap_or(0) + forms.len();
        let (denominator, numerators) = Term::fraction_matrices(&forms);
        let arguments =
            [denominator, Term::list(numerators), Term::small(bits), Term::count(depth), Term::lines(trees)];
        let lost = forms.iter().flatten().flatten().map(|entry| self.rate.lost_bits(entry)).max().unwrap_or(0);
        // A tight leaf is enclosed without dividing by the powers of a small rate.
        let tight_depth = if self.rate.field().is_some() { depth as u32 } else { 0 };
        let shrinking = 2 * tight_depth * bits_above_one(&self.rate.value.clone().recip());
        Ok(Evidence { term: Term::new("Ellipsoid", arguments), bits: bits + lost + shrinking + ROOM_BITS })
    }

    /// With a greatest diagonal entry near 1.
    fn normalised(&self, forms: &[Form]) -> Vec<Form> {
        let n = self.boxes.n;
        let diagonals = forms.iter().flat_map(|form| (0..n).map(|i| &form[i][i]));
        let value = |entry: &Element| match self.rate.field() {
            Some(field) => field.value(entry),
            None => Float::with_val(53, entry.first().cloned().unwrap_or_default()),
        };
        let exponent = diagonals.filter_map(|entry| value(entry).get_exp()).max().unwrap_or(0);
        forms.iter().map(|form| table(n, |i, j| form[i][j].iter().map(|c| c.clone() >> exponent).collect())).collect()
    }

    fn enclosed(&self, form: &Form, bits: u32) -> Balls {
        let n = form.len();
        let values = self.rate.values(&form.concat(), bits + ROOM_BITS);
        Balls { centre: table(n, |i, j| fixed(&values[i * n + j], bits)), radius: table(n, |_, _| 2.into()) }
    }

    /// The bits after the point at which each form is definite with all the room that the longest product needs.
    fn bits_for(&self, forms: &[Form]) -> Option<u32> {
        /// log₂ of the form's condition number is sought among these.
        const CONDITION_BITS: [u32; 9] = [8, 16, 32, 64, 128, 256, 512, 1024, 2048];
        let widening = self.boxes.widening(&self.rate.value);
        let widest = self.words.iter().map(|word| word.iter().map(|&j| widening[j]).sum()).fold(0.0, f64::max);
        let room = ROOM_BITS + (2.0 * widest) as u32;
        let least = Balls::points(diagonal(self.boxes.n, &(Integer::from(1) << room)));
        let candidates = CONDITION_BITS.map(|condition| room + condition);
        candidates
            .into_iter()
            .find(|&bits| forms.iter().all(|form| self.enclosed(form, bits).minus(&least).is_definite()))
    }
}

struct Walk<'a> {
    code: &'a Code<'a>,
    forms: &'a [Form],
    starts: &'a [Balls],
    entering: Vec<Vec<usize>>,
    /// The rate times the family's denominator.
    divisor: Rational,
}

impl Walk<'_> {
    /// The words agree in their first `depth` letters. Those start at the node, and have pulled the form back.
    fn children(&self, node: usize, words: &[Vec<usize>], depth: usize, pulled: &Balls) -> Option<Term> {
        let boxes = self.code.boxes;
        let child = |&letter: &usize| {
            let words = &words[words.partition_point(|word| word[depth] < letter)..];
            let words = &words[..words.partition_point(|word| word[depth] == letter)];
            let from = boxes.edges[letter].from;
            let pulled = pulled.pulled(&boxes.matrices[letter], &self.divisor);
            match words.first().filter(|word| word.len() == depth + 1) {
                None => Some(Term::new("Node", [self.children(from, words, depth + 1, &pulled)?])),
                Some(_) if self.starts[from].minus(&pulled).is_definite() => Some(Term::name("Leaf")),
                Some(word) => self.tight_leaf(self.code.rate.field()?, word, &pulled),
            }
        };
        self.entering[node].par_iter().map(child).collect::<Option<Vec<Term>>>().map(Term::list)
    }

    /// The exact kernel of α^(2l)·Q − ΠᵀQΠ, if that form is definite once its kernel is lifted.
    fn tight_leaf(&self, field: &NumberField, word: &[usize], pulled: &Balls) -> Option<Term> {
        let Boxes { n, ref edges, .. } = *self.code.boxes;
        let first = edges[word[word.len() - 1]].from;
        let last = edges[word[0]].to;
        let transpose = ExactMatrix::product(&self.code.boxes.exact()?, word).transposed();
        let times_product = |form: &Form| form.iter().map(|row| field.apply(&transpose, row)).collect::<Form>();
        let square = field.power_of_generator(2 * word.len());
        let mut slack = Echelon::new(field, n);
        for (mut row, own) in
            times_product(&transposed(&times_product(&self.forms[last]))).into_iter().zip(&self.forms[first])
        {
            field.subtract_multiple(&mut row, &square, own);
            slack.insert(row);
        }
        let mut lifted = self.starts[first].minus(pulled);
        let mut kernel = Vec::new();
        for (k, vector) in slack.free_columns().zip(slack.kernel()) {
            lifted.centre[k][k] += &self.starts[first].centre[k][k];
            kernel.push(Term::pair(Term::count(k), Term::list(Term::fractions(&vector).1)));
        }
        lifted.is_definite().then(|| Term::new("TightLeaf", [Term::list(kernel)]))
    }
}
