use super::*;
use crate::app::theme;
use emberwire_nodes::PortType;
use emberwire_runtime::DrawList;

fn empty_spot(rig: &Rig) -> Pos2 {
    rig.rect("Canvas").left_bottom() + vec2(120.0, -120.0)
}

#[test]
fn families_and_port_types_have_colors_of_their_own() {
    let registry = Registry::standard();
    for (one, other) in registry.kinds().flat_map(|one| registry.kinds().map(move |it| (one, it))) {
        let is_same =
            theme::family_color(Some(one.family)) == theme::family_color(Some(other.family));
        assert_eq!(is_same, one.family == other.family);
    }
    let types =
        [PortType::Particles, PortType::Event, PortType::Number, PortType::Vector, PortType::Color];
    assert_eq!(std::collections::HashSet::from(types.map(theme::port_color)).len(), types.len());
}

#[test]
fn rarely_used_values_are_in_the_inspector_alone() {
    let mut rig = Rig::new(FOUNTAIN);
    assert!(rig.shows("jet.rate") && !rig.shows("capacity"));
    rig.select("jet");
    assert!(rig.shows("capacity") && !rig.shows("jet.capacity"));
}

#[test]
fn the_search_knows_names_synonyms_choices_and_help() {
    let mut rig = Rig::new("");
    for (query, kind) in [
        ("gravity", "gravity"),
        ("colour over", "color_over_life"),
        ("billboard", "sprite_renderer"),
        ("puffs ramps", "rate_emitter"),
        ("multiply", "math"),
    ] {
        rig.press_with(SHIFT, Key::A);
        rig.enter(query);
        assert_eq!(rig.graph().nodes.last().unwrap().kind, kind, "{query}");
    }
    assert_eq!(rig.setting("math", "operation"), Setting::Text("multiply".into()));
    rig.assert_no_overlaps();
}

#[test]
fn the_search_finds_the_material_groups_under_their_usual_names() {
    let mut rig = Rig::new("");
    for (query, id) in [
        ("dissolve", "dissolve"),
        ("uv scroll", "scroll"),
        ("fresnel", "fresnel"),
        ("polar", "polar_uv"),
        ("rotator", "rotate_uv"),
        ("flow map", "flow"),
        ("gradient map", "gradient_map"),
        ("intersection", "contact_glow"),
        ("heat distortion", "heat_haze"),
        ("distortion", "material"),
        ("voronoi", "cell_noise"),
    ] {
        rig.press_with(SHIFT, Key::A);
        rig.enter(query);
        assert_eq!(rig.graph().nodes.last().unwrap().id, id, "{query}");
    }
}

#[test]
fn a_wire_dropped_on_nothing_offers_the_nodes_that_fit() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.drag(rig.middle("Input aim.speed"), empty_spot(&rig));
    rig.write("co");
    assert!(!rig.shows("Add Cone velocity") && !rig.shows("Add Combine"));
    assert!(rig.shows("Add Compare"));
    rig.press(Key::Escape);
    assert!(!rig.shows("Search nodes") && !rig.is_modified());

    rig.drag(rig.middle("Input aim.speed"), empty_spot(&rig));
    rig.enter("wave");
    assert_eq!(rig.wire("aim", "speed"), "wave");
}

#[test]
fn a_parameter_added_at_an_input_takes_its_name_and_value() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.seek(0.5);
    let before = rig.hash();
    rig.click("Input aim.speed");
    rig.enter("parameter");
    assert_eq!((rig.wire("aim", "speed").as_str(), rig.hash()), ("parameter", before));
    assert!(rig.shows("Parameter speed"));
    rig.assert_no_overlaps();
}

#[test]
fn the_context_menu_adds_a_node_where_it_was_opened() {
    let mut rig = Rig::new(FOUNTAIN);
    let spot = empty_spot(&rig);
    rig.click_times(spot, PointerButton::Secondary, 1);
    rig.click("Add node… Shift+A");
    rig.enter("lit");
    assert!(rig.rect("Node lit").min.distance(spot) < 2.0);
}

#[test]
fn wires_are_made_moved_and_pulled_off() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.connect("pace.value", "aim.speed");
    assert_eq!(rig.wire("aim", "speed"), "pace");
    rig.drag(rig.middle("Input aim.speed"), rig.middle("Input aim.angle"));
    assert_eq!([rig.wire("aim", "speed"), rig.wire("aim", "angle")], ["", "pace"]);
    rig.drag(rig.middle("Input aim.angle"), empty_spot(&rig));
    assert_eq!(rig.wire("aim", "angle"), "");
}

