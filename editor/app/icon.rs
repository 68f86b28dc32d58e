//! The window's icon: a wire that ends in an ember.

use egui::{IconData, Pos2, Rgba, pos2};

const SIDE: u32 = 64;

pub fn icon() -> IconData {
    let pixel = |index: u32| {
        let point = pos2((index % SIDE) as f32 + 0.5, (index / SIDE) as f32 + 0.5);
        color_at(point).to_srgba_unmultiplied()
    };
    IconData { rgba: (0..SIDE * SIDE).flat_map(pixel).collect(), width: SIDE, height: SIDE }
}

fn color_at(point: Pos2) -> Rgba {
    let coverage = |distance: f32| (0.5 - distance).clamp(0.0, 1.0);
    let (port, ember) = (pos2(13.0, 49.0), pos2(44.0, 21.0));
    let on_wire = |step: u32| {
        let t = step as f32 / 64.0;
        pos2(port.x + (ember.x - port.x) * t, port.y + (ember.y - port.y) * t * t * (3.0 - 2.0 * t))
    };
    let wire = (0..=64).map(|step| point.distance(on_wire(step))).fold(f32::INFINITY, f32::min);
    let glow = |radius: f32| (-point.distance_sq(ember) / (radius * radius)).exp();
    let ink = coverage(wire - 2.2).max(coverage(point.distance(port) - 5.5));
    let color = Rgba::from_rgb(0.012, 0.013, 0.02)
        + Rgba::from_rgb(0.9, 0.3, 0.05) * ink
        + Rgba::from_rgb(1.2, 0.2, 0.01) * glow(11.0)
        + Rgba::from_rgb(1.0, 1.3, 0.8) * glow(5.5);
    let from_corner =
        ((point - pos2(32.0, 32.0)).abs() - [19.0, 19.0].into()).max([0.0, 0.0].into());
    let [red, green, blue, _] = color.to_array().map(|channel| channel.min(1.0));
    Rgba::from_rgb(red, green, blue) * coverage(from_corner.length() - 12.0)
}
