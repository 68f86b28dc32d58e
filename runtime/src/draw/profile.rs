//! A curve along a strip, which is read from head to tail and so needs no search.

use emberwire_nodes::plan::Curve;
use glam::Vec4;

#[derive(Clone, Debug, Default)]
pub(super) struct Profile {
    pieces: Vec<Piece>,
    end: f32,
}

#[derive(Clone, Debug)]
struct Piece {
    start: f32,
    /// The factors of 1, u, u² and u³, for all channels.
    factors: [Vec4; 4],
}

impl Profile {
    pub fn set(&mut self, curve: &Curve) {
        self.end = curve.end;
        self.pieces.clear();
        self.pieces.extend(curve.pieces.iter().map(|piece| {
            let factor = |power: usize| {
                Vec4::from_array(std::array::from_fn(|channel| {
                    piece.cubics.get(channel).map_or(0.0, |cubic| cubic[power])
                }))
            };
            Piece { start: piece.start, factors: std::array::from_fn(factor) }
        }));
    }

    /// Gives what [`Curve::sample`] does, for inputs that never fall.
    #[inline(always)]
    pub fn reader(&self) -> impl FnMut(f32) -> Vec4 {
        let mut pieces = &self.pieces[..];
        move |t| {
            let t = t.min(self.end);
            while pieces.get(1).is_some_and(|next| next.start <= t) {
                pieces = &pieces[1..];
            }
            let Piece { start, factors: [a, b, c, d] } = pieces[0];
            let u = (t - start).max(0.0);
            a + u * (b + u * (c + u * d))
        }
    }
}
