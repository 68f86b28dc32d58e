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

#[test]
fn no_name_or_unit_in_the_inspector_is_cut_off() {
    let mut rig = Rig::new("").small();
    for kind in Registry::standard().kinds() {
        let mut graph = Graph::default();
        graph.nodes.push(emberwire_nodes::Node::new("it", &kind.name));
        let workspace = &mut rig.harness.state_mut().workspace;
        workspace.apply(crate::app::document::Edit::Replace { graph, label: "test" });
        workspace.top_mut().selection = [Item::Node("it".into())].into();
        rig.harness.run_steps(2);
        let edge = rig.rect("Canvas").right();
        let cut = rig.texts().find(|text| text.pos.x > edge && text.galley.elided);
        assert_eq!(cut.map(|text| text.galley.text()), None, "{}", kind.name);
    }
}

#[test]
fn help_does_not_cover_nodes_that_are_added_by_keyboard() {
    let mut rig = Rig::new(FOUNTAIN);
    let shows_help = |rig: &mut Rig| {
        (0..3).for_each(|_| rig.skip(1.0));
        rig.shows("Gravity  ·  fall")
    };
    let nudge = |rig: &mut Rig| {
        (0..4).for_each(|step| rig.point_at(rig.header("fall") + vec2(step as f32, 0.0)));
    };
    rig.select("fall");
    rig.skip(1.0);
    nudge(&mut rig);
    assert!(shows_help(&mut rig));
    rig.press(Key::E);
    rig.enter("wind");
    assert!(!shows_help(&mut rig));
    nudge(&mut rig);
    assert!(shows_help(&mut rig));
}

#[test]
fn the_color_picker_leaves_the_viewport_in_sight() {
    let mut rig = Rig::new(r#"(id: "it", kind: "color_over_life")"#).small();
    rig.select("it");
    rig.click("gradient color");
    assert!(rig.rect("Canvas").contains_rect(rig.rect("Hex")), "{:?}", rig.rect("Hex"));
}

#[test]
fn the_examples_menu_shows_them_all_at_once() {
    let mut rig = Rig::new("").small();
    rig.click("Examples");
    for title in crate::examples::names().map(theme::title) {
        let mut shapes = rig.harness.output().shapes.iter();
        let is_whole = shapes.any(|it| {
            matches!(&it.shape, egui::Shape::Text(text) if text.galley.text() == title
                && it.clip_rect.contains_rect(text.visual_bounding_rect()))
        });
        assert!(is_whole && rig.rect(&title).bottom() < 600.0, "{title}");
    }
    rig.click("Waterfall");
    assert_eq!(rig.graph().name, "Waterfall");
}
