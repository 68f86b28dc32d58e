//! A snapshot as bytes: the magic, the version as a little-endian u32, a checksum of the rest as a
//! little-endian u64, and that version's types in postcard's format.

use super::{Snapshot, SnapshotError, additions, validate};
use crate::simd::random::mix;

const MAGIC: &[u8; 8] = b"EMBRSNAP";
/// The newest that this release reads.
pub const VERSION: u32 = 2;

impl Snapshot {
    /// The snapshot in a form that every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let (version, body): (u32, _) = match &self.additions {
            None => (1, postcard::to_stdvec(&self.base)),
            Some(additions) => (2, postcard::to_stdvec(&(&self.base, additions))),
        };
        let body = body.expect("a vector takes any amount of plain data");
        [&MAGIC[..], &version.to_le_bytes(), &checksum(&body).to_le_bytes(), &body].concat()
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
            _ if u64::from_le_bytes(*sum) != checksum(body) => None,
            1 => postcard::from_bytes(body).ok().map(|base| Self { base, additions: None }),
            2 => postcard::from_bytes(body)
                .ok()
                .map(|(base, additions)| Self { base, additions: Some(additions) }),
            _ => None,
        };
        let is_valid = |Self { base, additions }: &Self| {
            validate::is_valid(base)
                && additions.iter().all(|all| {
                    all.len() == base.systems.len() && all.iter().all(additions::is_valid)
                })
        };
        saved.filter(is_valid).ok_or(SnapshotError::Damaged)
    }
}

/// Part of the format: SplitMix64's finalizer over each word, and then over each byte that is left.
fn checksum(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    let words = words.chain(rest.iter().map(|&byte| byte.into()));
    words.fold(bytes.len() as u64, |sum, word| mix(sum ^ word))
}