#[test]
fn a_wire_held_over_a_node_reaches_its_hidden_inputs() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.pull(rig.middle("Output pace.value"), rig.header("aim"));
    assert!(!rig.shows("Input aim.inner_angle"));
    rig.skip(1.0);
    rig.settle();
    let input = rig.middle("Input aim.inner_angle");
    rig.point_at(input);
    rig.let_go(input);
    assert_eq!(rig.wire("aim", "inner_angle"), "pace");
    rig.assert_no_overlaps();
}

#[test]
fn a_refused_wire_says_why() {
    let mut rig = Rig::new(&format!(r#"{FOUNTAIN} (id: "way", kind: "vector", at: (0, 300)),"#));
    for (output, input, reason) in [
        ("way.value", "aim.speed", "does not fit a number"),
        ("pace.value", "fall.particles", "takes particles, but this wire carries a number"),
        ("fall.particles", "aim.particles", "cycle"),
    ] {
        let end = rig.middle(&format!("Input {input}"));
        rig.pull(rig.middle(&format!("Output {output}")), end);
        assert!(rig.paints(reason), "{reason}");
        rig.let_go(end);
        assert!(rig.shows(reason) && !rig.is_modified(), "{reason}");
    }
}

#[test]
fn a_node_dropped_on_a_wire_is_spliced_in_and_deleting_it_closes_the_chain() {
    let mut rig = Rig::new(FOUNTAIN);
    let wire = rig.middle("Output aim.particles").lerp(rig.middle("Input fall.particles"), 0.5);
    rig.drag(rig.header("brake"), wire - vec2(50.0, 10.0));
    assert_eq!([rig.wire("brake", "particles"), rig.wire("fall", "particles")], ["aim", "brake"]);
    rig.assert_no_overlaps();
    rig.press(Key::Delete);
    assert_eq!(rig.wire("fall", "particles"), "aim");
    assert!(rig.graph().node("brake").is_none());
}

#[test]
fn alt_takes_a_node_to_another_place_in_its_chain() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.hold(Modifiers::ALT);
    rig.drag(rig.header("fall"), rig.middle("Output jet.particles") - vec2(50.0, 0.0));
    assert_eq!(["fall", "aim", "draw"].map(|id| rig.wire(id, "particles")), ["jet", "fall", "aim"]);
}

#[test]
fn the_next_node_goes_into_the_chain() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.select("fall");
    rig.press(Key::E);
    rig.enter("on death");
    assert_eq!(
        [rig.wire("on_death", "particles"), rig.wire("draw", "particles")],
        ["fall", "on_death"]
    );
    rig.press(Key::E);
    rig.enter("event emitter");
    assert_eq!(rig.wire("event_emitter", "event"), "on_death.event");
    rig.assert_no_overlaps();
}

fn box_select_forces(rig: &mut Rig) {
    rig.drag(rig.rect("Node aim").right_top() + vec2(30.0, 10.0), rig.middle("Node fall"));
    assert_eq!(rig.selected(), ["aim", "fall"]);
}

#[test]
fn a_box_selects_and_the_selection_moves_and_duplicates() {
    let mut rig = Rig::new(FOUNTAIN);
    box_select_forces(&mut rig);
    let before = rig.rect("Node fall");
    rig.drag(rig.header("aim"), rig.header("aim") + vec2(22.0, 0.0));
    assert!((rig.rect("Node fall").left() - before.left() - 22.0).abs() < 1.5);
    rig.press_with(CONTROL, Key::D);
    assert_eq!(rig.selected(), ["aim_2", "fall_2"]);
    assert_eq!([rig.wire("aim_2", "particles"), rig.wire("fall_2", "particles")], ["", "aim_2"]);
    rig.assert_no_overlaps();
}

#[test]
fn copied_nodes_are_text_that_another_window_pastes() {
    let mut rig = Rig::new(FOUNTAIN);
    box_select_forces(&mut rig);
    rig.send(Event::Copy);
    let [egui::OutputCommand::CopyText(text)] = &rig.harness.output().platform_output.commands[..]
    else {
        panic!("nothing was copied");
    };
    assert_eq!(Graph::from_ron(text).unwrap().nodes.len(), 2);

    let mut other = Rig::new(r#"(id: "aim", kind: "number")"#);
    other.send(Event::Paste(text.clone()));
    assert_eq!(other.wire("fall", "particles"), "aim_2");
    assert_eq!(other.setting("aim_2", "speed"), Setting::Number(4.0));
    other.send(Event::Paste("a shopping list".into()));
    other.settle();
    assert!(other.shows("The clipboard holds no nodes"));
}

#[test]
fn a_bypassed_node_plays_as_if_it_were_deleted() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.seek(0.5);
    let with = rig.hash();
    rig.select("fall");
    rig.press(Key::M);
    let bypassed = rig.hash();
    rig.press(Key::Delete);
    assert_eq!(bypassed, rig.hash());
    assert_ne!(bypassed, with);
}

