//! Hexadecimal numbers, as programmers and as datasheets write them.

/// A number that was typed as `0xA8`, `A8H` or `A8`, in any letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hex {
    /// The number.
    pub value: u32,
    /// How many digits it has, less the zero that assemblers put before a letter, as in `0A8H`.
    pub digits: usize,
}

impl Hex {
    /// For where every number is hexadecimal, so that `0x` and `H` may be left out.
    pub fn parse(text: &str) -> Option<Self> {
        Self::marked(text).or_else(|| Self::of_digits(text.trim()))
    }

    /// For where a number without `0x` or `H` is decimal.
    pub fn marked(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            return Self::of_digits(digits);
        }
        let digits = text.strip_suffix(['h', 'H'])?;
        let is_padded = digits.len() % 2 == 1 && matches!(digits.as_bytes(), [b'0', b'A'..=b'F' | b'a'..=b'f', ..]);
        Self::of_digits(&digits[usize::from(is_padded)..])
    }

    fn of_digits(digits: &str) -> Option<Self> {
        let value = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        Some(Self { value, digits: digits.len() })
    }

    /// The number, if a `T` holds it.
    pub fn fit<T: TryFrom<u32>>(self) -> Option<T> {
        self.value.try_into().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_the_same_number() {
        for text in ["0xA8", "0Xa8", "A8H", "a8h", "0A8H", " A8H\u{A0}", "A8"] {
            assert_eq!(Hex::parse(text), Some(Hex { value: 168, digits: 2 }), "{text}");
        }
        assert_eq!(Hex::parse("0A00H"), Some(Hex { value: 2560, digits: 4 }));
        assert_eq!(Hex::marked("10"), None);
        for text in ["", "h", "0x", "+A8", "0x+A8", "-1H", "0xA8H", "A 8", "100000000H", "é"] {
            assert_eq!(Hex::parse(text), None, "{text}");
        }
    }
}
