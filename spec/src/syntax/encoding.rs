//! From the bytes that editors and shells save to plain text.

use std::char::REPLACEMENT_CHARACTER;

/// Decodes UTF-8, UTF-16 or UTF-32. Anything invalid becomes U+FFFD, which is harmless in a comment
/// and an error elsewhere, so a legacy code page never has to be guessed.
pub fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        _ if has_high_bytes_at(1, bytes) => utf16(bytes, u16::from_le_bytes),
        _ if has_high_bytes_at(0, bytes) => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    }
}

/// Recognises UTF-16 that has no byte-order mark: the high byte of each space, bracket and line end
/// is zero, and hardly any low byte is.
fn has_high_bytes_at(high: usize, bytes: &[u8]) -> bool {
    let sample = bytes.chunks_exact(2).take(4096);
    let zeros = |at: usize| sample.clone().filter(|unit| unit[at] == 0).count();
    bytes.len().is_multiple_of(2) && zeros(high) > (sample.len() / 16).max(2 * zeros(1 - high))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    char::decode_utf16(units.iter().copied().map(unit))
        .map(|c| c.unwrap_or(REPLACEMENT_CHARACTER))
        .chain(rest.first().map(|_| REPLACEMENT_CHARACTER))
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    units
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)).unwrap_or(REPLACEMENT_CHARACTER))
        .chain(rest.first().map(|_| REPLACEMENT_CHARACTER))
        .collect()
}

/// Ends every line with `\n`, and drops the marks that take no room and mean nothing here.
pub fn tidy(text: String) -> String {
    const DOS_END_OF_FILE: char = '\x1a';
    const BYTE_ORDER_MARK: char = '\u{feff}';
    const ZERO_WIDTH_SPACE: char = '\u{200b}';
    if text.is_ascii() && !text.contains('\r') && !text.ends_with(DOS_END_OF_FILE) {
        return text;
    }
    text.trim_end_matches(DOS_END_OF_FILE)
        .replace("\r\n", "\n")
        .chars()
        .filter_map(|c| match c {
            '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
            BYTE_ORDER_MARK | ZERO_WIDTH_SPACE => None,
            _ => Some(c),
        })
        .collect()
}
