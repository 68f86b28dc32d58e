use super::*;
use crate::app::diagram::{Diagram, Port, Selection};
use crate::app::document::{
    Attachment, Document, Edit, Grouping, Layer, copy, read_fragment, ungroup,
};
use crate::app::library::Library;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

#[test]
fn one_drag_is_one_step() {
    let mut rig = Rig::new(FOUNTAIN);
    let mut states = vec![rig.graph().clone()];
    for _ in 0..2 {
        rig.drag_by("jet.rate", 40.0, 0.0);
        states.push(rig.graph().clone());
    }
    rig.drag(rig.header("pace"), rig.header("pace") + vec2(0.0, 200.0));
    let last = rig.graph().clone();
    for state in states.iter().rev() {
        assert_ne!(rig.graph(), state);
        rig.undo();
        assert_eq!(rig.graph(), state);
    }
    assert!(!rig.is_modified());
    (0..3).for_each(|_| rig.press_with(CONTROL | SHIFT, Key::Z));
    assert_eq!(*rig.graph(), last);
}

fn random_edit(random: &mut StdRng, graph: &Graph, library: &mut Library) -> Option<Edit> {
    let diagram = Diagram::new(graph, library);
    let items: Selection =
        diagram.all_items().map(|(item, _)| item).filter(|_| random.random_bool(0.2)).collect();
    let (card, other) = (diagram.cards.choose(random)?, diagram.cards.choose(random)?);
    let input = Port::new(&card.id, &card.kind.as_ref()?.inputs.choose(random)?.name);
    let output = other.outputs.choose(random).map(|socket| Port::new(&other.id, &socket.name));
    let by = vec2(random.random_range(-300.0..300.0), random.random_range(-300.0..300.0));
    Some(match random.random_range(0..29) {
        choice @ 0..3 => {
            let node = library.templates().choose(random)?.node.clone();
            Edit::Add {
                node,
                attachment: [None, output.map(Attachment::After), Some(Attachment::Before(input))]
                    [choice]
                    .clone(),
            }
        }
        3 => Edit::Paste {
            fragment: read_fragment(&copy(graph, &diagram, &items, library)).unwrap(),
            at: by.to_pos2(),
        },
        4 => Edit::Duplicate(items),
        5 => Edit::Delete(items),
        6 => Edit::Move { items, by },
        7 => Edit::Splice {
            node: card.id.clone(),
            by,
            before: diagram.links.choose(random)?.target.clone(),
        },
        8 | 9 => Edit::Connect {
            source: output?,
            target: input,
            moved_from: diagram.links.choose(random).map(|it| it.target.clone()),
        },
        10 => Edit::Disconnect(diagram.links.choose(random)?.target.clone()),
        11 | 12 => {
            Edit::Set { input, value: random.random_bool(0.7).then(|| f64::from(by.x).into()) }
        }
        13 => Edit::Rename { node: card.id.clone(), id: format!("n{}", random.random_range(0..9)) },
        14 => Edit::ToggleBypass(items),
        15 => Edit::AddNote(by.to_pos2()),
        16 => Edit::SetNote { note: random.random_range(0..3), text: format!("\"{by:?}\"\n") },
        17 => Edit::Tidy,
        18 => Edit::Replace {
            graph: Grouping::new(graph, &diagram, &items, "part", Some("part.ron")).ok()?.outer,
            label: "make group",
        },
        19 => Edit::Replace {
            graph: Grouping::new(graph, &diagram, &items, "held", None).ok()?.outer,
            label: "make group",
        },
        20 => {
            let group = graph.nodes.iter().find(|node| node.graph.is_some())?;
            let (graph, _) = ungroup(graph, &group.id, *group.graph.clone()?, library)?;
            Edit::Replace { graph, label: "ungroup" }
        }
        21 => Edit::AddFrame(items),
        22 => Edit::LeaveFrame(items),
        23 => Edit::ToggleCollapse(items),
        24 => Edit::TogglePreview(items),
        25 => Edit::AddReroute {
            input: diagram.links.choose(random)?.target.clone(),
            index: 1,
            at: by.to_pos2(),
        },
        26 => Edit::AddLayer(Layer {
            renderer: "line_renderer".into(),
            parent: (by.x > 0.0).then(|| card.id.clone()),
        }),
        27 => Edit::Retime { node: card.id.clone(), seconds: vec![("delay", 0.5)] },
        _ => [
            Edit::SetName("é".into()),
            Edit::SetSeed(7),
            Edit::SetStepRate(30),
            Edit::SetCamera(Some(Default::default())),
        ]
        .choose(random)?
        .clone(),
    })
}

#[test]
fn random_edits_all_undone_give_the_same_bytes() {
    let mut library = Library::new(Registry::standard());
    for seed in 0..24 {
        let mut random = StdRng::seed_from_u64(seed);
        let mut document = Document::new(Graph::from_ron(&graph_text(FOUNTAIN)).unwrap());
        let mut states = vec![document.graph().to_ron()];
        for _ in 0..60 {
            if states.len() > 1 && random.random_bool(0.1) {
                document.undo();
                states.pop();
            } else if let Some(edit) = random_edit(&mut random, document.graph(), &mut library) {
                document.apply(edit, &mut library);
                document.end_step();
                states.push(document.graph().to_ron());
                states.dedup();
            }
            let graph = document.graph();
            assert_eq!(Some(&graph.to_ron()), states.last(), "seed {seed}");
            assert_eq!(
                Graph::from_ron(&graph.to_ron()).unwrap().nodes.len(),
                graph.nodes.len(),
                "seed {seed}"
            );
            let mut framed = graph.frames.iter().flat_map(|frame| &frame.nodes);
            assert!(framed.all(|id| graph.node(id).is_some()), "seed {seed}");
            let mut wires = graph.nodes.iter().flat_map(|node| node.wires.values());
            assert!(wires.all(|wire| graph.node(&wire.node).is_some()), "seed {seed}");
        }
        assert!(states.len() > 10, "seed {seed}");
        for state in states.iter().rev().skip(1) {
            document.undo();
            assert_eq!(document.graph().to_ron(), *state, "seed {seed}");
        }
        assert!(document.undo_label().is_none() && !document.is_modified());
        for state in &states[1..] {
            document.redo();
            assert_eq!(document.graph().to_ron(), *state, "seed {seed}");
        }
    }
}
