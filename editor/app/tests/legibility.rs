//! Nothing is cut off, or drawn over what the user needs to see.

use super::*;
use crate::app::theme;

#[test]
fn the_bar_of_a_number_stays_below_its_digits() {
    let mut rig = Rig::new(&FOUNTAIN.replace(r#""speed": 4"#, r#""angle": 90"#));
    rig.select("aim");
    for label in ["aim.angle", "angle"] {
        let field = rig.rect(label);
        let shapes = rig.harness.output().shapes.iter().map(|clipped| &clipped.shape);
        let mut bars = shapes.filter_map(|shape| match shape {
            egui::Shape::Rect(it) if it.fill == theme::BAR => Some(it.rect),
            _ => None,
        });
        let bar = bars.find(|bar| field.contains(bar.center())).unwrap();
        let digits = rig.texts().filter(|text| text.galley.text() == "90");
        let mut digits = digits.map(|text| text.visual_bounding_rect());
        let digits = digits.find(|digits| field.contains(digits.center())).unwrap();
        assert!(digits.bottom() < bar.top(), "{label}: {digits:?} and {bar:?}");
        // Half of the way to 180 degrees.
        assert!((bar.right() - field.center().x).abs() < 1.0, "{label}: {bar:?} in {field:?}");
    }
}

#[test]
fn long_vectors_fit_on_their_nodes() {
    let rig = Rig::new(
        r#"(id: "fall", kind: "gravity", values: {"acceleration": (-0.125, -9.81, 1234)})"#,
    );
    let label = rig.texts().find(|text| text.galley.text() == "acceleration").unwrap();
    let mut right = label.visual_bounding_rect().right();
    for number in ["-0.125", "-9.81", "1234"] {
        let text = rig.texts().find(|text| text.galley.text() == number).unwrap();
        assert!(text.visual_bounding_rect().left() > right, "{number}");
        right = text.visual_bounding_rect().right();
    }
    assert!(right < rig.rect("Node fall").right());
}
