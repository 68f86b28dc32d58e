//! The nodes that place particles at birth. Their places add up.

use super::inputs::{
    ORIGIN, UP, center, direction, extent, length, mesh_scale, place, radius, rotation, share,
};
use super::path::{by_length, polyline};
use super::spacing::{self, Even};
use super::{Kinds, sampling};
use crate::lowering::Rotation;
use crate::lowering::action::Stage::Birth;
use crate::lowering::attributes::{COLUMNS, DISCARD};
use crate::plan::Function;
use crate::{Family, Gizmo, Input, Lowering, NodeKind, Number, PortType, Setting, Vector};
use glam::DVec3;
use std::f64::consts::TAU;

pub const KINDS: Kinds = &[
    point_source,
    line_source,
    sphere_source,
    disc_source,
    rectangle_source,
    box_source,
    curve_source,
    grid_source,
    mesh_source,
];

fn source(name: &str, help: &str) -> NodeKind {
    NodeKind::in_chain(name, Family::Source, help).synonyms("shape, position, spawn")
}

fn fill(choices: &[&'static str]) -> Input {
    Input::choice(
        "fill",
        choices,
        "Where particles go. `center` crowds them toward the middle; the others are uniform.",
    )
}

fn outward(choices: &[&'static str]) -> Input {
    Input::choice("outward", choices, "The direction that `outward_velocity` takes.").advanced()
}

/// Places a flat shape that is given in XZ. `radial` is a unit vector.
fn place_flat<'a>(node: &Lowering<'a>, turn: Rotation<'a>, offset: Vector<'a>, radial: Vector<'a>) {
    let outward =
        if node.choice("outward") == "radial" { radial } else { node.constant_vector(UP) };
    node.place(node.vector("center"), turn.apply(offset), turn.apply(outward));
}

/// A particle's share of the way along a path.
fn along<'a>(node: &Lowering<'a>, is_closed: bool) -> Number<'a> {
    Even::of(node).map_or(node.random("along"), |even| even.along(node.constant(is_closed.into())))
}

fn point_source() -> NodeKind {
    source("point_source", "Places particles at one point. Outward is any direction.")
        .synonyms("offset, move, translate")
        .input(place("position", ORIGIN, "Where particles are born."))
        .gizmo(Gizmo::Point { position: "position" })
        .lower(|node| {
            node.place(
                node.vector("position"),
                node.constant_vector(ORIGIN),
                sampling::on_sphere(node, "outward"),
            )
        })
}

fn line_source() -> NodeKind {
    source("line_source", "Places particles along a line. Outward is at a right angle to it.")
        .synonyms("edge, segment, beam, row, evenly")
        .input(place("start", [-1.0, 0.0, 0.0], "One end."))
        .input(place("end", [1.0, 0.0, 0.0], "The other end."))
        .input(spacing::input("with one at each end."))
        .gizmo(Gizmo::Line { start: "start", end: "end" })
        .lower(|node| {
            let (start, end) = (node.vector("start"), node.vector("end"));
            let outward = Rotation::up_to(end - start).apply(sampling::on_circle(node, "outward"));
            node.place((start + end) * 0.5, (end - start) * (along(node, false) - 0.5), outward);
        })
}

fn sphere_source() -> NodeKind {
    source(
        "sphere_source",
        "Places particles in a ball or on its surface. Outward is away from the center.",
    )
    .synonyms("ball, shell, evenly")
    .input(center())
    .input(radius())
    .input(fill(&["volume", "surface", "center"]))
    .input(spacing::input("on a spiral from the top down."))
    .gizmo(Gizmo::Sphere { center: "center", radius: "radius" })
    .lower(|node| {
        let even = Even::of(node);
        let outward = even.map_or(sampling::on_sphere(node, "outward"), Even::on_sphere);
        let depth = match node.choice("fill") {
            "volume" => {
                even.map_or(sampling::ball_radius(node), |even| even.depth().pow(1.0 / 3.0))
            }
            "surface" => node.constant(1.0),
            _ => even.map_or(node.random("radius"), Even::depth),
        };
        node.place(node.vector("center"), outward * (depth * node.number("radius")), outward);
    })
}

