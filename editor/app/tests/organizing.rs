//! Frames, reroute points, collapsed nodes, held groups, and finding one's way in a large graph.

use super::*;

fn frame_of(rig: &mut Rig, ids: &[&str], title: &str) {
    rig.select_all_of(ids);
    rig.press_with(CONTROL, Key::J);
    rig.enter(title);
}

fn card(rig: &Rig, id: &str) -> Rect {
    rig.editor().preview.diagram.card(id).unwrap().rect
}

#[test]
fn a_frame_has_a_title_and_a_color_and_moves_with_its_nodes() {
    let mut rig = Rig::new(FOUNTAIN);
    frame_of(&mut rig, &["jet", "aim"], "Launch");
    rig.click("Green");
    let frame = &rig.graph().frames[0];
    assert_eq!((&*frame.title, frame.color, frame.nodes.len()), ("Launch", [88, 156, 104], 2));

    let before = ["jet", "aim", "fall"].map(|id| card(&rig, id).min);
    rig.drag_by("Frame Launch", -44.0, 0.0);
    let moved = [0, 1, 2].map(|at| card(&rig, ["jet", "aim", "fall"][at]).min.x - before[at].x);
    assert!(moved[0] < -30.0 && moved[0] == moved[1] && moved[2] == 0.0, "{moved:?}");
    rig.assert_saved_whole();
    rig.undo();
    assert_eq!(card(&rig, "jet").min, before[0]);
    rig.press(Key::Delete);
    assert!(rig.graph().frames.is_empty() && rig.graph().nodes.len() == 6);
}

#[test]
fn a_frame_that_grows_pushes_its_neighbors_aside() {
    let mut rig = Rig::new("");
    for renderer in ["sprite", "ring"] {
        rig.press_with(SHIFT, Key::E);
        rig.enter(renderer);
    }
    rig.click("Input ring_renderer.material");
    rig.enter("material");
    let [first, second] = &rig.editor().preview.diagram.frames[..] else { panic!() };
    assert!(!first.rect.intersects(second.rect) && second.cards.len() == 5);
    assert_ne!(rig.graph().frames[0].color, rig.graph().frames[1].color);
    rig.assert_no_overlaps();
}

#[test]
fn tidying_keeps_other_nodes_out_of_a_frame() {
    let mut rig = Rig::new(FOUNTAIN);
    frame_of(&mut rig, &["aim", "brake"], "Apart");
    rig.press(Key::L);
    rig.assert_no_overlaps();
    let frame = rig.editor().preview.diagram.frames[0].rect;
    for id in ["jet", "fall", "draw", "pace"] {
        assert!(!frame.intersects(card(&rig, id)), "{id}");
    }
}

#[test]
fn a_wire_passes_through_its_reroute_point() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.connect("pace.value", "aim.speed");
    rig.hold(CONTROL);
    rig.click_at(rig.middle("Output pace.value").lerp(rig.middle("Input aim.speed"), 0.5));
    rig.hold(Modifiers::NONE);
    rig.drag_by("Reroute 1 of aim.speed", 0.0, 150.0);
    let point = Pos2::from(rig.graph().node("aim").unwrap().reroutes["speed"][0]);
    let wires = Vec::from_iter(rig.editor().workspace.top().canvas.wires());
    assert!(point.y > 220.0 && wires.iter().any(|(_, points)| points[0] == point), "{point}");
    rig.assert_saved_whole();
    rig.press(Key::Delete);
    assert!(rig.graph().node("aim").unwrap().reroutes.is_empty());
    assert_eq!(rig.wire("aim", "speed"), "pace");
    rig.undo();
    assert!(rig.shows("Reroute 1"));
}

#[test]
fn a_collapsed_node_keeps_its_wires_and_its_effect() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.connect("pace.value", "aim.speed");
    rig.seek(0.5);
    let (hash, height) = (rig.hash(), card(&rig, "aim").height());
    rig.select("aim");
    rig.press(Key::H);
    assert!(card(&rig, "aim").height() < height / 2.0 && rig.shows("Input aim.speed"));
    assert!(!rig.shows("aim.angle") && rig.hash() == hash);
    rig.assert_saved_whole();
    rig.undo();
    assert_eq!(card(&rig, "aim").height(), height);
}

