//! Polynomials over GF(2) as bit masks in text.

use super::tokens::Tokens;
use crate::Result;
use crate::field::Field;
use crate::limits::check_degree;
use crate::poly::Poly;

/// Reads `0x11B`, `0o13` or `0b1011`, and refuses what looks like a mask without its prefix.
pub fn bit_mask<P: Poly>(tokens: &Tokens<'_>) -> Result<Option<P>> {
    let text = tokens.rest();
    let bits_per_digit = match text.get(..2) {
        Some("0x" | "0X") => 4,
        Some("0o" | "0O") => 3,
        Some("0b" | "0B") => 1,
        _ => 0,
    };
    let digits = text.chars().skip(2).filter(|&c| c != '_');
    let values =
        (bits_per_digit > 0).then(|| digits.map(|c| c.to_digit(1 << bits_per_digit)).collect());
    let Some(digits) = values.flatten().filter(|digits: &Vec<u32>| !digits.is_empty()) else {
        return advice(text)
            .map_or(Ok(None), |problem| Err(tokens.error(tokens.offset(), problem)));
    };
    let Some(first) = digits.iter().position(|&digit| digit != 0) else {
        return Ok(Some(P::zero(Field::BINARY)));
    };
    let degree = (digits.len() - first - 1) * bits_per_digit + digits[first].ilog2() as usize;
    check_degree(degree as u128)?;
    let mut row = vec![0; degree / 8 + 2];
    for (place, digit) in digits[first..].iter().rev().enumerate() {
        let bit = place * bits_per_digit;
        let [low, high, ..] = (digit << (bit % 8)).to_le_bytes();
        row[bit / 8] |= low;
        row[bit / 8 + 1] |= high;
    }
    Ok(Some(P::from_row(Field::BINARY, &row, degree + 1)))
}

/// What to write instead of bare digits, which could be a mask in any base, a constant, or a
/// coefficient and a variable.
fn advice(text: &str) -> Option<String> {
    let digits = text.strip_suffix(['h', 'H', 'o', 'O']).unwrap_or(text);
    let all_below = |radix: u32| digits.chars().all(|c| c.is_digit(radix));
    let shown = if digits.len() <= 64 { digits } else { "..." };
    if matches!(text, "0x" | "0X") {
        return Some("a bit mask needs digits after its prefix, as in \"0x11B\"".to_owned());
    }
    if digits.is_empty() || !all_below(16) || text.len() == 1 && (all_below(2) || !all_below(10)) {
        return None;
    }
    let mut advice = format!(
        "bare digits are ambiguous; for a bit mask, write \"0x{shown}\" if they are hexadecimal"
    );
    if all_below(8) {
        advice += &format!(", \"0o{shown}\" if octal");
    }
    if all_below(2) {
        advice += &format!(", \"0b{shown}\" if binary");
    }
    if all_below(10) {
        advice += &format!(", or call GF2Poly.from_int({shown}) if decimal");
    }
    Some(advice)
}
