use super::assert_reports;
use crate::sketch::{Observed, Sketch, repository, sketch};
use emberwire_nodes::Severity;
use emberwire_runtime::Effect;

fn marked(mut sketch: Sketch, id: &str) -> Sketch {
    sketch.graph.node_mut(id).unwrap().scenery = true;
    sketch
}

fn shown(sketch: &Sketch) -> Effect {
    let compilation =
        sketch.compiler().with_scenery().compile(&sketch.graph, "effect.ron".as_ref());
    Effect::from_plan(compilation.into_plan().unwrap()).unwrap()
}

fn emitters(effect: &Effect) -> Vec<&str> {
    effect.plan().systems.iter().map(|system| system.name.as_str()).collect()
}

fn camp() -> Sketch {
    let nodes = "parameter name: glow; sparks = burst_emitter lifetime: 0.2; random_velocity; point_renderer
        logs = rate_emitter; on_birth; mesh_renderer; moss = event_emitter event: @on_birth.event
        point_renderer; moon = point_light intensity: @parameter; rocks = group file: rocks.ron";
    let sketch =
        sketch(nodes).with_group("rocks.ron", "rate_emitter; point_renderer; ambient_light");
    ["logs", "moon", "rocks"].into_iter().fold(sketch, marked)
}

#[test]
fn a_game_gets_none_of_what_follows_from_an_emitter_a_light_or_a_group_that_is_scenery() {
    let (game, editor) = (camp().effect(), shown(&camp()));
    assert_eq!(emitters(&game), ["sparks"]);
    assert!(game.plan().lights.is_empty() && game.plan().meshes.is_empty());
    assert_eq!((emitters(&editor).len(), editor.plan().lights.len()), (4, 2));
    // A game that sets it must not fail because it only lit the scenery.
    assert!(game.parameter("glow").is_some());
}

#[test]
fn scenery_changes_no_other_particle_and_keeps_no_effect_from_finishing() {
    let [game, editor] = [camp().effect(), shown(&camp())].map(|effect| {
        let mut instance = effect.spawn();
        instance.run_until(0.1);
        let sparks = instance.system("sparks");
        assert!(!instance.is_finished());
        instance.run_until(0.3);
        assert!(instance.is_finished());
        sparks
    });
    assert!(!game.is_empty() && game == editor);
}

#[test]
fn a_fault_in_scenery_is_reported_and_a_value_cannot_be_scenery() {
    let faulty = marked(sketch("logs = rate_emitter; size size: red; point_renderer"), "logs");
    assert_reports(&faulty, Severity::Error, &[("size.size", "number")]);
    let value = marked(
        sketch("number value: 1; rate_emitter; size size: @number; point_renderer"),
        "number",
    );
    assert_reports(&value, Severity::Warning, &[("number", "scenery")]);
}

#[test]
fn a_game_gets_the_campfires_fire_and_nothing_else() {
    let path = repository("graphs/campfire.ron");
    let game = Effect::load(&path).unwrap();
    assert_eq!(emitters(&game), ["flames", "smoke", "hot_air/puffs", "embers"]);
    assert!(
        game.plan().meshes.is_empty()
            && !crate::chains::with_scenery(&path).plan().meshes.is_empty()
    );
}

#[test]
fn a_stand_in_has_its_second_value_only_beside_scenery() {
    let graph = sketch(
        "stand_in game: 2, scenery: (3, 4, 5); burst_emitter; point_source position: @stand_in",
    );
    let place = |mut compiler: emberwire_nodes::Compiler| {
        let plan = compiler.compile(&graph.graph, "effect.ron".as_ref()).into_plan().unwrap();
        let mut instance = emberwire_runtime::Effect::from_plan(plan).unwrap().spawn();
        instance.run_steps(1);
        instance.particles(0)[0].position
    };
    assert_eq!(
        [place(graph.compiler()), place(graph.compiler().with_scenery())],
        [[2.0; 3], [3.0, 4.0, 5.0]]
    );
}
