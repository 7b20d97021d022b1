//! Proofs that are checked in parts and put together.

use crate::common::draft::{Draft, diagonal, rational, scalars};
use crate::common::files::{normal, zero_matrices};
use crate::common::frozen::{names, text};
use jsr_verify::format::v2::Proof;
use jsr_verify::format::{Index, Lower, Matrices, Number, Powers};
use jsr_verify::lemma::{Lemma, LowerBound, Reduction, Stop};
use jsr_verify::{Checked, Condition, Error, Family, Limit, Limits, Meter, Result};
use serde_json::{Value, json};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const NEVER: &Stop = &Stop::never();

fn family(matrices: Value) -> Family {
    let Matrices { matrices } = serde_json::from_value(json!({"matrices": matrices})).unwrap();
    Family::new(matrices, &Meter::trusting()).unwrap()
}

fn column_sums(family: &Family) -> Lemma {
    Lemma::check(family, Proof::ColumnSums, NEVER).unwrap()
}

fn trace(squarings: u32) -> Lower {
    Lower::Trace { powers: Powers { precision: 64, squarings, traces: 1 }, product: vec![Index(1)] }
}

/// Checks each rule of the proof by itself.
fn in_parts(family: &Family, proof: Proof, stop: &Stop) -> Result<Lemma> {
    let (reduction, proofs) = match proof {
        Proof::Subfamily { fates, proof } => (Reduction::subfamily(family, fates, stop)?, vec![*proof]),
        Proof::Transpose(proof) => (Reduction::transpose(family, stop)?, vec![*proof]),
        Proof::Rescale { exponents, proof } => (Reduction::rescale(family, exponents, stop)?, vec![*proof]),
        Proof::Basis { inverse, matrix, proof } => (Reduction::basis(family, matrix, inverse, stop)?, vec![*proof]),
        Proof::ApproximateBasis { change, proof } => {
            (Reduction::approximate_basis(family, *change, stop)?, vec![*proof])
        }
        Proof::AlgebraicBasis { change, proof } => (Reduction::algebraic_basis(family, *change, stop)?, vec![*proof]),
        Proof::Blocks(blocks) => {
            let (coordinates, proofs) = blocks.into_iter().map(|block| (block.coordinates, block.proof)).unzip();
            (Reduction::blocks(family, coordinates, stop)?, proofs)
        }
        Proof::Components { proofs, ranks } => (Reduction::components(family, ranks, stop)?, proofs),
        Proof::Lower { evidence, proof } => {
            return in_parts(family, *proof, stop)?.with_lower_bound(&LowerBound::check(family, evidence, stop)?);
        }
        single => return Lemma::check(family, single, stop),
    };
    let lemmas = reduction.families().iter().zip(proofs).map(|(family, proof)| in_parts(family, proof, stop));
    reduction.conclude(&lemmas.collect::<Result<Vec<_>>>()?)
}

fn sealed(lemma: &Lemma) -> Vec<u8> {
    Checked::from_lemma(lemma, None).unwrap().seal(None).unwrap().to_bytes()
}

#[track_caller]
fn assert_over<T: std::fmt::Debug>(outcome: Result<T>, expected: Limit) {
    assert!(matches!(outcome, Err(Error::Limit { limit, .. }) if limit == expected), "{outcome:?}");
}

#[test]
fn parts_give_the_same_certificate_as_the_whole() {
    for name in names() {
        let (verdict, proof) = jsr_verify::open_v2(text(&name).as_bytes(), &Limits::DEFAULT).unwrap();
        let polynomial = verdict.theorem.polynomial.as_deref();
        let expected = Draft::frozen(&name).check().unwrap().seal(polynomial).unwrap();
        for lemma in [in_parts(&verdict.family, proof.clone(), NEVER), Lemma::check(&verdict.family, proof, NEVER)] {
            let construction = serde_json::from_value(Draft::frozen(&name).0["construction"].take()).unwrap();
            let checked = Checked::from_lemma_v2(&lemma.unwrap(), construction).unwrap();
            let certificate = checked.seal(polynomial).unwrap();
            assert_eq!(certificate.to_bytes(), expected.to_bytes(), "{name}");
            let read = jsr_verify::verify(&certificate.to_bytes(), &Limits::DEFAULT).unwrap();
            assert_eq!(certificate.verdict().to_json(), read.to_json(), "{name}");
            assert_eq!(certificate.verdict().to_string(), read.to_string(), "{name}");
        }
    }
}

