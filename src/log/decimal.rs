//! Decimal times, converted to ticks and back without floating point.

use core::fmt;

use crate::monitor::time::Time;

/// The most ticks in a time: small enough that a deadline can be added.
const MOST: u128 = 1 << 120;

/// So many digits fit 64 bits, and stay below [`MOST`] at any resolution.
pub(super) const SHORT_DIGITS: usize = 18;

/// An exponent past this is refused, which bounds the work.
const MOST_EXPONENT: u16 = 400;

/// The digits that are displayed after the point.
const SHOWN_DIGITS: usize = 20;

/// Reads `12`, `1.25` or `3e-2`, rounded outward if it falls between ticks. `None` if the text is
/// anything else, or too large.
#[inline]
pub(super) fn parse(text: &[u8], ticks_per_unit: u64) -> Option<Time> {
    let (units, digits) = leading_digits(&text[..text.len().min(SHORT_DIGITS)]);
    if digits > 0 && digits == text.len() {
        return Some(whole(units, ticks_per_unit));
    }
    parse_general(text.strip_prefix(b"+").unwrap_or(text), ticks_per_unit)
}

/// The value and the number of the digits that start `text`, which has at most [`SHORT_DIGITS`].
#[inline]
pub(super) fn leading_digits(text: &[u8]) -> (u64, usize) {
    let mut units = 0;
    let mut digits = 0;
    for &digit in text.iter().take_while(|byte| byte.is_ascii_digit()) {
        units = units * 10 + u64::from(digit - b'0');
        digits += 1;
    }
    (units, digits)
}

pub(super) fn whole(units: u64, ticks_per_unit: u64) -> Time {
    let ticks = u128::from(units) * u128::from(ticks_per_unit);
    Time { low: ticks, high: ticks }
}

fn parse_general(text: &[u8], ticks_per_unit: u64) -> Option<Time> {
    let mut parts = text.splitn(2, |byte| matches!(byte, b'e' | b'E'));
    let mantissa = parts.next()?;
    let exponent: i16 =
        parts.next().map_or(Some(0), |text| core::str::from_utf8(text).ok()?.parse().ok())?;
    let mut parts = mantissa.splitn(2, |&byte| byte == b'.');
    let whole = parts.next()?;
    let fraction = parts.next().unwrap_or_default();
    let count = (whole.len() + fraction.len()) as isize;
    if count == 0
        || !whole.iter().chain(fraction).all(u8::is_ascii_digit)
        || exponent.unsigned_abs() > MOST_EXPONENT
    {
        return None;
    }
    let digit = |at: isize| {
        let at = usize::try_from(at).ok()?;
        whole
            .get(at)
            .or_else(|| fraction.get(at - whole.len()))
            .map(|digit| u64::from(digit - b'0'))
    };
    let point = whole.len() as isize + isize::from(exponent);
    let units = (0..point).try_fold(0_u128, |units, at| {
        units.checked_mul(10)?.checked_add(digit(at).unwrap_or(0).into())
    })?;
    // Long multiplication of the digits after the point, from the last.
    let mut carry = 0_u64;
    let mut exact = true;
    for at in (point..count).rev() {
        let product = digit(at).unwrap_or(0) * ticks_per_unit + carry;
        carry = product / 10;
        exact &= product.is_multiple_of(10);
    }
    let low = units
        .checked_mul(ticks_per_unit.into())?
        .checked_add(carry.into())
        .filter(|&ticks| ticks < MOST)?;
    Some(Time { low, high: low + u128::from(!exact) })
}

/// A time in model units. It displays exactly if the ticks per unit divide a power of ten, and
/// with 20 digits after the point otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub(super) ticks: u128,
    pub(super) ticks_per_unit: u64,
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = u128::from(self.ticks_per_unit);
        let mut rest = self.ticks % unit;
        write!(f, "{}{}", self.ticks / unit, if rest > 0 { "." } else { "" })?;
        for _ in 0..SHOWN_DIGITS {
            if rest > 0 {
                write!(f, "{}", rest * 10 / unit)?;
                rest = rest * 10 % unit;
            }
        }
        Ok(())
    }
}
