//! The nodes that start a system.

use super::Kinds;
use super::inputs::{seconds, share};
use crate::lowering::Rotation;
use crate::lowering::action::Stage::{Birth, Forces, Look};
use crate::lowering::action::{Action, Inheritance};
use crate::lowering::attributes::{self as slots, COLOR, LIFETIME, NORMAL, POSITION, VELOCITY};
use crate::plan::{Emission, EventSource, Function, Program, Space};
use crate::{Color, Family, Input, Lowering, NodeKind, Output, Vector, limits};

pub const KINDS: Kinds = &[rate_emitter, burst_emitter, event_emitter];

fn space(is_child: bool) -> Input {
    let help = "Whether particles stay behind in the world when the effect moves, or ride along.";
    if !is_child {
        return Input::choice("space", &["world", "local"], help).advanced();
    }
    let help = format!(
        "{help} In `parent` space they follow their parent for life, and every place and direction in their chain is in its frame."
    );
    Input::choice("space", &["world", "local", "parent"], &help)
}

/// Adds the ports that all emitters share.
fn emitter(
    kind: NodeKind,
    emission: impl Fn(&Lowering<'_>) -> Emission + Send + Sync + 'static,
) -> NodeKind {
    let capacity = Input::number(
        "capacity",
        0.0,
        "The most particles alive at once; further births are dropped. 0 grows as needed.",
    );
    let is_child = kind.find_input("event").is_some();
    kind.varied_input(seconds("lifetime", 2.0, "How long each particle lives.").slider(0.0, 10.0))
        .input(
            capacity
                .slider(0.0, 10_000.0)
                .within(0.0, limits::PARTICLES as f64)
                .whole()
                .fixed()
                .advanced(),
        )
        .input(space(is_child))
        .output(Output::particles())
        .lower(move |node| {
            node.act(Action::Emit {
                emission: emission(node),
                space: if node.choice("space") == "local" { Space::Local } else { Space::World },
                capacity: node.count("capacity"),
                inheritance: if is_child { inheritance(node) } else { Inheritance::default() },
            });
            node.write(Birth, LIFETIME, node.varied("lifetime").max(0.0));
        })
}

fn delay() -> Input {
    seconds("delay", 0.0, "The time until it begins.").per_step().advanced()
}

fn count(default: f64, help: &str) -> Input {
    Input::number("count", default, help).at_least(0.0).slider(0.0, 500.0).whole()
}

fn rate_emitter() -> NodeKind {
    let help = "Gives birth to particles at a steady rate. Wire the rate for puffs, ramps and fades. Its variation is drawn anew every 0.1 s.";
    let kind = NodeKind::new("rate_emitter", Family::Emitter, help)
        .synonyms("spawn, continuous, stream, constant, flow")
        .varied_input(
            Input::number("rate", 100.0, "Births per second.")
                .unit("/s")
                .at_least(0.0)
                .slider(0.0, 2000.0)
                .per_step(),
        )
        .input(
            Input::number("per_meter", 0.0, "Further births for each meter that the effect moves.")
                .unit("/m")
                .at_least(0.0)
                .slider(0.0, 200.0)
                .per_step()
                .advanced(),
        )
        .input(delay())
        .input(seconds("duration", 0.0, "How long it emits; 0 is endless.").per_step().advanced());
    emitter(kind, |node| {
        // The nudge keeps a step that starts on a tenth of a second in that tenth.
        let draw =
            (node.time() * 10.0 + 1e-6).floor().unary(Function::SharedHash(node.stream("rate")));
        Emission::Steady {
            rate: (node.number("rate") + node.number("rate_variation") * (draw * 2.0 - 1.0))
                .operand(),
            per_meter: node.number("per_meter").operand(),
            delay: node.number("delay").operand(),
            duration: node.number("duration").operand(),
        }
    })
}

fn burst_emitter() -> NodeKind {
    let kind = NodeKind::new(
        "burst_emitter",
        Family::Emitter,
        "Gives birth to many particles at once, one time or again and again.",
    )
    .synonyms("spawn, explosion, one-shot, pulse, periodic")
    .varied_input(count(100.0, "Births in each burst.").per_step())
    .input(delay())
    .input(seconds("spread", 0.0, "The time that one burst takes.").per_step().advanced())
    .input(
        seconds("interval", 0.0, "The time from one burst to the next; 0 bursts once.").per_step(),
    )
    .input(
        Input::number("repeats", 0.0, "The number of bursts in all; 0 is endless.")
            .at_least(0.0)
            .slider(0.0, 20.0)
            .whole()
            .per_step()
            .advanced(),
    );
    emitter(kind, |node| Emission::Bursts {
        count: node.number("count").operand(),
        variation: node.number("count_variation").operand(),
        stream: node.stream("count"),
        delay: node.number("delay").operand(),
        spread: node.number("spread").operand(),
        interval: node.number("interval").operand(),
        repeats: node.number("repeats").operand(),
    })
}

fn event_emitter() -> NodeKind {
    let help = "Gives birth to children at the exact place and time of each event. The sources in its chain are relative to the event.";
    let kind = NodeKind::new("event_emitter", Family::Emitter, help)
        .synonyms("spawn, sub-emitter, child, secondary, splash, attach, parent, follow, hierarchy")
        .input(Input::event("The events that give birth."))
        .varied_input(count(1.0, "Births for each event."))
        .input(share("probability", 1.0, "The share of events that give birth at all.").advanced())
        .input(Input::number("inherit_velocity", 0.0, "The share of the parent's velocity that children start with.").slider(0.0, 1.0))
        .input(Input::switch("inherit_color", false, "Whether children start with the parent's stored color, which look nodes do not change."))
        .input(Input::switch("inherit_tint", false, "Whether children start with the red, green and blue that the parent showed, after the look nodes before its event."))
        .input(Input::switch("inherit_rotation", false, "Whether the children's frame has the parent's rotation: for life in `parent` space, and otherwise at birth."))
        .input(Input::switch("inherit_scale", false, "The same for the factors that have multiplied the parent's size since its birth. They scale the children's offsets, velocities and sizes."))
        .input(Input::switch("die_with_parent", false, "Whether children die when their parent does. If not, those in `parent` space keep its last frame."))
        .input(Input::switch("align_to_normal", false, "Turns the children's sources and velocities, so that up is the surface's normal at a hit, and otherwise the parent's direction.").advanced());
    emitter(kind, |node| {
        node.write(Birth, POSITION, node.inherited(POSITION));
        node.write(
            Birth,
            VELOCITY,
            node.inherited(VELOCITY).to_vector() * node.number("inherit_velocity"),
        );
        inherit_color(node);
        inherit_pose(node);
        let probability = node.number("probability");
        let is_chosen =
            probability.less(1.0).select(node.random("probability").less(probability), 1.0);
        let count = node.varied("count").round() * is_chosen;
        Emission::Events {
            source: EventSource::Game(0),
            program: Program::default(),
            count: count.operand(),
        }
    })
}

fn inheritance(node: &Lowering<'_>) -> Inheritance {
    Inheritance {
        frame: node.choice("space") == "parent",
        rotation: node.switch("inherit_rotation"),
        scale: node.switch("inherit_scale"),
        tint: node.switch("inherit_tint"),
        death: node.switch("die_with_parent"),
    }
}

fn inherit_color(node: &Lowering<'_>) {
    let stored = node.switch("inherit_color").then(|| node.inherited(COLOR).to_color());
    let tinted = node.switch("inherit_tint").then(|| Color {
        rgb: node.inherited(slots::POSE_TINT).to_vector(),
        alpha: stored.map_or(node.constant(1.0), |color| color.alpha),
    });
    tinted.or(stored).into_iter().for_each(|color| node.write(Birth, COLOR, color));
}

/// Gives the children their frame: the runtime's for life, or else the event's at birth.
fn inherit_pose(node: &Lowering<'_>) {
    let Inheritance { frame, rotation, scale, .. } = inheritance(node);
    let mut turn = Rotation::from(node.read(slots::BIRTH_ROTATION));
    if frame {
        node.write(Look, slots::IN_FRAME, node.constant(1.0));
    }
    if rotation && frame {
        node.write(
            Look,
            slots::FRAME_ROTATION,
            Rotation::from(node.call(Function::FrameRotation, &[])),
        );
        node.write(Forces, slots::IN_TURNING_FRAME, node.constant(1.0));
    } else if rotation {
        turn = node.inherited(slots::POSE_ROTATION).into();
        node.write(Birth, slots::AXES, turn);
        node.act(Action::KeepAxes);
    }
    if scale && frame {
        let factors = Vector::from(node.call(Function::FrameScale, &[]));
        let stretches = node.inherited(slots::POSE_STRETCHES).component(0);
        node.write(Look, slots::INHERITED_SCALE, factors.when(stretches, [factors.x; 3].into()));
    } else if scale {
        node.write(Birth, slots::BIRTH_SCALE, node.inherited(slots::POSE_SCALE));
        node.write(Look, slots::INHERITED_SCALE, node.inherited(slots::POSE_SCALE));
    }
    if node.switch("align_to_normal") {
        let normal = turn.inverse().apply(node.inherited(NORMAL).to_vector());
        turn = Rotation::up_to(normal).then(turn);
    }
    node.write(Birth, slots::BIRTH_ROTATION, turn);
}
