use super::*;
use crate::app::pacing::Pacer;

#[test]
fn menus_list_their_shortcuts() {
    let mut rig = Rig::new(FOUNTAIN);
    for (menu, entry) in [
        ("File", "Save Ctrl+S"),
        ("Edit", "Undo Ctrl+Z"),
        ("Node", "Add node… Shift+A"),
        ("Playback", "Play or pause Space"),
    ] {
        rig.click(menu);
        assert!(rig.shows(entry), "{entry}");
        rig.press(Key::Escape);
    }
}

#[test]
fn dropped_files_open_or_become_textures_and_recent_ones_are_listed() {
    let other = graph_text(r#"(id: "lone", kind: "number")"#);
    let mut rig = Rig::with_files(&[
        ("effect.ron", graph_text(FOUNTAIN).as_bytes()),
        ("other.ron", other.as_bytes()),
        ("red.png", &png(2, 2)),
    ]);
    rig.drop_file("other.ron");
    assert!(rig.shows("Node lone"));
    rig.choose("File", "Open recent");
    rig.click_at(rig.harness.get_by_label_contains("effect.ron").rect().center());
    rig.select("draw");
    rig.drop_file("red.png");
    assert_eq!(rig.setting("draw", "texture"), Setting::Text("red.png".into()));
}

#[test]
fn the_gallery_has_every_example_and_opens_one_playing() {
    let mut rig = Rig::new("");
    rig.choose("Examples", "Gallery");
    assert!(
        crate::examples::names()
            .all(|name| rig.shows(&format!("Open {}", crate::app::theme::title(name))))
    );
    rig.click("Only Nature");
    assert!(!rig.shows("Open Blast"));
    rig.click("Open Campfire");
    rig.skip(0.2);
    assert!(rig.graph().name == "Campfire" && rig.timeline().instance().alive() > 0);
}

#[test]
fn the_layout_is_remembered() {
    let mut rig = Rig::new("");
    let before = rig.rect("Viewport");
    rig.drag_by("Canvas border", -200.0, 0.0);
    rig.drag_by("Viewport border", 0.0, 50.0);
    assert_eq!(rig.rect("Viewport").size(), before.size() + vec2(200.0, 50.0));
    let mut next = Rig::new("");
    next.harness
        .state_mut()
        .restore(ron::from_str(&ron::to_string(&rig.editor().preferences).unwrap()).unwrap());
    next.settle();
    assert_eq!(next.rect("Viewport"), rig.rect("Viewport"));
}

#[test]
fn a_paused_and_idle_editor_asks_for_no_frames() {
    let mut rig = Rig::new(FOUNTAIN);
    let delay =
        |rig: &Rig| rig.harness.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay;
    rig.select("jet");
    rig.fill("rate", "77");
    rig.press(Key::Space);
    assert_eq!(delay(&rig), Duration::ZERO);
    rig.press(Key::Space);
    for _ in 0..8 {
        rig.skip(1.0);
    }
    assert_eq!(delay(&rig), Duration::MAX);
}

#[test]
fn input_that_piles_up_in_one_slow_frame_is_not_lost() {
    let mut rig = Rig::new(FOUNTAIN);
    let change = |key, pressed| Event::Key {
        key,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    let key = |key| change(key, true);
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let (output, input, header) =
        (rig.middle("Output pace.value"), rig.middle("Input aim.speed"), rig.header("jet"));
    let mut events = vec![
        Event::PointerMoved(output),
        button(output, true),
        Event::PointerMoved(input),
        button(input, false),
    ];
    events.extend([Event::PointerMoved(header), button(header, true), button(header, false)]);
    for name in ["size", "spin"] {
        events.extend([
            key(Key::E),
            Event::Text("e".into()),
            Event::Text(name.into()),
            key(Key::Enter),
        ]);
        events.extend([Key::E, Key::Enter].map(|it| change(it, false)));
    }
    rig.harness.input_mut().events = events;
    let (mut pacer, context) = (Pacer::default(), rig.harness.ctx.clone());
    for _ in 0..40 {
        pacer.pace(&context, rig.harness.input_mut());
        rig.harness.step();
    }
    assert_eq!(
        [("aim", "speed"), ("aim", "particles"), ("spin", "particles")]
            .map(|(node, input)| rig.wire(node, input)),
        ["pace", "spin", "size"]
    );
}

#[test]
fn an_open_menu_follows_the_pointer_along_the_bar() {
    let mut rig = Rig::new(FOUNTAIN);
    let point_at_playback = |rig: &mut Rig| {
        rig.point_at(rig.middle("Playback"));
        rig.settle();
        (rig.shows("Save Ctrl+S"), rig.shows("Play or pause Space"))
    };
    assert_eq!(point_at_playback(&mut rig), (false, false));
    rig.click("File");
    assert_eq!(point_at_playback(&mut rig), (false, true));
}

#[test]
fn the_gallery_is_sorted_by_use_and_lists_each_example_once() {
    let listed = Vec::from_iter(crate::examples::gallery());
    assert!(listed.is_sorted_by_key(|example| example.category as usize));
    let mut names = Vec::from_iter(listed.iter().map(|example| example.name));
    names.sort();
    assert_eq!(names, Vec::from_iter(crate::examples::names()));
    assert!(names.iter().all(|name| crate::examples::thumbnail(name).is_some()));
}

#[test]
fn typing_searches_the_gallery_and_enter_opens_the_first_match() {
    let mut rig = Rig::new("");
    rig.choose("Examples", "Gallery");
    rig.write("GUN");
    let shown = |rig: &Rig| {
        ["Muzzle flash", "Bullet impact", "Heal"].map(|it| rig.shows(&format!("Open {it}")))
    };
    assert_eq!(shown(&rig), [true, true, false]);
    rig.write(" dust");
    assert_eq!(shown(&rig), [false, true, false]);
    rig.press(Key::Enter);
    assert_eq!(rig.graph().name, "Bullet impact");
}
