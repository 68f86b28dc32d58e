//! Hands an instance's state to drawing.

use super::Instance;
use crate::draw::{DrawList, Drawable, InstanceView, View};

impl Instance {
    /// Replaces what a list holds with this instance's particles and lights.
    pub fn draw(&self, view: &View, list: &mut DrawList) {
        list.fill(view, 1, |_| Some(self), |_| Some(0));
    }

    /// The same with its lights alone, which costs far less. For a game that makes lights of its own
    /// from them.
    pub fn draw_lights(&self, view: &View, list: &mut DrawList) {
        list.fill_lights(view, self.view());
    }

    /// For a renderer of sprites, rings or meshes: what takes one particle's shape, in multiples of
    /// its size, into the world. For a node that turns particles, in a plan with probes: that
    /// particle's place and the rotation that the node starts from. `None` while no particle lives.
    #[doc(hidden)]
    pub fn node_axes(&self, node: &str, view: &View) -> Option<glam::Affine3A> {
        self.view().node_axes(node, view)
    }
}

impl Drawable for Instance {
    #[inline(always)]
    fn view(&self) -> InstanceView<'_> {
        let effect = &*self.effect.0;
        InstanceView {
            plan: &effect.plan,
            shared_code: &effect.shared,
            codes: &effect.systems,
            looks: &effect.looks,
            playback: &self.playback,
            systems: &self.systems,
            shared: &self.shared.end,
            level: self.level,
        }
    }
}
