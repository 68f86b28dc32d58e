//! The whole editor and command line, with one more kind of node.
//!
//! `cargo run --example custom_node` opens the editor, whose search now finds `tether`.

use emberwire::nodes::{Family, Gizmo, Input, NodeKind, Registry};
use std::process::ExitCode;

/// A rubber band from each particle to a point.
pub fn tether() -> NodeKind {
    NodeKind::in_chain("tether", Family::Force, "Pulls particles back once they stray too far.")
        .input(Input::vector("center", [0.0; 3], "Where the band is tied.").unit("m"))
        .input(Input::number("length", 1.0, "How far it is slack.").unit("m").at_least(0.0))
        .input(Input::number("stiffness", 20.0, "The pull for each meter of stretch.").unit("N/m"))
        .gizmo(Gizmo::Sphere { center: "center", radius: "length" })
        .lower(|node| {
            let toward = node.vector("center") - node.position();
            let stretch = (toward.length() - node.number("length")).max(0.0);
            let force = toward.normalize() * (stretch * node.number("stiffness"));
            node.accelerate(force / node.mass());
        })
}

fn main() -> ExitCode {
    let mut registry = Registry::standard();
    registry.add(tether());
    emberwire::run(registry)
}
