use crate::common::random::cases;
use jsr_verify::arithmetic::digits::{Digits, Sum, split, split_word};
use num_bigint::BigInt;
use num_traits::Signed;

#[track_caller]
fn assert_holds(digits: &Digits, values: &[BigInt]) {
    assert_eq!((0..digits.length()).map(|i| digits.entry(i)).collect::<Vec<_>>(), values);
    assert_eq!(digits.norm(), values.iter().map(Signed::abs).sum());
    assert_eq!(digits.positive_norm(), values.iter().filter(|x| x.is_positive()).sum());
    let bound = BigInt::from(1) << digits.bits();
    assert!(values.iter().all(|x| -&bound <= *x && *x < bound));
}

#[test]
fn integers_are_kept_and_shifted_exactly() {
    cases(1000, |random| {
        let (len, bits) = (random.within(0..6), random.within(0..300u64));
        let values = random.list(len, |it| it.integer(230));
        let digits = Digits::from_integers(&values);
        assert_holds(&digits, &values);
        for bits in [bits, bits / 56 * 56] {
            assert_holds(&digits.shifted_down(bits), &values.iter().map(|x| x >> bits).collect::<Vec<_>>());
        }
    });
}

#[test]
fn extreme_words_are_kept() {
    for word in [i128::MIN, i128::MAX, -1, -(1 << 56), -(1 << 56) - 1, 1 << 56, -(1 << 112)] {
        assert_holds(&Digits::from_words(&[word, 0]), &[word.into(), 0.into()]);
    }
    for word in [i64::MIN, i64::MAX, -1, -(1 << 56)] {
        let [low, high] = split_word(word).map(i128::from);
        assert_eq!(low + (high << 56), word.into());
    }
}

#[test]
fn combinations_of_dense_and_sparse_columns_are_exact() {
    cases(500, |random| {
        let (mut sum, mut expected) = (Sum::new(5), vec![BigInt::ZERO; 5]);
        for _ in 0..random.within(0..6) {
            let dense = random.coin();
            let rows: Vec<u32> = (0..5).filter(|_| dense || random.coin()).collect();
            let (scalar, column) = (random.integer(170), random.list(rows.len(), |it| it.integer(170)));
            sum.add(split(&scalar).into_iter(), &Digits::from_integers(&column), (!dense).then_some(&rows));
            rows.iter().zip(&column).for_each(|(&row, x)| expected[row as usize] += x * &scalar);
        }
        assert_holds(&sum.finish(), &expected);
    });
}

#[test]
fn the_largest_products_do_not_overflow_however_many() {
    let count = 5 << 14;
    for bits in [56, 112] {
        let edge: BigInt = BigInt::from(1) << bits;
        let values = [-&edge, &edge - 1];
        let column = Digits::from_integers(&values);
        for (index, scalar) in values.iter().enumerate() {
            let mut sum = Sum::new(2);
            (0..count).for_each(|_| sum.add(column.digits_of(index), &column, None));
            assert_holds(&sum.finish(), &values.each_ref().map(|x| x * scalar * count));
        }
    }
}
