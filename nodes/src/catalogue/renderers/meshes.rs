//! The renderer of meshes.

use super::{declare, draw, filter, pivot, softness, textured, unless_zero};
use crate::lowering::Rotation;
use crate::lowering::attributes::{FRAME_ROTATION, SIZE};
use crate::plan::Form;
use crate::{Gizmo, Input, Lowering, NodeKind, Vector};

pub fn mesh_renderer() -> NodeKind {
    let facing = "`spin` follows the particle's rotation, and turns about the spin's axis. `velocity` points its +Y along the velocity with its +Z upward, and the spin rolls it. `camera` starts with its +Y toward the eye and its −Z up the screen.";
    declare(
        "mesh_renderer",
        "Draws each particle as a mesh, scaled by its size. Solid things want the blend `opaque`.",
    )
    .synonyms("model, instance, debris, obj, gltf, pivot")
    .input(Input::mesh("cube"))
    .input(Input::choice("facing", &["spin", "velocity", "camera"], facing))
    .input(
        Input::vector("scale", [1.0; 3], "The factor along each of the mesh's axes.")
            .slider(0.0, 5.0)
            .advanced(),
    )
    .input(pivot())
    .input(Input::switch("lit", true, "Whether lights shade it.").advanced())
    .input(Input::texture("").advanced())
    .input(filter())
    .input(softness())
    .gizmo(Gizmo::Pivot { pivot: "pivot" })
    .lower(|node| {
        let (pose, facing) = (node.pose(), node.choice("facing"));
        let own = if facing == "velocity" { along_velocity(node) } else { pose.spun_rotation() };
        let rotation = match facing {
            "spin" => pose.in_effect(own),
            "velocity" => own.then(node.read(FRAME_ROTATION).into()),
            _ => own,
        };
        let scale = node.vector("scale").scaled(pose.factors(Some(own))) * node.read_number(SIZE);
        let form = Form::Meshes {
            mesh: node.mesh(),
            rotation: rotation.operands(),
            scale: scale.operands(),
            lit: node.switch("lit"),
            pivot: unless_zero(node.vector("pivot")),
            faces_camera: facing == "camera",
        };
        draw(node, textured(node, form));
    })
}

/// The heading comes first, then the particle's own rotation, and last the spin about +Y.
fn along_velocity<'a>(node: &Lowering<'a>) -> Rotation<'a> {
    let about = |axis: [f64; 3], angle| Rotation::about(node.constant_vector(axis), angle);
    let Vector { x, y, z } = node.heading();
    let (tilt, heading) = (-(x * x + z * z).sqrt().atan2(y), (-x).atan2(-z));
    let own = about([0.0, 1.0, 0.0], node.pose().angle()).then(node.pose().own_rotation());
    own.then(about([1.0, 0.0, 0.0], tilt)).then(about([0.0, 1.0, 0.0], heading))
}
