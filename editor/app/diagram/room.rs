//! Moves things out of the way of a card that is new, or has grown.

use super::{CHAIN_GAP, Diagram, FrameBox};
use egui::{Pos2, Rect, Vec2, vec2};

impl Diagram {
    pub fn make_room(&mut self, card: usize) {
        if let Some(frame) = self.frame_of(card) {
            let mates = self.frames[frame].cards.clone();
            let before = mates
                .iter()
                .filter(|&&it| it != card)
                .map(|&it| self.cards[it].rect)
                .reduce(Rect::union);
            self.push_down(card, |other| other.is_some_and(|other| mates.contains(&other)));
            self.clear_frame(frame, before.unwrap_or(Rect::from_pos(self.cards[card].rect.min)));
        }
        self.push_down(card, |_| true);
    }

    /// Pushes down whatever a card covers, and whatever that covers in turn. `yields` gets no index for a note.
    fn push_down(&mut self, card: usize, yields: impl Fn(Option<usize>) -> bool) {
        let mut moved = vec![self.cards[card].rect];
        let cards = self
            .cards
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != card && yields(Some(*index)));
        let notes = self.notes.iter_mut().map(|note| &mut note.rect).filter(|_| yields(None));
        let mut others: Vec<_> = cards.map(|(_, card)| &mut card.rect).chain(notes).collect();
        others.sort_by(|a, b| a.top().total_cmp(&b.top()));
        for rect in others {
            let before = *rect;
            let margin = vec2(0.0, CHAIN_GAP - 1.0);
            while let Some(over) = moved.iter().find(|it| it.expand2(margin).intersects(*rect)) {
                let top = over.bottom() + CHAIN_GAP;
                if top <= rect.top() {
                    // So far from the origin that the gap is lost to rounding.
                    break;
                }
                *rect = Rect::from_min_size(Pos2::new(rect.left(), top), rect.size());
            }
            if *rect != before {
                moved.push(*rect);
            }
        }
    }

    /// Moves everything on one side of a frame as far as the frame has grown into any of it.
    fn clear_frame(&mut self, frame: usize, before: Rect) {
        let grown =
            FrameBox::around(self.frames[frame].cards.iter().map(|&card| self.cards[card].rect));
        let frames = Vec::from_iter((0..self.cards.len()).map(|card| self.frame_of(card)));
        let cards = self.cards.iter_mut().zip(frames).filter(|(_, own)| *own != Some(frame));
        // Each goes by the box of its own frame, if it has one.
        let cards = cards.map(|(card, own)| {
            (own.map_or(card.rect, |own| self.frames[own].rect), &mut card.rect)
        });
        let mut others =
            Vec::from_iter(cards.chain(self.notes.iter_mut().map(|it| (it.rect, &mut it.rect))));
        let sides = [Vec2::LEFT, Vec2::RIGHT, Vec2::DOWN, Vec2::UP];
        let depth = |block: Rect, into: Rect, way: Vec2| {
            way.dot(into.center() - block.center())
                + way.abs().dot(into.size() + block.size()) / 2.0
        };
        let side_of = |block: Rect| sides.into_iter().find(|&way| depth(block, before, way) <= 0.0);
        for way in sides {
            let covered = others
                .iter()
                .filter(|(block, _)| side_of(*block) == Some(way) && block.intersects(grown));
            let by =
                covered.map(|(block, _)| depth(*block, grown, way) + CHAIN_GAP).fold(0.0, f32::max);
            for (_, rect) in others.iter_mut().filter(|(block, _)| side_of(*block) == Some(way)) {
                **rect = rect.translate(way * by.ceil());
            }
        }
    }
}
