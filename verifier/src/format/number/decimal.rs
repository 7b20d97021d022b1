//! Plain decimals, and the spelling of the numbers that fit a machine word.

/// digits/10^places.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub digits: i64,
    pub places: u8,
}

impl Decimal {
    pub(crate) const LONGEST: usize = 64;

    /// Reads exactly the spellings that `spell` writes.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        let point = unsigned.iter().position(|&byte| byte == b'.').unwrap_or(unsigned.len());
        if point == 0 || (point > 1 && unsigned[0] == b'0') || point + 1 == unsigned.len() || text.len() > Self::LONGEST
        {
            return None;
        }
        let fraction = unsigned.get(point + 1..).unwrap_or_default();
        let append = |value: i64, byte: &u8| value.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into());
        let size = unsigned[..point].iter().chain(fraction).try_fold(0, append)?;
        let negative = unsigned.len() < text.len();
        let places = u8::try_from(fraction.len()).ok()?;
        (size != 0 || !negative).then_some(Self { digits: if negative { -size } else { size }, places })
    }

    pub(super) fn spell<T>(self, use_text: impl FnOnce(&str) -> T) -> T {
        let mut spelling = Spelling::new();
        spelling.prepend_decimal(self);
        use_text(spelling.text())
    }
}

/// Passes on the text of digits/2^places.
pub(super) fn spell_binary<T>(digits: i64, places: u8, use_text: impl FnOnce(&str) -> T) -> T {
    let mut spelling = Spelling::new();
    spelling.prepend_decimal(Decimal { digits: places.into(), places: 0 });
    b"/2^".iter().rev().for_each(|&byte| spelling.prepend(byte));
    spelling.prepend_decimal(Decimal { digits, places: 0 });
    use_text(spelling.text())
}

/// The text of a short number, written from the right.
struct Spelling {
    /// Room for a sign, a point and the most places.
    buffer: [u8; 260],
    start: usize,
}

impl Spelling {
    fn new() -> Self {
        Self { buffer: [b'0'; 260], start: 260 }
    }

    fn prepend(&mut self, byte: u8) {
        self.start -= 1;
        self.buffer[self.start] = byte;
    }

    fn prepend_last_figure(&mut self, rest: &mut u64) {
        self.prepend(b'0' + (*rest % 10) as u8);
        *rest /= 10;
    }

    fn prepend_decimal(&mut self, Decimal { digits, places }: Decimal) {
        let mut rest = digits.unsigned_abs();
        if places > 0 {
            (0..places).for_each(|_| self.prepend_last_figure(&mut rest));
            self.prepend(b'.');
        }
        self.prepend_last_figure(&mut rest);
        while rest > 0 {
            self.prepend_last_figure(&mut rest);
        }
        if digits < 0 {
            self.prepend(b'-');
        }
    }

    fn text(&self) -> &str {
        str::from_utf8(&self.buffer[self.start..]).unwrap_or_default()
    }
}
