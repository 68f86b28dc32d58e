use super::*;
use emberwire_runtime::Effect;
use std::fs;

const BOTH: Modifiers = CONTROL.plus(SHIFT);

fn edited() -> Rig {
    let mut rig = Rig::new(FOUNTAIN);
    rig.fill("jet.rate", "77");
    rig
}

/// Asks as a window manager does, and returns whether the window would close.
fn close(rig: &mut Rig) -> bool {
    let viewport = rig.harness.input_mut().viewports.entry(egui::ViewportId::ROOT).or_default();
    viewport.events.push(egui::ViewportEvent::Close);
    rig.harness.step();
    let commands = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT].commands;
    let is_closing = !commands.contains(&egui::ViewportCommand::CancelClose);
    rig.settle();
    is_closing
}

#[test]
fn saving_writes_the_graph_with_what_is_still_being_typed() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.click("jet.rate");
    rig.write("77");
    rig.press_with(CONTROL, Key::S);
    assert!(!rig.is_modified() && rig.read("effect.ron").contains(r#""rate": 77"#));
    assert_eq!(rig.read("effect.ron"), rig.graph().to_ron());
}

#[test]
fn a_failed_save_says_so_and_loses_nothing() {
    let mut rig = edited();
    let before = rig.read("effect.ron");
    let mut permissions = fs::metadata(rig.path("effect.ron")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(rig.path("effect.ron"), permissions).unwrap();
    rig.press_with(CONTROL, Key::S);
    assert!(rig.shows("Could not save") && rig.shows("read-only"));
    assert!(rig.is_modified() && rig.read("effect.ron") == before);
}

#[test]
fn closing_with_unsaved_changes_asks() {
    assert!(close(&mut Rig::new(FOUNTAIN)));
    let mut rig = edited();
    assert!(!close(&mut rig));
    rig.click("Cancel");
    rig.press_with(CONTROL, Key::N);
    rig.click("Empty");
    rig.click("Cancel");
    assert!(rig.is_modified() && !close(&mut rig));
    rig.click("Save");
    assert!(rig.read("effect.ron").contains("77") && close(&mut rig));

    let mut rig = edited();
    rig.press_with(CONTROL, Key::N);
    rig.click("Empty");
    rig.click("Discard");
    assert!(rig.graph().nodes.is_empty() && !rig.read("effect.ron").contains("77"));
}

#[test]
fn edits_are_offered_after_a_crash_but_not_while_their_editor_lives() {
    let mut rig = edited();
    rig.skip(1.0);
    let other = start(rig.folder.path(), OpenFile::untitled());
    assert!(other.query_by_label("Recover").is_none());
    rig.harness = other;
    rig.harness = start(rig.folder.path(), OpenFile::untitled());
    rig.click("Recover");
    assert_eq!((rig.setting("jet", "rate"), rig.is_modified()), (Setting::Number(77.0), true));
    rig.press_with(CONTROL, Key::S);
    assert!(rig.read("effect.ron").contains("77"));
    assert_eq!(fs::read_dir(rig.path("recovery")).unwrap().count(), 0);
}

#[test]
fn unknown_nodes_survive_opening_editing_and_saving() {
    let mut rig = Rig::new(&format!(
        r#"{FOUNTAIN} (id: "odd", kind: "teleporter", at: (0, 400), values: {{"range": (1, 2)}}, wires: {{"particles": "fall"}}),
        (id: "after", kind: "gravity", at: (0, 500), values: {{"future": true}}, wires: {{"particles": "odd.far"}})"#
    ));
    let before = rig.graph().nodes[6..].to_vec();
    rig.select("odd");
    assert!(rig.shows("Output odd.far") && rig.shows("(1, 2)"));
    rig.fill("jet.rate", "77");
    rig.press_with(CONTROL, Key::S);
    assert_eq!(Graph::from_ron(&rig.read("effect.ron")).unwrap().nodes[6..], before);
}

#[test]
fn a_file_that_changes_on_disk_reloads_but_never_over_edits() {
    let mut rig = Rig::new(FOUNTAIN);
    let change = |rig: &Rig, rate: &str| {
        fs::write(rig.path("effect.ron"), graph_text(&FOUNTAIN.replace(r#""rate": 60"#, rate)))
            .unwrap();
    };
    change(&rig, r#""rate": 5"#);
    rig.wait_for(|rig| rig.setting("jet", "rate") == Setting::Number(5.0));
    change(&rig, r#""rate": ("#);
    rig.wait_for(|rig| rig.shows("Could not reload"));

    rig.fill("jet.rate", "77");
    change(&rig, r#""rate": 6"#);
    rig.wait_for(|rig| rig.shows("has changed on disk"));
    assert_eq!(rig.setting("jet", "rate"), Setting::Number(77.0));
    rig.press_with(CONTROL, Key::S);
    assert!(rig.shows("Save over the other changes?"));
    rig.click("Cancel");
    rig.click("Reload");
    assert_eq!(rig.setting("jet", "rate"), Setting::Number(6.0));
    rig.undo();
    assert_eq!(rig.setting("jet", "rate"), Setting::Number(77.0));
}

fn with_assets() -> Rig {
    let effect = graph_text(
        r#"(id: "jet", kind: "rate_emitter"), (id: "part", kind: "group", values: {"file": "parts/part.ron"}),
        (id: "draw", kind: "sprite_renderer", values: {"texture": "art/red.png"}, wires: {"particles": "jet"})"#,
    );
    let part = graph_text(r#"(id: "inner", kind: "rate_emitter")"#);
    Rig::with_files(&[
        ("effect.ron", effect.as_bytes()),
        ("parts/part.ron", part.as_bytes()),
        ("art/red.png", &png(2, 2)),
    ])
}

#[test]
fn groups_and_textures_that_change_on_disk_reload() {
    let mut rig = with_assets();
    fs::write(rig.path("art/red.png"), png(5, 5)).unwrap();
    rig.wait_for(|rig| rig.timeline().plan().textures[0].width == 5);
    fs::write(rig.path("parts/part.ron"), graph_text(r#"(id: "renamed", kind: "rate_emitter")"#))
        .unwrap();
    rig.wait_for(|rig| rig.timeline().instance().systems().any(|it| it.emitter == "part/renamed"));
}

#[test]
fn save_as_keeps_relative_paths_right_in_the_past_too() {
    let mut rig = with_assets();
    rig.select("draw");
    rig.fill("texture", "ring");
    rig.press_with(BOTH, Key::S);
    rig.enter("parts/moved");
    assert!(rig.read("parts/moved.ron").contains(r#""file": "part.ron""#));
    assert_eq!(rig.setting("draw", "texture"), Setting::Text("ring".into()));
    rig.undo();
    assert_eq!(rig.setting("draw", "texture"), Setting::Text("../art/red.png".into()));
    assert!(!rig.shows("error: "));
}

#[test]
fn a_typed_path_asks_before_it_replaces_a_file() {
    let mut rig = with_assets();
    rig.press_with(BOTH, Key::S);
    rig.click("🗀 parts");
    rig.click("🗋 part.ron");
    rig.press(Key::Enter);
    assert!(rig.shows("exists already") && rig.read("parts/part.ron").contains("inner"));
    rig.press(Key::Escape);
    rig.press_with(CONTROL, Key::O);
    rig.enter("nowhere.ron");
    assert!(rig.shows("There is no") && rig.graph().node("jet").is_some());
}

#[test]
fn saving_over_comments_warns_first() {
    let mut rig = Rig::new(&format!("// By hand.\n{FOUNTAIN}"));
    rig.press_with(CONTROL, Key::S);
    assert!(rig.shows("Save over the comments?") && rig.read("effect.ron").contains("By hand"));
    rig.click("Save anyway");
    assert!(!rig.read("effect.ron").contains("By hand"));
}

#[test]
fn every_example_still_works_for_a_game_once_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let library = crate::app::library::Library::new(Registry::standard());
    for name in crate::examples::names() {
        let saved = folder.path().join(format!("{name}.ron"));
        OpenFile::open(&crate::examples::path(name).unwrap())
            .unwrap()
            .save(&saved, &library)
            .unwrap();
        let original = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("graphs/{name}.ron"));
        assert!(
            Effect::load(saved).unwrap().plan() == Effect::load(original).unwrap().plan(),
            "{name}"
        );
    }
}

#[test]
fn a_plan_is_exported_and_opens_to_be_played_only() {
    let mut rig = Rig::new(FOUNTAIN);
    let graph = rig.graph().clone();
    rig.press_with(CONTROL, Key::E);
    rig.press(Key::Enter);
    rig.drop_file("effect.plan.ron");
    rig.press(Key::Space);
    rig.seek(1.0);
    assert!(rig.shows("system jet") && rig.hash() == hash_after(&graph, 60));
    let plan = rig.read("effect.plan.ron");
    rig.press_with(CONTROL, Key::S);
    assert!(rig.shows("not edited") && rig.read("effect.plan.ron") == plan);
}

#[test]
fn the_file_menu_bakes_a_loop_that_starts_in_full_flow() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.choose("File", "Render to pictures");
    assert!(!rig.shows("Seamless loop"));
    for label in ["Sprite sheet", "Seamless loop", "Transparent background"] {
        rig.click(label);
    }
    for (field, text) in [("Width", "48"), ("Height", "48"), ("Columns", "1"), ("Rows", "2")] {
        rig.fill(field, text);
    }
    rig.click("Render…");
    rig.press(Key::Enter);
    rig.wait_for(|rig| rig.shows("Rendered ") || rig.shows("Could not render"));
    let sheet = image::open(rig.path("effect_sheet.png")).unwrap().into_rgba8();
    let alphas: Vec<u32> = sheet.pixels().map(|pixel| pixel[3].into()).collect();
    let [first, second] =
        [0, 1].map(|cell| alphas[cell * 48 * 48..][..48 * 48].iter().sum::<u32>());
    assert!(second > 0 && first.abs_diff(second) < second / 4, "{first} and {second}");
}

#[test]
fn the_file_menu_bakes_a_sprite_sheet() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.choose("File", "Render to pictures");
    rig.click("Sprite sheet");
    for (field, text) in [("Width", "16"), ("Height", "12"), ("Columns", "3"), ("Rows", "2")] {
        rig.fill(field, text);
    }
    rig.click("Render…");
    rig.press(Key::Enter);
    rig.wait_for(|rig| rig.shows("Rendered ") || rig.shows("Could not render"));
    assert_eq!(image::image_dimensions(rig.path("effect_sheet.png")).unwrap(), (48, 24));
}
