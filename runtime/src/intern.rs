//! One copy of each texture, mesh and material, however many effects hold it. Equal content then has an equal
//! address, so effects share batches, and a renderer uploads it once.

use crate::simd::random::mix;
use emberwire_nodes::plan::{Mesh, Texture};
use std::sync::{Arc, Mutex, PoisonError, Weak};

/// The copy that all effects use.
pub struct Interned<T> {
    pub shared: Arc<T>,
    /// Of the content, and so the same in every run of the program.
    pub hash: u64,
    /// Whether it is a texture that is not opaque everywhere.
    pub has_clear_parts: bool,
}

pub trait Media: PartialEq + Sized + 'static {
    fn table() -> &'static Mutex<Vec<Known<Self>>>;
    fn content_hash(&self) -> u64;

    fn has_clear_parts(&self) -> bool {
        false
    }
}

/// An address that has been looked up. An editor plays the same one after every edit.
pub struct Known<T> {
    source: Weak<T>,
    shared: Weak<T>,
    hash: u64,
    has_clear_parts: bool,
}

pub fn intern<T: Media>(source: &Arc<T>) -> Interned<T> {
    let table = || T::table().lock().unwrap_or_else(PoisonError::into_inner);
    let upgrade = |known: &Known<T>| {
        Some(Interned {
            shared: known.shared.upgrade()?,
            hash: known.hash,
            has_clear_parts: known.has_clear_parts,
        })
    };
    let is_source = |known: &&Known<T>| known.source.as_ptr() == Arc::as_ptr(source);
    if let Some(interned) = table().iter().find(is_source).and_then(upgrade) {
        return interned;
    }
    let (hash, has_clear_parts, mut table) =
        (source.content_hash(), source.has_clear_parts(), table());
    table.retain(|known| known.source.strong_count() > 0 && known.shared.strong_count() > 0);
    let candidates = table.iter().filter(|known| known.hash == hash).filter_map(upgrade);
    let shared = candidates.map(|known| known.shared).find(|shared| shared == source);
    let shared = shared.unwrap_or_else(|| source.clone());
    table.push(Known {
        source: Arc::downgrade(source),
        shared: Arc::downgrade(&shared),
        hash,
        has_clear_parts,
    });
    Interned { shared, hash, has_clear_parts }
}

pub fn hash_parts(parts: &[&[u8]]) -> u64 {
    parts.iter().fold(0, |hash, bytes| {
        let (words, rest) = bytes.as_chunks();
        let words = words.iter().map(|word| u64::from_le_bytes(*word));
        let words = words.chain(rest.iter().map(|&byte| byte.into()));
        let step = |hash: u64, word: u64| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        mix(words.fold(hash ^ bytes.len() as u64, step))
    })
}

impl Media for Texture {
    fn table() -> &'static Mutex<Vec<Known<Self>>> {
        static TABLE: Mutex<Vec<Known<Texture>>> = Mutex::new(Vec::new());
        &TABLE
    }

    fn content_hash(&self) -> u64 {
        let hdr = bytemuck::cast_slice(&self.hdr_pixels);
        hash_parts(&[&self.width.to_le_bytes(), self.pixels.as_flattened(), hdr])
    }

    fn has_clear_parts(&self) -> bool {
        self.pixels.iter().any(|pixel| pixel[3] < u8::MAX)
    }
}

impl Media for Mesh {
    fn table() -> &'static Mutex<Vec<Known<Self>>> {
        static TABLE: Mutex<Vec<Known<Mesh>>> = Mutex::new(Vec::new());
        &TABLE
    }

    fn content_hash(&self) -> u64 {
        use bytemuck::cast_slice as bytes;
        let Self { positions, normals, uvs, colors, triangles, .. } = self;
        hash_parts(&[bytes(positions), bytes(normals), bytes(uvs), bytes(colors), bytes(triangles)])
    }
}
