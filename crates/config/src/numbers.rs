//! Parses hex, decimal and exponent notation, for options and for RPC parameters.

use alloy_primitives::U256;

/// Parses a number and multiplies it by `10^scale`. Returns `None` unless the result is an integer that fits. The text
/// is hex after `0x`, or a decimal. A decimal may have an exponent, because JavaScript prints large numbers with one.
pub fn whole_number(text: &str, scale: i32) -> Option<U256> {
    let power = |exponent: i32| U256::from(10).checked_pow(U256::from(exponent.unsigned_abs()));
    if let Some(digits) = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        return U256::from_str_radix(digits, 16).ok().filter(|_| is_hex)?.checked_mul(power(scale)?);
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let is_decimal = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    let number = U256::from_str_radix(&digits, 10).ok().filter(|_| is_decimal)?;
    match scale.checked_add(exponent.parse().ok()?)?.checked_sub(fraction.len().try_into().ok()?)? {
        shift @ 0.. => number.checked_mul(power(shift)?),
        shift => Some(number.div_rem(power(shift)?)).filter(|(_, rest)| rest.is_zero()).map(|(whole, _)| whole),
    }
}

/// Converts a timestamp to seconds. Even without `is_millis`, a value above 10^12 is taken as milliseconds: seconds do
/// not reach 10^12 before the year 33000, and milliseconds passed it in 2001.
pub fn in_seconds(timestamp: u64, is_millis: bool) -> u64 {
    if is_millis || timestamp > 1_000_000_000_000 { timestamp / 1000 } else { timestamp }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_every_digit_or_are_refused() {
        let ten = |power: u8| U256::from(10).pow(U256::from(power));
        assert_eq!(whole_number("1e+21", 0), Some(ten(21)));
        assert_eq!(whole_number("1000000000000000000001", 0), Some(ten(21) + U256::ONE));
        assert_eq!(whole_number("0.1", 18), Some(ten(17)));
        assert_eq!(whole_number("0x000a", 0), Some(ten(1)));
        for wrong in ["", "1.5", "-1", "0x1_0", "0xg", "1e99", "1e2147483647", "."] {
            assert_eq!(whole_number(wrong, 0), None, "{wrong}");
        }
    }
}
