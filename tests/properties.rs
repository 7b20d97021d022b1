//! Seeded families, against brute force and against equivalent families.

mod support;

use jsr_prove::Settings;
use jsr_verify::Verdict;
use nalgebra::DMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use support::*;

type Matrices = Vec<DMatrix<f64>>;

/// Integer matrices, each entry over this denominator.
fn text(matrices: &Matrices, denominator: u32) -> String {
    let rows = |matrix: &DMatrix<f64>| -> Vec<Vec<String>> {
        matrix.row_iter().map(|row| row.iter().map(|x| format!("{}/{denominator}", *x as i64)).collect()).collect()
    };
    serde_json::to_string(&matrices.iter().map(rows).collect::<Vec<_>>()).unwrap()
}

fn solve(matrices: &Matrices, denominator: u32) -> Verdict {
    let mut settings = Settings::default();
    settings.time_limit = std::time::Duration::from_secs(5);
    prove(&problem(&text(matrices, denominator)), &settings).0
}

fn draw(random: &mut ChaCha8Rng) -> Matrices {
    let (d, count, top) =
        (random.random_range(1..=4), random.random_range(1..=3), [1, 2, 50][random.random_range(0..3)]);
    let least = if random.random() { 0 } else { -top };
    (0..count).map(|_| DMatrix::from_fn(d, d, |_, _| f64::from(random.random_range(least..=top)))).collect()
}

/// Traces and norms of all the products up to length 7 bound the JSR from either side.
fn assert_meets_brute_force(verdict: &Verdict, matrices: &Matrices) {
    let ([lower, upper], d, mut level) = (bounds(verdict), matrices[0].nrows(), matrices.clone());
    for length in 1..=7 {
        let most = |size: &dyn Fn(&DMatrix<f64>) -> f64| {
            level.iter().map(size).fold(0.0, f64::max).powf(1.0 / f64::from(length))
        };
        let from_below = most(&|product| (product.pow(4).trace().abs() / d as f64).powf(0.25));
        assert!(
            from_below <= upper * (1.0 + 1e-9) && lower <= most(&DMatrix::norm) * (1.0 + 1e-9),
            "length {length}\n{verdict}"
        );
        level = level.iter().flat_map(|product| matrices.iter().map(move |matrix| matrix * product)).collect();
    }
}

#[test]
fn every_pair_of_binary_matrices_of_size_two_is_exact() {
    for code in 0..256u32 {
        let pair =
            [0, 4].map(|start| DMatrix::from_fn(2, 2, |i, k| f64::from(code >> (start + 2 * i + k) & 1))).to_vec();
        assert_meets_brute_force(&exact(&problem(&text(&pair, 1))), &pair);
    }
}

#[test]
fn certified_intervals_meet_the_brute_force_bounds() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..150 {
        let matrices = draw(&mut random);
        assert_meets_brute_force(&solve(&matrices, 1), &matrices);
    }
}

#[test]
fn equivalent_families_have_the_same_value() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..50 {
        let matrices = draw(&mut random);
        let (d, verdict) = (matrices[0].nrows(), solve(&matrices, 1));
        let [lower, upper] = bounds(&verdict);
        assert!(upper - lower <= 1e-8 * upper, "{verdict}");
        let shear =
            DMatrix::from_fn(
                d,
                d,
                |i, k| if i < k { f64::from(random.random_range(-3..=3)) } else { f64::from(i == k) },
            );
        let basis = &shear * shear.transpose();
        let inverse = basis.clone().try_inverse().unwrap().map(f64::round);
        let mapped = |change: &dyn Fn(&DMatrix<f64>) -> DMatrix<f64>| matrices.iter().map(change).collect::<Matrices>();
        for (other, denominator, factor) in [
            (mapped(&|matrix| matrix * -3.0), 7, 3.0 / 7.0),
            (mapped(&DMatrix::transpose), 1, 1.0),
            (matrices.iter().rev().cloned().collect(), 1, 1.0),
            (mapped(&|matrix| &inverse * matrix * &basis), 1, 1.0),
        ] {
            let other = solve(&other, denominator);
            let [own_lower, own_upper] = bounds(&other).map(|bound| bound / factor);
            assert!(own_lower <= upper * (1.0 + 1e-14) && lower <= own_upper * (1.0 + 1e-14), "{verdict}\n{other}");
            assert!(own_upper - own_lower <= 1e-8 * upper, "{other}");
        }
    }
}

#[test]
fn a_single_matrix_has_its_spectral_radius() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for d in 1..=9 {
        let matrix = DMatrix::from_fn(d, d, |_, _| f64::from(random.random_range(-99..=99)));
        assert_encloses(&solve(&vec![matrix.clone()], 1), matrix.complex_eigenvalues().map(|value| value.norm()).max());
    }
}