#[test]
fn a_group_lives_in_the_graphs_file_and_is_edited_and_ungrouped() {
    let mut rig = Rig::new(FOUNTAIN);
    let places = |rig: &Rig| ["fall", "draw"].map(|id| card(rig, id));
    let before = places(&rig);
    rig.select_all_of(&["fall", "draw"]);
    rig.press_with(CONTROL, Key::G);
    assert_eq!(rig.selected(), ["group"]);
    rig.press(Key::Enter);
    rig.select("fall");
    rig.press(Key::M);
    rig.press_with(SHIFT, Key::Enter);
    rig.assert_saved_whole();
    assert!(rig.read("effect.ron").contains("bypass") && !rig.path("group.ron").exists());
    rig.seek(1.0);
    assert_eq!(rig.hash(), hash_after(rig.graph(), 60));

    rig.select("group");
    rig.press_with(SHIFT, Key::G);
    assert!(rig.graph().node("fall").unwrap().bypass && rig.graph().node("group").is_none());
    assert_eq!((rig.wire("fall", "particles"), rig.graph().nodes.len()), ("aim".into(), 6));
    assert_eq!(places(&rig), before);
    rig.undo();
    assert!(rig.graph().node("group").is_some());
}

#[test]
fn a_node_is_found_and_the_minimap_leads_away_from_it() {
    let mut rig = Rig::example("waterfall").small();
    assert!(!rig.shows("Minimap"));
    rig.press_with(CONTROL, Key::F);
    rig.enter("churn");
    assert_eq!(rig.selected(), ["churn"]);
    assert!(rig.middle("Node churn").distance(rig.middle("Canvas")) < 2.0);
    rig.click_at(rig.rect("Minimap").left_top() + vec2(6.0, 6.0));
    let editor = rig.editor();
    let corner =
        editor.workspace.top().canvas.on_screen(editor.preview.diagram.extent.unwrap().min);
    assert!(corner.distance(rig.middle("Canvas")) < 20.0, "{corner}");
    rig.press_with(SHIFT, Key::M);
    assert!(!rig.shows("Minimap"));
}

#[test]
fn no_wire_of_an_example_passes_a_card() {
    for name in crate::examples::names() {
        let mut library = crate::app::library::Library::new(Registry::standard());
        let file = OpenFile::open(&crate::examples::path(name).unwrap()).unwrap();
        library.set_path(&file.path);
        let diagram = crate::app::diagram::Diagram::new(file.document.graph(), &mut library);
        for (link, points) in crate::app::canvas::Canvas::routed(&diagram).wires() {
            for &[start, end] in points.array_windows() {
                let steps = (start.distance(end) / 8.0).ceil() as u16;
                for point in
                    (1..=steps).map(|step| start.lerp(end, f32::from(step) / f32::from(steps)))
                {
                    let passed =
                        diagram.cards.iter().find(|card| card.rect.shrink(2.0).contains(point));
                    assert!(
                        passed.is_none(),
                        "{name}: {:?} passes {:?}",
                        diagram.links[link],
                        passed.map(|it| &it.id)
                    );
                }
            }
        }
    }
}

#[test]
fn from_afar_titles_are_large_and_apart_and_nodes_still_move() {
    let mut rig = Rig::example("big_explosion").small();
    let canvas = rig.rect("Canvas");
    let titles = Vec::from_iter(rig.texts().filter(|text| canvas.contains(text.pos)));
    assert!(titles.len() >= rig.timeline().tracks().len(), "{}", titles.len());
    for (index, title) in titles.iter().enumerate() {
        assert!(title.galley.job.sections[0].format.font_id.size >= 11.0);
        let ink = |text: &egui::epaint::TextShape| text.visual_bounding_rect().shrink(2.5);
        assert!(
            titles[..index].iter().all(|other| !ink(other).intersects(ink(title))),
            "{}",
            title.galley.text()
        );
    }
    let id = rig.timeline().tracks()[0].emitter.clone();
    let before = card(&rig, &id).min;
    rig.drag(rig.header(&id), rig.header(&id) + vec2(0.0, 30.0));
    assert!(card(&rig, &id).min.y > before.y + 60.0 && rig.selected() == [&id]);
}
