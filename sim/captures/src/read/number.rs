//! Times and rates as they are printed. Times are exact: a float would lose the nanoseconds of a long capture.

/// The power of ten that turns seconds into picoseconds.
pub(super) const SECONDS: i32 = 12;

/// A time in picoseconds, and the worth of its last digit as a power of ten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Printed {
    pub value: i128,
    pub last_digit: i32,
}

#[inline]
pub(super) fn whole(digits: &[u8]) -> Option<u64> {
    let add = |sum: u64, digit: &u8| {
        digit.is_ascii_digit().then_some(())?;
        sum.checked_mul(10)?.checked_add(u64::from(digit - b'0'))
    };
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty())
}

/// Such as `-0.25`, `0,25` or `2.5E-01`, times ten to the power of `scale`, rounded.
#[inline]
pub(super) fn decimal(text: &[u8], scale: i32) -> Option<Printed> {
    let (negative, text) = signed(text);
    let (mut digits, mut count, mut places, mut exponent) = (0_i128, 0, None, 0);
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if count < 36 => {
                (digits, count) = (digits * 10 + i128::from(byte - b'0'), count + 1);
                places = places.map(|places: i32| places + 1);
            }
            b'.' | b',' if places.is_none() => places = Some(0),
            b'e' | b'E' => {
                let (negative, size) = signed(&text[index + 1..]);
                exponent = i32::from(u8::try_from(whole(size)?).ok()?) * if negative { -1 } else { 1 };
                break;
            }
            _ => return None,
        }
    }
    let last_digit = scale + exponent - places.unwrap_or(0);
    let factor = 10_i128.checked_pow(last_digit.unsigned_abs());
    let size = match factor {
        _ if last_digit >= 0 => digits.checked_mul(factor?).filter(|&size| size < 1 << 100)?,
        Some(divisor) => (digits + divisor / 2) / divisor,
        None => 0,
    };
    (count > 0).then_some(Printed { value: if negative { -size } else { size }, last_digit })
}

#[inline]
fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text {
        // The second is U+2212, the minus sign of some locales.
        [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// ISO 8601, such as `2026-09-22T08:20:18.204048396+00:00`, from a fixed day long ago.
pub(super) fn timestamp(text: &[u8]) -> Option<Printed> {
    let (date, rest) = text.split_at_checked(17)?;
    let [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b't' | b' ', _, _, b':', _, _, b':'] = date else { return None };
    let field = |at: usize, digits: usize, most: u64| whole(&date[at..at + digits]).filter(|&value| value <= most);
    let (year, month, day) = (field(0, 4, 9999)?, field(5, 2, 12)?, field(8, 2, 31)?);
    // Years that begin in March have their leap day last.
    let (year, month) = if month < 3 { (year + 399, month + 9) } else { (year + 400, month - 3) };
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let minutes = (days * 24 + field(11, 2, 23)?) * 60 + field(14, 2, 59)?;

    let (seconds, zone) = rest.split_at(rest.iter().position(|byte| b"Zz+-".contains(byte)).unwrap_or(rest.len()));
    let ahead = match signed(zone) {
        (_, [] | b"Z" | b"z") => 0,
        (negative, [h1, h2, b':', m1, m2] | [h1, h2, m1, m2]) => {
            i128::from(whole(&[*h1, *h2])? * 60 + whole(&[*m1, *m2])?) * if negative { -1 } else { 1 }
        }
        _ => return None,
    };
    let seconds = decimal(seconds.trim_ascii(), SECONDS)?;
    Some(Printed { value: seconds.value + (i128::from(minutes) - ahead) * 60 * 10_i128.pow(12), ..seconds })
}

/// Reads a sample rate such as `24 MHz`, `24m`, `500 MS/s` or `1e6`, in hertz, from 1 Hz to 1 THz.
pub fn parse_rate(text: &str) -> Option<u64> {
    let text = text.to_lowercase().replace([' ', '_'], "");
    let text = ["hz", "sa/s", "s/s", "sps"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let prefixed = |(prefix, scale)| Some((text.strip_suffix(prefix)?, scale));
    let (number, scale) = [('k', 3), ('m', 6), ('g', 9), ('t', 12)].into_iter().find_map(prefixed).unwrap_or((text, 0));
    u64::try_from(decimal(number.as_bytes(), scale)?.value).ok().filter(|hz| (1..=crate::SECOND_PS).contains(hz))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_keeps_every_digit_in_any_spelling() {
        let ps = |text: &str| decimal(text.as_bytes(), SECONDS).map(|time| time.value);
        for text in ["-0.0000125", "-0,000012500000000", "-1.25E-05", "−12.5e-6", "-.000012499999999999999"] {
            assert_eq!(ps(text), Some(-12_500_000), "{text}");
        }
        assert_eq!(ps("1790000000.000000001"), Some(1_790_000_000_000_000_001_000));
        for text in ["", ".", "1.2.3", "1e", "1e999", "nan", "1 s"] {
            assert_eq!(ps(text), None, "{text}");
        }
    }

    #[test]
    fn timestamps_count_across_leap_days_and_zones() {
        let ps = |text: &str| timestamp(text.as_bytes()).unwrap().value;
        assert_eq!(ps("2024-03-01T05:30:00.000000001+05:30") - ps("2024-02-29 23:59:59Z"), 1_000_000_001_000);
        // `date -u -d 2026-09-22T08:20:18 +%s`
        assert_eq!(ps("2026-09-22T08:20:18") - ps("1969-12-31T19:00:00-0500"), 1_790_065_218 * 10_i128.pow(12));
    }

    #[test]
    fn a_rate_may_have_any_usual_unit() {
        for text in ["12500000", "12.5 MHz", "12,5 MHz", "12500k", "12.5MS/s", "1.25e7"] {
            assert_eq!(parse_rate(text), Some(12_500_000), "{text}");
        }
        assert_eq!(["0", "-1", "fast", "2 THz"].map(parse_rate), [None; 4]);
    }
}
