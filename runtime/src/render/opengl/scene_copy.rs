//! A copy of the color or the depth of the target that is being written.

use super::RenderError;
use super::device::{Device, Format, Framebuffer, SavedState, Target};
use three_d::Viewport;

/// A game may take turns among several targets.
const KEPT: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Color { is_linear: bool },
    Depth,
}

#[derive(Default)]
pub(super) struct SceneCopy {
    /// The one that was filled last comes last.
    copies: Vec<Kept>,
}

struct Kept {
    source: Framebuffer,
    content: Content,
    size: [u32; 2],
    format: Option<Format>,
    /// `None` if the source has nothing to copy, or the driver refuses.
    target: Option<Target>,
}

impl Content {
    fn format(self, source: &SavedState) -> Option<Format> {
        match self {
            Self::Color { is_linear } => source.color_format(is_linear),
            Self::Depth => source.depth_format(),
        }
    }
}

impl SceneCopy {
    /// The last copy, if it could be made.
    pub(super) fn target(&self) -> Option<&Target> {
        self.copies.last()?.target.as_ref()
    }

    /// Copies up to the far corner of a viewport.
    pub(super) fn take(
        &mut self,
        device: &Device,
        content: Content,
        viewport: Viewport,
    ) -> Result<(), RenderError> {
        let size = [
            viewport.width.saturating_add_signed(viewport.x).max(1),
            viewport.height.saturating_add_signed(viewport.y).max(1),
        ];
        let source = device.save_state();
        let known = self.copies.iter().position(|kept| kept.source == source.draw);
        // In a browser each question waits for another process, and a framebuffer's identity is never
        // used again. Elsewhere it is the other way round.
        let fits = |kept: &Kept| {
            (kept.content, kept.size) == (content, size)
                && (cfg!(target_arch = "wasm32") || kept.format == content.format(&source))
        };
        if let Some(kept) = known.map(|at| self.copies.remove(at)).filter(fits) {
            kept.target.iter().for_each(|target| target.copy_saved(&source));
            self.copies.push(kept);
            return Ok(());
        }
        let format = content.format(&source);
        let mut target = format.map(|it| Target::new(device, size, &[it], 1)).transpose()?;
        source.take_error();
        target.iter().for_each(|target| target.copy_saved(&source));
        target.take_if(|_| source.take_error());
        self.copies.drain(..self.copies.len().saturating_sub(KEPT - 1));
        self.copies.push(Kept { source: source.draw.to_owned(), content, size, format, target });
        Ok(())
    }
}
