//! The ways to get something on the screen at once.

use super::*;
use crate::app::dialogs::starters::STARTERS;

fn batches(rig: &Rig) -> usize {
    let mut list = emberwire_runtime::DrawList::default();
    rig.timeline()
        .instance()
        .draw(&emberwire_runtime::View::new([0.0, 2.0, 9.0], [0.0, 0.0, -1.0]), &mut list);
    list.batches().count()
}

#[track_caller]
fn assert_sound(rig: &Rig) {
    assert_eq!(Vec::from_iter(rig.editor().preview.remarks.iter().map(|it| &it.message)), [""; 0]);
    rig.assert_no_overlaps();
}

#[test]
fn every_starter_draws_something_but_the_empty_one() {
    let mut rig = Rig::new("");
    for (title, file, _) in STARTERS {
        rig.press_with(CONTROL, Key::N);
        rig.click(title);
        rig.press(Key::Space);
        rig.seek(0.1);
        assert_eq!(batches(&rig) > 0, file.is_some(), "{title}");
        assert!(!rig.is_modified() && !rig.shows("out of view"));
        assert_sound(&rig);
    }
}

#[test]
fn a_layer_of_any_renderer_and_its_child_show_at_once() {
    for renderer in ["sprite", "point", "line", "trail", "ribbon", "ring", "mesh"] {
        let mut rig = Rig::new("");
        rig.press_with(SHIFT, Key::E);
        rig.enter(renderer);
        rig.seek(0.3);
        assert_eq!((batches(&rig), rig.graph().frames.len()), (1, 1), "{renderer}");
        rig.press_with(SHIFT, Key::C);
        rig.press(Key::Enter);
        assert_sound(&rig);
        assert_eq!(Vec::from_iter(rig.timeline().tracks().iter().map(|it| it.depth)), [0, 1]);
        assert!(rig.timeline().instance().systems().all(|system| system.alive > 0), "{renderer}");
        (0..2).for_each(|_| rig.undo());
        assert!(rig.graph().nodes.is_empty() && rig.graph().frames.is_empty());
    }
}

#[test]
fn the_gallery_adds_an_examples_layers() {
    let mut rig = Rig::new(FOUNTAIN);
    let before = rig.graph().clone();
    rig.press_with(CONTROL | SHIFT, Key::O);
    rig.write("camp");
    rig.click("Add the layers of Campfire");
    let emitters = Vec::from_iter(rig.timeline().tracks().iter().map(|it| it.emitter.as_str()));
    assert!(emitters.contains(&"jet") && emitters.contains(&"flames"), "{emitters:?}");
    assert!(!rig.editor().preview.is_behind);
    rig.assert_no_overlaps();
    rig.undo();
    assert_eq!(*rig.graph(), before);
}

#[test]
fn the_chooser_stays_open_completes_and_makes_folders() {
    let text = graph_text(FOUNTAIN);
    let mut rig = Rig::with_files(&[
        ("effect.ron", text.as_bytes()),
        ("spells/frost.ron", b"(version: 1, name: \"Frost\", nodes: [])"),
    ]);
    rig.press_with(CONTROL, Key::O);
    rig.enter("spx");
    assert!(rig.shows("There is no") && rig.shows("Path"));
    for (key, text) in [(Key::Backspace, ""), (Key::Tab, "f"), (Key::Tab, "")] {
        rig.press(key);
        rig.write(text);
    }
    rig.press(Key::Enter);
    assert_eq!(rig.graph().name, "Frost");

    rig.press_with(CONTROL | SHIFT, Key::S);
    rig.enter("ice/shards.ron");
    assert!(rig.shows("There is no"));
    rig.click("Make folder");
    rig.press(Key::Enter);
    assert!(rig.read("spells/ice/shards.ron").contains("Frost"));
}
