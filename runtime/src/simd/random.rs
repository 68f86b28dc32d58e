//! Random numbers as hashes, so that no draw depends on any other.

use super::*;

/// What picks a stream of numbers: the seed, a node's stream and perhaps the step, well mixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key(pub u64);

/// The finalizer of SplitMix64.
pub fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// The same for a name in every run of the program.
pub fn hash_name(name: &str) -> u64 {
    name.bytes().fold(name.len() as u64, |hash, byte| mix(hash ^ u64::from(byte)))
}

impl Key {
    pub fn seed(seed: u64) -> Self {
        Self(mix(seed ^ 0x9e37_79b9_7f4a_7c15))
    }

    pub fn stream(stream: u32) -> Self {
        Self(mix(u64::from(stream) << 32 | 0x5eed))
    }

    /// Also for anything else that is counted.
    pub fn step(step: u64) -> Self {
        Self(mix(mix(step) ^ 0x57e9))
    }

    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    /// One number in [0, 1).
    pub fn unit(self) -> f64 {
        (mix(self.0) >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// A number in [0, 1) for each id.
#[inline(always)]
pub fn uniform<S: Simd>(ids: u32x8<S>, key: Key) -> f32x8<S> {
    let mut bits = ids * 0x9e37_79b1 + key.0 as u32;
    bits = (bits ^ (bits >> 16)) * 0x21f0_aaad + (key.0 >> 32) as u32;
    bits = (bits ^ (bits >> 15)) * 0x735a_2d97;
    let top: i32x8<S> = ((bits ^ (bits >> 15)) >> 8).bitcast();
    top.to_float::<f32x8<S>>() * (1.0 / 16_777_216.0)
}
