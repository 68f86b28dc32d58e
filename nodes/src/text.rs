//! Decodes text as editors save it. `encoding_rs` would add its East Asian tables to every game: a fifth
//! of the web module.

use crate::limits;
use std::borrow::Cow;

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// There are more bytes than a file may have.
    #[error("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)]
    TooLarge,
    /// The bytes are of a binary format, or of an encoding that is not read.
    #[error("this is not a text file in UTF-8, UTF-16 or Windows-1252; it has zero bytes")]
    Binary,
    /// The bytes begin in the named encoding, and then break its rules.
    #[error("the text is not valid {0}; the file is damaged or cut short")]
    Damaged(&'static str),
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
#[doc(hidden)]
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(TextError::TooLarge);
    }
    // Every format read here begins with ASCII, whose zero bytes give UTF-16 away.
    let text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => {
            str::from_utf8(rest).map_err(|_| TextError::Damaged("UTF-8"))?.into()
        }
        [0xff, 0xfe, rest @ ..] | rest @ [1..=127, 0, 1..=127, 0, ..] => {
            utf16(rest, u16::from_le_bytes).ok_or(TextError::Damaged("UTF-16LE"))?.into()
        }
        [0xfe, 0xff, rest @ ..] | rest @ [0, 1..=127, 0, 1..=127, ..] => {
            utf16(rest, u16::from_be_bytes).ok_or(TextError::Damaged("UTF-16BE"))?.into()
        }
        _ => str::from_utf8(bytes)
            .map_or_else(|_| bytes.iter().map(windows_1252).collect(), Cow::from),
    };
    if text.contains('\0') { Err(TextError::Binary) } else { Ok(text) }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect()
}

fn windows_1252(&byte: &u8) -> char {
    /// From 0x80 on. All other bytes are their own code points.
    const SPECIAL: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|at| SPECIAL.chars().nth(at.into())).unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "(name: \"Fumée €\")";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_encoding_reads_the_same() {
        let marked = format!("\u{feff}{TEXT}");
        for bytes in [
            TEXT.into(),
            marked.clone().into_bytes(),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            b"(name: \"Fum\xe9e \x80\")".to_vec(),
        ] {
            assert_eq!(decode_text(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
        }
    }

    #[test]
    fn windows_1252_is_that_of_browsers() {
        let bytes = Vec::from_iter(1..=255);
        assert_eq!(decode_text(&bytes), Ok(encoding_rs::WINDOWS_1252.decode(&bytes).0));
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode_text(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), Err(TextError::Binary));
        assert_eq!(decode_text(b"\xff\xfe(\0n"), Err(TextError::Damaged("UTF-16LE")));
        assert_eq!(decode_text(&vec![0; limits::FILE_BYTES + 1]), Err(TextError::TooLarge));
    }
}
