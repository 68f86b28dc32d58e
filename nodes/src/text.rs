//! Decodes text as editors save it.

use crate::limits;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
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
    let marked = Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let text = match (marked, str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(TextError::Damaged(encoding.name()))?,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    if text.contains('\0') { Err(TextError::Binary) } else { Ok(text) }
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
    fn what_is_not_text_is_refused() {
        assert_eq!(decode_text(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), Err(TextError::Binary));
        assert_eq!(decode_text(b"\xff\xfe(\0n"), Err(TextError::Damaged("UTF-16LE")));
        assert_eq!(decode_text(&vec![0; limits::FILE_BYTES + 1]), Err(TextError::TooLarge));
    }
}
