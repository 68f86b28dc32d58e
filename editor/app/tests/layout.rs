use super::*;
use crate::app::diagram::Diagram;
use crate::app::library::Library;
use emberwire_nodes::{Node, PortType};

fn laid_out(graph: &Graph, path: &Path) -> Diagram {
    let mut library = Library::new(Registry::standard());
    library.set_path(path);
    Diagram::new(graph, &mut library)
}

#[test]
fn every_example_opens_tidy() {
    for name in crate::examples::names() {
        let file = OpenFile::open(&crate::examples::path(name).unwrap()).unwrap();
        let diagram = laid_out(file.document.graph(), &file.path);
        assert_no_overlaps(diagram.items().collect());
        // Each frame is laid out by itself.
        let frame_of = |card| diagram.frames.iter().position(|frame| frame.cards.contains(&card));
        let chains = diagram.links.iter().filter(|it| diagram.carried(it) == PortType::Particles);
        let chains = Vec::from_iter(chains.filter(|it| frame_of(it.from) == frame_of(it.to)));
        let is_straight =
            |from: Rect, to: Rect| from.left() == to.left() && from.bottom() < to.top();
        let straight = chains
            .iter()
            .filter(|it| is_straight(diagram.cards[it.from].rect, diagram.cards[it.to].rect));
        assert!(4 * straight.count() >= 3 * chains.len(), "{name}");
    }
}

#[test]
fn the_campfire_is_readable_at_1600_by_900() {
    let rig = Rig::example("campfire");
    for card in &rig.editor().preview.diagram.cards {
        let shown = rig.rect(&format!("Node {}", card.id));
        assert!(rig.rect("Canvas").contains_rect(shown));
        assert!(
            shown.width() / card.rect.width() > 0.55,
            "zoom {}",
            shown.width() / card.rect.width()
        );
    }
}

#[test]
fn a_value_stands_level_with_the_input_that_it_feeds() {
    let mut graph = Graph::default();
    graph.nodes = vec![
        Node::new("jet", "rate_emitter"),
        Node::new("aim", "cone_velocity").with_wire("particles", "jet").with_wire("speed", "pace"),
        Node::new("pace", "random"),
    ];
    let diagram = laid_out(&graph, Path::new(""));
    let [_, aim, pace] = &diagram.cards[..] else { panic!() };
    let wire = (aim.rect.min + aim.input("speed").unwrap().offset)
        - (pace.rect.min + pace.outputs[0].offset);
    assert!(wire.y.abs() <= 1.0 && (10.0..50.0).contains(&wire.x), "{wire:?}");
}

#[test]
fn a_formula_shows_the_inputs_that_it_names_and_nothing_jumps() {
    let mut rig = Rig::new(
        r#"(id: "sum", kind: "expression", values: {"formula": "abs(c)"}), (id: "jet", kind: "rate_emitter", wires: {"rate": "sum"})"#,
    );
    let shown = |rig: &Rig| ["a", "b", "c"].map(|input| rig.shows(&format!("Input sum.{input}")));
    assert_eq!(shown(&rig), [false, false, true]);
    let before = rig.rect("Node jet");
    rig.select("sum");
    rig.fill("formula", "a + b");
    assert_eq!((shown(&rig), rig.rect("Node jet")), ([true, true, false], before));
}

#[test]
fn huge_chains_and_cycles_are_laid_out_too() {
    for (kind, input, count) in
        [("gravity", "particles", 3000), ("math", "a", 3000), ("math", "a", 3)]
    {
        let node = |index: usize| {
            Node::new(format!("n{index}"), kind)
                .with_wire(input, &format!("n{}", (index + 1) % count))
        };
        let mut graph = Graph::default();
        graph.nodes = (0..count).map(node).collect();
        assert_no_overlaps(
            laid_out(&graph, Path::new("")).items().step_by(1 + count / 600).collect(),
        );
    }
}
