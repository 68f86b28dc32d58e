//! The node that holds particles on a line between two moving points.

use super::Kinds;
use super::inputs::{ORIGIN, length, place};
use crate::lowering::Rotation;
use crate::lowering::action::Stage::{Birth, Forces};
use crate::lowering::attributes::{COUNT, INDEX, POSITION};
use crate::plan::{Function, NOISE_PERIOD};
use crate::{Family, Gizmo, Input, Lowering, NodeKind, Vector};

pub const KINDS: Kinds = &[beam];

fn beam() -> NodeKind {
    let help = "Holds the particles of each burst or event in a row between two points, in every step. Draw them with a `ribbon_renderer`, as a laser, a tether or a bolt of lightning.";
    let zigzag = "About how far it strays to the sides. The ends stay put, and each burst or event strays in its own way.";
    NodeKind::in_chain("beam", Family::Source, help)
        .synonyms("laser, lightning, bolt, tether, arc, ray")
        .input(place("start", ORIGIN, "Where the first particle is."))
        .input(place("end", [0.0, 2.0, 0.0], "Where the last one is."))
        .input(length("zigzag", 0.0, zigzag).slider(0.0, 1.0))
        .input(
            Input::number("bends", 3.0, "About how many large bends it has.")
                .at_least(0.0)
                .slider(0.0, 20.0),
        )
        .input(
            Input::number(
                "jaggedness",
                0.5,
                "The size of the finer kinks, as a share of the coarser ones.",
            )
            .within(0.0, 1.0),
        )
        .input(
            Input::number("speed", 0.0, "How fast the bends change.").unit("/s").slider(0.0, 20.0),
        )
        .gizmo(Gizmo::Line { start: "start", end: "end" })
        .lower(lower)
}

fn lower(node: &Lowering<'_>) {
    let (start, index) = (node.vector("start"), node.read_number(INDEX));
    let (way, along) = (node.vector("end") - start, index / (node.read_number(COUNT) - 1.0));
    let first_id = node.call::<1>(Function::Id(0), &[])[0] - index;
    let strand = (first_id * 0.618 + 0.3).modulo(NOISE_PERIOD);
    let moment = (node.time() * node.number("speed") + 0.4).modulo(NOISE_PERIOD);
    let stray = |axis: &str| {
        let octave = |octave: u32| {
            let bends = along * node.number("bends") * 2.7_f64.powi(octave as i32);
            node.noise(&format!("{axis}{octave}"), Vector::from([bends, strand, moment]))
        };
        let jaggedness = node.number("jaggedness");
        octave(0) + (octave(1) + octave(2) * jaggedness) * jaggedness
    };
    let reach = node.number("zigzag") * (along * (1.0 - along) * 4.0).sqrt();
    let aside = Vector::from([stray("x"), node.constant(0.0), stray("z")]) * reach;
    let place = start + way * along + Rotation::up_to(way).apply(aside);
    node.write(Birth, POSITION, place);
    node.write(Forces, POSITION, place);
}