#[test]
fn solo_draws_one_chain_and_leaves_the_graph_alone() {
    let mut rig = Rig::new(&format!(
        r#"{FOUNTAIN} (id: "other", kind: "rate_emitter"), (id: "dots", kind: "point_renderer", wires: {{"particles": "other"}})"#
    ));
    let batches = |rig: &Rig| {
        let mut list = DrawList::default();
        rig.timeline()
            .instance()
            .draw(&emberwire_runtime::View::new([0.0; 3], [0.0, 0.0, 1.0]), &mut list);
        list.batches().count()
    };
    rig.seek(0.5);
    rig.select("aim");
    for expected in [1, 2] {
        rig.press(Key::S);
        assert_eq!((batches(&rig), rig.is_modified()), (expected, false));
    }
}

#[test]
fn a_note_is_written_at_once() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.point_at(empty_spot(&rig));
    rig.press(Key::N);
    rig.write("Water goes ");
    rig.write("up.");
    assert_eq!(rig.graph().notes[0].text, "Water goes up.");
    assert!(rig.rect("Note 1").expand(2.0).contains(empty_spot(&rig)));
    rig.click_at(rig.rect("Canvas").min + vec2(9.0, 9.0));
    rig.undo();
    assert_eq!(rig.graph().notes[0].text, "");
}

#[test]
fn the_wheel_zooms_about_the_pointer_and_home_frames_all() {
    let mut rig = Rig::new(FOUNTAIN);
    let before = rig.rect("Node jet");
    rig.point_at(before.min);
    rig.send(Event::Zoom(1.5));
    rig.settle();
    let zoomed = rig.rect("Node jet");
    assert!(zoomed.min.distance(before.min) < 1.0 && zoomed.width() > 1.4 * before.width());
    rig.press(Key::Home);
    assert_eq!((rig.rect("Node jet"), rig.is_modified()), (before, false));
}

#[test]
fn tidy_pulls_a_heap_apart() {
    let mut rig = Rig::new(&FOUNTAIN.replace("at: (200, 110)", "at: (210, 10)"));
    rig.press(Key::L);
    rig.assert_no_overlaps();
    assert_eq!(rig.rect("Node jet").left(), rig.rect("Node aim").left());
}

#[test]
fn a_group_is_made_opened_edited_live_and_closed() {
    let mut rig = Rig::new(
        &FOUNTAIN.replace(r#""particles": "jet""#, r#""particles": "jet", "speed": "pace""#),
    );
    rig.seek(0.5);
    let before = rig.hash();
    rig.select("fall");
    rig.press_with(CONTROL | SHIFT, Key::G);
    rig.enter("falling");
    assert_eq!(
        [rig.wire("falling", "particles"), rig.wire("draw", "particles")],
        ["aim", "falling.particles"]
    );
    assert_eq!(rig.hash(), before);

    rig.click_times(rig.header("falling"), PointerButton::Primary, 2);
    rig.select("fall");
    rig.fill("acceleration y", "3");
    let edited = rig.hash();
    assert_ne!(edited, before);
    rig.click("effect.ron •");
    rig.click("Save");
    assert!(rig.shows("Node jet") && rig.read("falling.ron").contains("(0, 3, 0)"));
    assert_eq!(rig.hash(), edited);

    rig.select("aim");
    rig.press_with(CONTROL | SHIFT, Key::G);
    rig.enter("aiming");
    assert_eq!([rig.wire("aiming", "particles"), rig.wire("aiming", "speed")], ["jet", "pace"]);
    assert!(!rig.editor().preview.is_behind);
}

#[test]
fn a_faulty_graph_is_marked_while_the_last_good_plan_plays_on() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.seek(0.5);
    let good = rig.graph().clone();
    rig.connect("pace.value", "jet.rate");
    assert!(rig.paints("rate: takes one value per step") && rig.paints("last good version"));
    rig.seek(1.0);
    assert_eq!(rig.hash(), hash_after(&good, 60));
    rig.undo();
    assert!(!rig.paints("last good version"));
}

#[test]
fn a_vector_is_typed_and_dragged_on_its_node() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.click("fall.acceleration y");
    assert!(rig.rect("fall.acceleration y").width() > 80.0);
    rig.press(Key::Tab);
    rig.enter("2");
    assert_eq!(rig.setting("fall", "acceleration"), Setting::Vector([0.0, -9.81, 2.0]));
    rig.drag_by("fall.acceleration x", 60.0, 0.0);
    let Setting::Vector([x, y, z]) = rig.setting("fall", "acceleration") else { panic!() };
    assert!(x > 0.2 && [y, z] == [-9.81, 2.0], "{x}, {y}, {z}");
    rig.undo();
    assert_eq!(rig.setting("fall", "acceleration"), Setting::Vector([0.0, -9.81, 2.0]));
}
