//! What a game's own loader need not have.

use emberwire_runtime::Effect;
use std::io::ErrorKind;
use std::path::Path;

fn load(node: &str) -> Result<Effect, String> {
    let graph = format!("(version: 2, nodes: [{node}])");
    let files = move |path: &Path| {
        path.ends_with("own.ron").then(|| graph.clone().into()).ok_or(ErrorKind::NotFound.into())
    };
    Effect::load_with("effects/own.ron", files).map_err(|error| error.to_string())
}

#[test]
fn a_game_has_every_group_that_the_editor_offers() {
    let groups = Vec::from_iter(std::fs::read_dir("graphs/groups").unwrap());
    assert!(groups.len() > 10);
    for name in groups.into_iter().map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let file = format!("<built-in>/graphs/groups/{name}");
        let node = format!(r#"(id: "used", kind: "group", values: {{"file": "{file}"}})"#);
        assert_eq!(load(&node).err(), None, "{name}");
        let elsewhere = load(&node.replace("<built-in>/", "")).unwrap_err();
        assert!(elsewhere.contains("there is no such file"), "{elsewhere}");
    }
}

#[test]
fn a_game_is_told_what_to_do_about_the_examples_art() {
    let error = load(
        r#"(id: "born", kind: "rate_emitter"),
        (id: "draw", kind: "sprite_renderer", values: {"texture": "<built-in>/assets/ray.png"}, wires: {"particles": "born"})"#,
    );
    assert!(error.unwrap_err().contains("export a graph that uses that"));
}
