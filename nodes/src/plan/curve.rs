//! The one form that all curves, gradients and paths are compiled to.

use serde::{Deserialize, Serialize};

/// Cubic pieces with one to four channels. The input is held between the first piece's start
/// and `end`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Curve {
    /// At least one, by rising start.
    pub pieces: Vec<Piece>,
    pub end: f32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Piece {
    pub start: f32,
    /// For each channel, the factors of 1, u, u² and u³, where u is the input less `start`.
    pub cubics: Vec<[f32; 4]>,
}

impl Curve {
    #[inline]
    pub fn channels(&self) -> usize {
        self.pieces.first().map_or(0, |piece| piece.cubics.len())
    }

    /// All channels at `t`, and 0 for those that it lacks.
    #[inline]
    pub fn sample(&self, t: f32) -> [f32; 4] {
        let first = self.pieces[0].start;
        let t = if t > first { t.min(self.end) } else { first };
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.start <= t).max(1) - 1];
        let u = t - piece.start;
        let mut channels = [0.0; 4];
        for (channel, [a, b, c, d]) in channels.iter_mut().zip(&piece.cubics) {
            *channel = a + u * (b + u * (c + u * d));
        }
        channels
    }
}
