//! Colliders and the nodes that kill.

mod bounces;
mod containment;
mod moving;
mod rest;
mod shapes;

use crate::sketch::{Sketch, sketch};
use glam::DVec3;

/// One particle that starts at a place with a velocity.
fn thrown(from: DVec3, velocity: DVec3, nodes: &str) -> Sketch {
    sketch(&format!(
        "ball = burst_emitter count: 1, lifetime: 100; point_source position: {from}
         velocity velocity: {velocity}; {nodes}"
    ))
}

/// Leaves a particle where and when each event of the node `it` was, whose color is the normal.
fn marks(output: &str) -> String {
    format!(
        "marks = event_emitter event: @it.{output}, lifetime: 100; event_attribute name: normal
         set_attribute name: color, value: @event_attribute"
    )
}
