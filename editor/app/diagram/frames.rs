//! The boxes that frames draw around their cards.

use super::{Card, Diagram};
use egui::{Rect, Vec2, vec2};
use emberwire_nodes::Graph;

/// The height of the strip that has a frame's title.
pub const FRAME_TITLE: f32 = 26.0;
const MARGIN: f32 = 12.0;
/// From a frame's top left corner to its cards', and from their bottom right one to its own.
pub(super) const PADDING: [Vec2; 2] = [vec2(MARGIN, FRAME_TITLE + MARGIN), Vec2::splat(MARGIN)];

#[derive(Clone, Debug)]
pub struct FrameBox {
    /// Indices into [`Diagram::cards`]. A card that several frames name belongs to the first.
    pub cards: Vec<usize>,
    pub rect: Rect,
}

impl FrameBox {
    pub fn around(cards: impl IntoIterator<Item = Rect>) -> Rect {
        let inner = cards.into_iter().fold(Rect::NOTHING, Rect::union);
        Rect::from_min_max(inner.min - PADDING[0], inner.max + PADDING[1])
    }

    pub(super) fn fit(&mut self, cards: &[Card]) {
        self.rect = Self::around(self.cards.iter().map(|&card| cards[card].rect));
    }
}

/// They are yet to be fitted.
pub(super) fn of(graph: &Graph, diagram: &Diagram) -> Vec<FrameBox> {
    let mut is_framed = vec![false; diagram.cards.len()];
    let frames = graph.frames.iter().map(|frame| {
        let cards = frame.nodes.iter().filter_map(|id| diagram.index(id));
        let cards = cards.filter(|&card| !std::mem::replace(&mut is_framed[card], true));
        FrameBox { cards: cards.collect(), rect: Rect::NOTHING }
    });
    frames.collect()
}
