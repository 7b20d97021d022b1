//! Each operation contains the exact result, on seeded random input at random precisions.

mod ball;
mod decimal;
mod digits;
mod dyadic;
mod elementary;
mod expression;
mod field;
mod interval;
mod polynomial;
