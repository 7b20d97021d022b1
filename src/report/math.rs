//! Formulas, as a tree that LaTeX and HTML both render.

#[derive(Debug, Clone)]
pub enum Math {
    /// Decimal digits, perhaps with a point.
    Digits(String),
    /// Its LaTeX and its HTML. Both are fixed, so no outside text gets in this way.
    Symbol(&'static str, &'static str),
    /// A symbol with space around it, after which a line may break.
    Operator(&'static str, &'static str),
    Row(Vec<Math>),
    /// Factors side by side, between which a line may break.
    Factors(Vec<Math>),
    Fraction(Box<Math>, Box<Math>),
    Sqrt(Box<Math>),
    Power(Box<Math>, Box<Math>),
    Indexed(Box<Math>, Box<Math>),
    Parentheses(Box<Math>),
    Interval(Box<Math>, Box<Math>),
    Matrix(Vec<Vec<Math>>),
}

pub const EQUALS: Math = Math::Operator("=", "=");
pub const AT_MOST: Math = Math::Operator(r"\le ", "≤");
pub const AT_LEAST: Math = Math::Operator(r"\ge ", "≥");
pub const PLUS: Math = Math::Operator("+", "+");
pub const MINUS: Math = Math::Operator("-", "−");
pub const TIMES: Math = Math::Symbol(r"\cdot ", "·");
pub const NEGATIVE: Math = Math::Symbol("-", "−");

pub fn row<const N: usize>(parts: [Math; N]) -> Math {
    Math::Row(parts.into())
}

/// A number that is not negative.
pub fn digits(number: impl ToString) -> Math {
    Math::Digits(number.to_string())
}

impl Math {
    pub fn over(self, denominator: Self) -> Self {
        Self::Fraction(self.into(), denominator.into())
    }

    pub fn power(self, exponent: Self) -> Self {
        Self::Power(self.into(), exponent.into())
    }

    /// Leaves out an exponent of 1.
    pub fn repeated(self, times: usize) -> Self {
        if times == 1 { self } else { self.power(digits(times)) }
    }

    /// To the power 1/degree.
    pub fn root(self, degree: usize) -> Self {
        if degree == 1 { self } else { self.power(row([digits(1), Self::Symbol("/", "/"), digits(degree)])) }
    }

    pub fn indexed(self, index: impl ToString) -> Self {
        Self::Indexed(self.into(), digits(index).into())
    }

    pub fn parenthesised(self) -> Self {
        Self::Parentheses(self.into())
    }

    /// A generous estimate, in widths of a digit.
    pub fn width(&self) -> usize {
        match self {
            Self::Digits(text) => text.len(),
            Self::Symbol(_, html) => {
                if html.starts_with('<') {
                    2
                } else {
                    html.chars().count() + 1
                }
            }
            Self::Operator(..) => 3,
            Self::Row(parts) | Self::Factors(parts) => parts.iter().map(Self::width).sum(),
            Self::Fraction(a, b) => a.width().max(b.width()) + 1,
            Self::Sqrt(inner) | Self::Parentheses(inner) => inner.width() + 2,
            Self::Power(a, b) | Self::Indexed(a, b) => a.width() + b.width(),
            Self::Interval(a, b) => a.width() + b.width() + 3,
            Self::Matrix(rows) => {
                let column = |k: usize| rows.iter().map(|row| row[k].width()).max().unwrap_or(0) + 2;
                (0..rows.len()).map(column).sum::<usize>() + 2
            }
        }
    }
}
