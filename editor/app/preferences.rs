//! What is remembered from one start to the next.

use super::viewport;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const RECENT_FILES: usize = 10;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The newest first.
    pub recent: Vec<PathBuf>,
    pub viewport: viewport::Options,
    pub splits: Splits,
    pub tab: Tab,
    pub hides_minimap: bool,
    pub hides_tracks: bool,
}

/// Where the window is divided, as shares, so that the layout suits a window of any size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Splits {
    /// Of the window's width.
    pub canvas: f32,
    /// Of the canvas's height, above the timeline. A timeline with few tracks leaves it more.
    pub timeline: f32,
    /// Of the height beside the canvas.
    pub viewport: f32,
    /// Of the width below the viewport.
    pub inspector: f32,
}

impl Default for Splits {
    fn default() -> Self {
        Self { canvas: 0.58, timeline: 0.76, viewport: 0.56, inspector: 0.56 }
    }
}

/// What shows beside the inspector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Tab {
    #[default]
    Parameters,
    Systems,
    Particle,
}

impl Preferences {
    pub fn remember(&mut self, path: &Path) {
        // Preferences are stored as text, which a path that is not Unicode would spoil.
        if !crate::examples::is_built_in(path) && path.to_str().is_some() {
            self.recent.retain(|recent| recent != path);
            self.recent.insert(0, path.into());
            self.recent.truncate(RECENT_FILES);
        }
    }
}
