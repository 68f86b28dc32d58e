//! Work that must not be done in every frame.

use super::*;
use crate::app::diagram::Diagram;
use crate::app::document::Edit;
use crate::app::library::Library;

#[test]
fn a_changed_value_keeps_the_layout_and_a_changed_wire_does_not() {
    let file = OpenFile::open(&crate::examples::path("campfire").unwrap()).unwrap();
    let (mut graph, mut library) =
        (file.document.graph().clone(), Library::new(Registry::standard()));
    library.set_path(&file.path);
    let first = Diagram::new(&graph, &mut library);
    let mut lay_out = |earlier: &Diagram, graph: &Graph| {
        let mut diagram = Diagram::default();
        let cost =
            allocation_counter::measure(|| diagram = Diagram::after(earlier, graph, &mut library));
        (diagram.items().collect::<Vec<_>>(), cost.count_total)
    };
    graph.node_mut("flames").unwrap().values.insert("rate".into(), 7.0.into());
    let (kept, anew) = (lay_out(&first, &graph), lay_out(&Diagram::default(), &graph));
    assert!(kept.0 == anew.0 && 5 * kept.1 < anew.1, "{} and {} allocations", kept.1, anew.1);

    graph.node_mut("flame_size").unwrap().wires.clear();
    let (changed, anew) = (lay_out(&first, &graph).0, lay_out(&Diagram::default(), &graph).0);
    assert!(changed == anew && changed != kept.0);
}

#[test]
fn a_card_shows_an_edit_and_its_undoing() {
    let mut rig = Rig::new(FOUNTAIN);
    rig.harness.state_mut().perform(Edit::set("jet", "rate", 77.0).into());
    rig.settle();
    assert!(rig.painted().contains(&"77"));
    rig.undo();
    assert!(!rig.painted().contains(&"77"));
}

#[test]
fn a_frame_of_a_large_graph_takes_few_draw_calls() {
    let rig = Rig::example("big_explosion");
    let calls = rig.harness.ctx.tessellate(rig.harness.output().shapes.clone(), 1.0).len();
    assert!(calls < 40, "{calls}");
}
