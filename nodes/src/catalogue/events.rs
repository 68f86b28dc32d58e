//! The nodes that fire events, and those that pass them to and from the game.

use super::Kinds;
use super::inputs::seconds;
use crate::lowering::action::Action;
use crate::plan::{Cause, Repeats};
use crate::{Family, Input, Lowering, NodeKind, Output, PortType};

pub const KINDS: Kinds = &[on_birth, on_death, on_interval, on_condition, game_event, send_to_game];

fn event_output() -> Output {
    Output::new("event", PortType::Event, "The events, for an `event_emitter` or `send_to_game`.")
}

fn firing(name: &str, help: &str, cause: fn(&Lowering<'_>) -> Cause) -> NodeKind {
    NodeKind::in_chain(name, Family::Event, help)
        .synonyms("trigger, sub-emitter")
        .output(event_output())
        .lower(move |node| node.act(Action::Fire(cause(node))))
}

fn on_birth() -> NodeKind {
    firing("on_birth", "Fires an event when a particle is born.", |_| Cause::Birth)
        .synonyms("spawn, start")
}

fn on_death() -> NodeKind {
    firing("on_death", "Fires an event when a particle dies, from any cause.", |_| Cause::Death)
        .synonyms("die, end, explode")
}

fn on_interval() -> NodeKind {
    let help = "Fires events steadily from each particle, beginning at its birth or after a delay, so that each is an emitter.";
    firing("on_interval", help, |node| {
        let unless_zero =
            |input| Some(node.number(input)).filter(|number| number.known() != Some(0.0));
        Cause::Interval {
            rate: node.number("rate").operand(),
            due: 0,
            delay: unless_zero("delay").map(|delay| delay.operand()),
            repeats: unless_zero("repeats")
                .map(|most| Repeats { most: most.round().operand(), fired: 0 }),
        }
    })
    .synonyms("timer, periodic, always, trail")
    .input(
        Input::number("rate", 10.0, "Events per particle per second.")
            .unit("/s")
            .at_least(0.0)
            .slider(0.0, 200.0),
    )
    .input(seconds("delay", 0.0, "The particle's age at its first event."))
    .input(
        Input::number("repeats", 0.0, "The number of events from each particle; 0 is endless.")
            .at_least(0.0)
            .slider(0.0, 20.0)
            .whole(),
    )
}

fn on_condition() -> NodeKind {
    let help = "Fires an event at the end of each step in which a condition has turned true for a particle.";
    firing("on_condition", help, |node| Cause::Condition {
        condition: node.number("condition").operand(),
        was: 0,
    })
    .synonyms("when, if")
    .input(Input::number("condition", 0.0, "True where it is not 0."))
}

fn game_event() -> NodeKind {
    NodeKind::new(
        "game_event",
        Family::Event,
        "Gives the events that the game fires, each at a place.",
    )
    .synonyms("trigger, input, script")
    .input(Input::text("name", "fire", "The name that the game fires it by."))
    .output(event_output())
    .lower(|node| node.act(Action::GameEvent(node.name("name").into())))
}

fn send_to_game() -> NodeKind {
    NodeKind::new("send_to_game", Family::Event, "Passes events to the game, for sound or damage.")
        .synonyms("output, callback, notify")
        .input(Input::event("The events to pass on."))
        .input(Input::text("name", "event", "The name that the game reads them by."))
        .lower(|node| node.act(Action::SendToGame(node.name("name").into())))
}
