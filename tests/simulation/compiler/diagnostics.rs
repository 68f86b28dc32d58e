//! Every fault is reported in one go, with its node and port.

use super::assert_reports;
use crate::sketch::{Observed, sketch};
use emberwire_nodes::Severity::{Error, Warning};

#[test]
fn faults_of_every_sort_are_reported_together_with_hints() {
    let graph = sketch(
        "jet = rate_emitter rat: 5, lifetime: -1, space: locl, capacity: @clock; clock = time
         aim = cone_velocity direction: (1, 2), speed: @arrow, angle: @clok; arrow = vector
         floor = plane_collider; mesh = mesh_source mesh: sphre
         child = event_emitter event: @floor.hits; other = event_emitter event: @floor
         store = set_attribute name: heat; load = attribute name: haet
         odd = turbulance; ping = math a: @pong; pong = math a: @ping; self = math b: @self
         sprite = sprite_renderer texture: absent.png",
    );
    let expected = [
        ("jet.rat", "\"rate\""),
        ("jet.lifetime", "below the limit of 0"),
        ("jet.space", "\"local\""),
        ("jet.capacity", "not a wire"),
        ("aim.direction", "expected a vector"),
        ("aim.speed", "split"),
        ("aim.angle", "\"clock\""),
        ("mesh.mesh", "\"sphere\""),
        ("child.event", "\"hit\""),
        ("other.event", "takes an event"),
        ("load.name", "\"heat\""),
        ("odd", "\"turbulence\""),
        ("ping", "\"ping\", \"pong\""),
        ("self", "cycle"),
        ("sprite.texture", "absent.png"),
    ];
    assert_reports(&graph, Error, &expected);
}

#[test]
fn a_cycle_of_particles_or_events_names_only_its_own_nodes() {
    let ring = sketch("a = gravity particles: @b; b = drag; point_renderer");
    assert_reports(&ring, Error, &[("a", ": \"a\", \"b\";")]);
    let ancestry =
        sketch("child = event_emitter event: @end.event; end = on_death; point_renderer");
    assert_reports(&ancestry, Error, &[("child", ": \"child\", \"end\";")]);
}

#[test]
fn only_look_nodes_and_renderers_follow_a_fork() {
    let forked = |node: &str| {
        sketch(&format!("jet = rate_emitter; point_renderer; tint; it = {node}; sprite_renderer"))
    };
    for node in [
        "point_source",
        "size",
        "gravity",
        "set_attribute",
        "plane_collider",
        "kill_if",
        "on_death",
        "repulsion",
    ] {
        assert_reports(&forked(node), Error, &[("it.particles", "forks at \"jet\"")]);
    }
    for node in ["lit", "scale", "color_over_life", "emit_light"] {
        assert_reports(&forked(node), Error, &[]);
    }
}

#[test]
fn a_per_particle_value_is_refused_where_a_step_has_one() {
    for source in ["random", "attribute name: age"] {
        let graph = sketch(&format!(
            "it = {source}; sum = math a: @it, b: 1; jet = rate_emitter rate: @sum, lifetime: @sum
             ball = sphere_collider radius: @sum, friction: @sum; lamp = point_light intensity: @sum"
        ));
        let expected = ["jet.rate", "ball.radius", "lamp.intensity"]
            .map(|place| (place, "one value per step"));
        assert_reports(&graph, Error, &expected);
    }
}

#[test]
fn nothing_narrows_to_a_number_even_through_other_nodes() {
    let graph = sketch(
        "rgba; math a: @rgba; rate_emitter; size size: @math; set_attribute name: mass, value: @math",
    );
    assert_reports(&graph, Error, &[("size.size", "a color"), ("set_attribute.value", "a color")]);
}

#[test]
fn attributes_are_read_only_where_they_exist() {
    let orphan = sketch("event_attribute name: age; rate_emitter; size size: @event_attribute");
    assert_reports(&orphan, Error, &[("size", "event_emitter")]);
    let unborn = sketch(
        "attribute name: age; rate_emitter; on_death; event_emitter event: @on_death.event, count: @attribute",
    );
    assert_reports(&unborn, Error, &[("event_emitter", "use event_attribute")]);
    let names = sketch(
        "rate_emitter; a = set_attribute name: id; b = set_attribute name: a.x; c = parameter name: \"\"",
    );
    assert_reports(
        &names,
        Error,
        &[("a.name", "cannot be set"), ("b.name", "valid name"), ("c.name", "empty")],
    );
}

#[test]
fn the_usual_causes_of_seeing_nothing_are_warnings() {
    for (nodes, place, words) in [
        ("rate_emitter", "rate_emitter", "no renderer"),
        ("rate_emitter; size size: 0; point_renderer", "point_renderer", "size 0"),
        ("rate_emitter; tint color: (1, 1, 1, 0); point_renderer", "point_renderer", "alpha 0"),
        ("rate_emitter; lit; point_renderer", "point_renderer", "no light"),
        ("gravity; point_renderer", "gravity.particles", "no emitter"),
        ("event_emitter; point_renderer", "event_emitter.event", "no event"),
        ("parameter; other = parameter default: 2", "other.default", "also called"),
    ] {
        assert_reports(&sketch(nodes), Warning, &[(place, words)]);
        assert!(sketch(nodes).compile().into_plan().is_ok());
    }
    let unseen_parents =
        sketch("rate_emitter; on_death; event_emitter event: @on_death.event; point_renderer");
    assert_eq!(unseen_parents.compile().diagnostics, []);
}

#[test]
fn a_fault_causes_no_further_diagnostics_downstream() {
    let graph = sketch(
        "jet = rate_emiter; gravity particles: @jet; on_death; event_emitter event: @on_death.event; point_renderer",
    );
    assert_reports(&graph, Error, &[("jet", "\"rate_emitter\"")]);
    assert_reports(&graph, Warning, &[]);
}

#[test]
fn capacity_past_the_limit_is_refused() {
    let graph = sketch("rate_emitter capacity: 9000000; burst_emitter capacity: 9000000");
    assert_reports(&graph, Error, &[("", "16000000")]);
}

#[test]
fn a_bypassed_node_passes_particles_and_values_on() {
    let mut graph = sketch(
        "number value: 3; math operation: multiply, a: @number, b: 5; burst_emitter; size size: @math
         gravity; on_birth; point_renderer; event_emitter event: @on_birth.event; point_renderer",
    );
    ["math", "gravity", "on_birth"]
        .iter()
        .for_each(|id| graph.graph.node_mut(id).unwrap().bypass = true);
    assert_eq!(graph.compile().diagnostics, []);
    let instance = graph.play(1.0);
    let particle = instance.system("burst_emitter")[0];
    assert_eq!((instance.alive(), particle.size, particle.position.y), (100, 3.0, 0.0));
}