fn disc_source() -> NodeKind {
    source("disc_source", "Places particles on a disc, a ring or a circle.")
        .synonyms("disk, circle, ring, arc, fan, evenly")
        .input(center())
        .input(direction("normal", "The direction that it faces.").advanced())
        .input(radius())
        .input(length("inner_radius", 0.0, "The radius of the hole in its middle.").advanced())
        .input(fill(&["area", "edge", "center"]))
        .input(Input::number("arc", 360.0, "How much of a turn it covers: from +X, right-handed about the normal. Past 360 it is whole.").unit("°").slider(0.0, 360.0))
        .input(spacing::input("along the edge or on a sunflower's spiral. An arc has one at each end."))
        .input(outward(&["radial", "normal"]))
        .gizmo(Gizmo::Disc { center: "center", normal: "normal", radius: "radius" })
        .gizmo(Gizmo::Sector { center: "center", normal: "normal", radius: "radius", arc: "arc" })
        .lower(|node| {
            let (even, turns) = (Even::of(node), (node.number("arc") / 360.0).clamp(-1.0, 1.0));
            let (inner, outer) = (node.number("inner_radius"), node.number("radius"));
            let draw = even.map_or(node.random("radius"), Even::middle);
            let distance = match node.choice("fill") {
                "area" => (inner * inner).mix(outer * outer, draw).sqrt(),
                "edge" => outer,
                _ => inner.mix(outer, draw),
            };
            node.ignore_if(node.choice("fill") == "edge", &["inner_radius"]);
            let is_whole = turns.abs().equal(1.0);
            let angle = match even {
                // A whole disc draws its random angles the left-handed way.
                None => node.random("angle") * (is_whole.select(1.0, -turns) * TAU),
                Some(even) if node.choice("fill") == "edge" => even.along(is_whole) * (-turns * TAU),
                Some(even) => even.spiral() * (-turns * TAU),
            };
            let radial = Vector::from([angle.cos(), node.constant(0.0), angle.sin()]);
            place_flat(node, Rotation::up_to(node.vector("normal")), radial * distance, radial);
        })
}

fn rectangle_source() -> NodeKind {
    source(
        "rectangle_source",
        "Places particles on a rectangle, which lies level until it is turned.",
    )
    .synonyms("plane, square, quad, area")
    .input(center())
    .input(extent([2.0, 0.0, 2.0], "The full lengths along X and Z; Y is not used."))
    .input(rotation())
    .input(fill(&["area", "edge", "center"]))
    .input(outward(&["normal", "radial"]))
    .gizmo(Gizmo::Rectangle { center: "center", size: "size", rotation: "rotation" })
    .lower(|node| {
        let half = Vector { y: node.constant(0.0), ..node.vector("size") * 0.5 };
        let mut unit = sampling::in_cube(node);
        match node.choice("fill") {
            "area" => {}
            "edge" => {
                let (along_x, side) = (
                    (node.random("edge") * (half.x + half.z)).less(half.x),
                    sampling::either_side(node, "side"),
                );
                (unit.x, unit.z) = (along_x.select(unit.x, side), along_x.select(side, unit.z));
            }
            _ => unit = unit * node.random("depth"),
        }
        let offset = unit.zip(half, |unit, half| unit * half);
        place_flat(
            node,
            Rotation::from_degrees(node.vector("rotation")),
            offset,
            offset.normalize(),
        );
    })
}

fn box_source() -> NodeKind {
    source("box_source", "Places particles in a box or on its faces. Outward is the face's normal, or else away from the center.")
        .synonyms("cube, volume")
        .input(center())
        .input(extent([2.0; 3], "The full lengths of its sides."))
        .input(rotation())
        .input(fill(&["volume", "surface", "center"]))
        .gizmo(Gizmo::Box { center: "center", size: "size", rotation: "rotation" })
        .lower(|node| {
            let half = node.vector("size") * 0.5;
            let scaled = |unit| half.zip(unit, |half, unit| half * unit);
            let unit = sampling::in_cube(node);
            let (offset, outward) = match node.choice("fill") {
                "volume" => (scaled(unit), scaled(unit).normalize()),
                "surface" => {
                    let areas = [half.y * half.z, half.z * half.x, half.x * half.y];
                    let draw = node.random("face") * (areas[0] + areas[1] + areas[2]);
                    let (first, first_two) = (draw.less(areas[0]), draw.less(areas[0] + areas[1]));
                    let normal = Vector::from([first, first_two - first, 1.0 - first_two]) * sampling::either_side(node, "side");
                    (scaled(normal.zip(unit, |normal, unit| normal.select(normal, unit))), normal)
                }
                _ => (scaled(unit) * node.random("depth"), scaled(unit).normalize()),
            };
            let turn = Rotation::from_degrees(node.vector("rotation"));
            node.place(node.vector("center"), turn.apply(offset), turn.apply(outward));
        })
}

