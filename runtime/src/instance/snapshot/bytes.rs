//! A snapshot as bytes: the magic, the version as a little-endian u32, a checksum of the rest as a
//! little-endian u64, and that version's types in postcard's format.

use super::{Snapshot, SnapshotError, validate};
use crate::simd::random::mix;

const MAGIC: &[u8; 8] = b"EMBRSNAP";
/// The newest that this release reads.
pub const VERSION: u32 = 1;

impl Snapshot {
    /// The snapshot in a form that every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let body = postcard::to_stdvec(&self.0).expect("a vector takes any amount of plain data");
        [&MAGIC[..], &VERSION.to_le_bytes(), &checksum(&body).to_le_bytes(), &body].concat()
    }

    /// Reads and checks what [`to_bytes`](Self::to_bytes) gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SnapshotError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(SnapshotError::NotASnapshot)?;
        let (version, rest) = rest.split_first_chunk().ok_or(SnapshotError::Damaged)?;
        let version = u32::from_le_bytes(*version);
        if version > VERSION {
            return Err(SnapshotError::Newer(version));
        }
        let (sum, body) = rest.split_first_chunk().ok_or(SnapshotError::Damaged)?;
        let saved = match version {
            1 if u64::from_le_bytes(*sum) == checksum(body) => postcard::from_bytes(body).ok(),
            _ => None,
        };
        saved.filter(validate::is_valid).map(Self).ok_or(SnapshotError::Damaged)
    }
}

/// Part of the format: SplitMix64's finalizer over each word, and then over each byte that is left.
fn checksum(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    let words = words.chain(rest.iter().map(|&byte| byte.into()));
    words.fold(bytes.len() as u64, |sum, word| mix(sum ^ word))
}