#[test]
fn parts_about_another_family_are_refused() {
    let condition = |outcome: Result<Lemma>| match outcome {
        Err(Error::Invalid { condition, .. }) => condition,
        other => panic!("{other:?}"),
    };
    let whole = family(json!([diagonal("1", "2"), diagonal("3", "1")]));
    let blocks = Reduction::blocks(&whole, vec![vec![Index(1)], vec![Index(2)]], NEVER).unwrap();
    let [first, second] = [0, 1].map(|k| column_sums(&blocks.families()[k]));
    assert_eq!(blocks.conclude(&[first.clone(), second.clone()]).unwrap().finding().cap, first.finding().cap);
    assert_eq!(condition(blocks.conclude(&[second.clone(), second.clone()])), Condition::SameFamily);
    assert_eq!(condition(blocks.conclude(&[second.clone(), first.clone()])), Condition::SameFamily);
    assert_eq!(condition(blocks.conclude(std::slice::from_ref(&first))), Condition::Shape);
    assert_eq!(condition(blocks.conclude(&[first.clone(), second.clone(), second])), Condition::Shape);

    let bound = LowerBound::check(&whole, trace(0), NEVER).unwrap();
    assert!(rational("1.49") < bound.value() && bound.value() <= rational("1.5"));
    assert_eq!(condition(first.with_lower_bound(&bound)), Condition::SameFamily);
    let fewer = Family::new(whole.tables()[..1].to_vec(), &Meter::trusting()).unwrap();
    assert_eq!(condition(column_sums(&fewer).with_lower_bound(&bound)), Condition::SameFamily);
}

#[test]
fn a_false_construction_is_refused() {
    let construction = serde_json::from_value(json!({"capacity": {"patterns": ["++"]}})).unwrap();
    let outcome = Checked::from_lemma(&column_sums(&family(scalars(&["1"]))), Some(&construction));
    assert!(matches!(outcome, Err(Error::Invalid { condition: Condition::Capacity, .. })));
}

#[test]
fn the_last_lemma_within_the_limits_gives_a_valid_certificate() {
    // Each lower bound nests the proof deeper. With many squarings, the work runs out first.
    for (matrices, squarings, limit) in
        [(scalars(&["1"]), 0, Limit::Nesting), (zero_matrices(1, 40), 2000, Limit::Work)]
    {
        let family = family(matrices);
        let bound = LowerBound::check(&family, trace(squarings), NEVER).unwrap();
        let lemmas = std::iter::successors(Some(column_sums(&family)), |lemma| lemma.with_lower_bound(&bound).ok());
        let last = lemmas.take(100).last().unwrap();
        assert_over(last.with_lower_bound(&bound), limit);
        assert!(last.finding().products.len() > 1);
        jsr_verify::verify(&sealed(&last), &Limits::DEFAULT).unwrap();
    }
    assert_over(LowerBound::check(&family(zero_matrices(1, 100)), trace(2000), NEVER), Limit::Work);
}

#[test]
fn blanks_earn_a_lemma_no_more_work_than_its_certificate() {
    let check = |in_family: &str, in_proof: &str| {
        let padded = |padding: &str| format!("0{}", padding.repeat(100_000));
        let family = family(json!([{"entries": [[1, 1, padded(in_family)]], "size": 100}]));
        let vector = [vec![padded(in_proof)], vec!["1".into(); 99]].concat();
        let evidence = json!({"positive": {"precision": 64, "product": [1], "vector": vector}});
        let proof = json!({"lower": {"evidence": evidence, "proof": normal(64, 10_000)}});
        Lemma::check(&family, serde_json::from_value::<Proof>(proof).unwrap(), NEVER).map(drop)
    };
    assert_eq!([check("+0", ""), check("", "+0")], [Ok(()), Ok(())]);
    assert_over(check("  ", ""), Limit::Work);
    assert_over(check("", "  "), Limit::Work);
}

#[test]
fn a_family_that_needs_raised_limits_gives_no_lemma() {
    let table = jsr_verify::format::Table::from_rows([vec![Number::from_text("0e6000")]]);
    let raised = Meter::new(&Limits { max_exponent: 6000, ..Limits::DEFAULT }, 0);
    let family = Family::new(vec![Arc::new(table)], &raised).unwrap();
    assert_over(Reduction::transpose(&family, NEVER), Limit::Exponent);
}

#[test]
fn a_check_that_is_stopped_at_any_point_gives_no_verdict() {
    for name in names() {
        let (verdict, proof) = jsr_verify::open_v2(text(&name).as_bytes(), &Limits::DEFAULT).unwrap();
        for allowed in [0, 1, 2, 3, 5, 8, 13, 21, 34] {
            let asked = Arc::new(AtomicUsize::new(0));
            let counter = asked.clone();
            let outcome =
                in_parts(&verdict.family, proof.clone(), &Stop::when(move || counter.fetch_add(1, Relaxed) >= allowed));
            let stopped = asked.load(Relaxed) > allowed;
            assert_eq!(outcome.is_err(), stopped, "{name}");
            assert!(!matches!(outcome, Err(Error::Invalid { .. })), "{name}");
            assert!(stopped || allowed > 0);
        }
    }
}