fn curve_source() -> NodeKind {
    let points = Setting::Points(vec![[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]]);
    source("curve_source", "Places particles along a path, uniformly by its length. Outward is at a right angle to it.")
        .synonyms("path, spline, polyline, evenly")
        .input(Input::new("points", PortType::Points, Some(points), "The points that the path goes through.").unit("m"))
        .input(Input::switch("closed", false, "Whether the last point joins the first."))
        .input(Input::switch("smooth", false, "Whether it bends through the points, as a Catmull-Rom spline, or runs straight between them."))
        .input(spacing::input("with one at each end unless it is closed."))
        .gizmo(Gizmo::Path { points: "points" })
        .lower(|node| {
            let Some(Setting::Points(points)) = node.setting("points") else { return };
            let points: Vec<DVec3> = points.iter().map(|&point| point.into()).collect();
            let middle = node.constant_vector((points.iter().sum::<DVec3>() / points.len() as f64).into());
            let path = polyline(&points, node.switch("closed"), node.switch("smooth"));
            let along = along(node, node.switch("closed"));
            let [place, tangent] = by_length(&path).map(|curve| Vector::from(node.call(Function::Curve(node.terms.add_curve(curve)), &[along])));
            node.place(middle, place - middle, Rotation::up_to(tangent).apply(sampling::on_circle(node, "outward")));
        })
}

fn grid_source() -> NodeKind {
    let help = "Places one particle in each cell of a grid, in order: along X, then Y, then Z, and then from the start again. Outward is up.";
    let most = crate::limits::PARTICLES as f64;
    source("grid_source", help)
        .synonyms("lattice, array, rows")
        .input(center())
        .input(Input::vector("counts", [10.0, 1.0, 10.0], "The number of cells along each axis.").slider(1.0, 50.0).within(1.0, most).whole().fixed())
        .input(Input::vector("spacing", [0.2; 3], "The distance between neighbors along each axis.").unit("m").slider(0.0, 2.0))
        .input(share("jitter", 0.0, "How much of its cell a particle may stray over, along the axes that have several cells."))
        .input(share("skip", 0.0, "The share of cells that are left empty.").advanced())
        .gizmo(Gizmo::Grid { center: "center", counts: "counts", spacing: "spacing" })
        .lower(move |node| {
            let counts = node.vector("counts").to_array().map(|count| count.known().unwrap_or(1.0).round().max(1.0));
            let cells: f64 = counts.iter().product();
            if cells > most {
                return node.fail("counts", format!("the grid is past the limit of {most} cells"));
            }
            let [cell] = node.call(Function::Id(cells as u32), &[]);
            let row = (cell / counts[0]).floor();
            let layer = (row / counts[1]).floor();
            let indices = [cell - row * counts[0], row - layer * counts[1], layer];
            let stray = (sampling::in_cube(node) * (node.number("jitter") * 0.5)).to_array();
            let along = |axis: usize| if counts[axis] > 1.0 { indices[axis] - (counts[axis] - 1.0) / 2.0 + stray[axis] } else { node.constant(0.0) };
            let offset = Vector::from([0, 1, 2].map(along)).zip(node.vector("spacing"), |index, spacing| index * spacing);
            node.place(node.vector("center"), offset, node.constant_vector(UP));
            node.write(Birth, COLUMNS, node.constant(counts.into_iter().find(|&count| count > 1.0).unwrap_or(1.0)));
            let skip = node.number("skip");
            node.combine(Birth, DISCARD, skip.select(cell.unary(Function::Hash(node.stream("skip"))).less(skip), 0.0), |a, b| a + b);
        })
}

fn mesh_source() -> NodeKind {
    source(
        "mesh_source",
        "Places particles on a mesh, uniformly by area. Outward is the surface's normal.",
    )
    .synonyms("model, surface, obj, gltf")
    .input(Input::mesh("sphere"))
    .input(place("position", ORIGIN, "Where the mesh's origin is."))
    .input(rotation())
    .input(mesh_scale())
    .gizmo(Gizmo::Mesh { mesh: "mesh", position: "position", rotation: "rotation", scale: "scale" })
    .lower(|node| {
        let draws = ["triangle", "u", "v"].map(|label| node.random(label));
        let [x, y, z, normal @ ..] = node.call::<6>(Function::MeshPoint(node.mesh()), &draws);
        let turn = Rotation::from_degrees(node.vector("rotation"));
        node.place(
            node.vector("position"),
            turn.apply([x, y, z].into()) * node.number("scale"),
            turn.apply(normal.into()),
        );
    })
}
