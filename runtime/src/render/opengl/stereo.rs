//! The two passes of an anaglyph.

use crate::render::{Anaglyph, Stage};

/// Which eye a pass draws for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Both,
    Left,
    Right,
}

impl Side {
    pub(super) fn all(stage: &Stage) -> impl Iterator<Item = Self> {
        let sides: &[Self] = match stage.anaglyph {
            None => &[Self::Both],
            Some(_) => &[Self::Left, Self::Right],
        };
        sides.iter().copied()
    }

    /// Meters to the right of the camera. The eyes are a thirtieth of the focus apart.
    pub(super) fn offset(self, stage: &Stage) -> f32 {
        match self {
            Self::Both => 0.0,
            Self::Left => -stage.focus / 60.0,
            Self::Right => stage.focus / 60.0,
        }
    }

    /// The channels of the output that this eye writes.
    pub(super) fn channels(self, glasses: Option<Anaglyph>) -> [bool; 4] {
        match self {
            Self::Both => [true; 4],
            Self::Left => [true, false, false, true],
            Self::Right => [false, true, glasses == Some(Anaglyph::RedCyan), true],
        }
    }
}
