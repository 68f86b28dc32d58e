//! How the cost per particle grows with the number of instances and of triangles.

use crate::race::{Contender, Ratio, Track, view};
use crate::workload::{self, compile, warmed};
use emberwire_nodes::Node;
use emberwire_runtime::{DrawList, Effect, Transform, World};
use std::fmt::Write;
use std::hint::black_box;
use std::path::Path;

fn world(name: &'static str, instances: u32, draws: bool) -> Contender<'static> {
    let (effect, mut world, mut list) =
        (compile(&workload::graph()), World::new(), DrawList::default());
    for index in 0..instances {
        let id = world.spawn(&effect, Transform::at([1.0 + index as f32, 0.0, 0.0]));
        let instance = world.get_mut(id).unwrap();
        instance.set("rate", 50_000 / instances).unwrap();
        instance.prewarm(3.0 + index as f32 / 500.0);
    }
    let alive = world.alive();
    Contender::new(name, move || {
        world.advance(1.0 / 60.0);
        if draws {
            world.draw(&view(), black_box(&mut list));
        }
        alive
    })
}

/// Rolling ground, 12 m across, of twice the square of `side` triangles.
fn terrain(side: usize) -> String {
    let mut text = String::new();
    for (row, column) in (0..=side).flat_map(|row| (0..=side).map(move |column| (row, column))) {
        let [x, z] = [column, row].map(|index| index as f32 / side as f32 * 12.0 - 6.0);
        writeln!(text, "v {x} {} {z}", 0.3 * x.sin() * z.cos()).unwrap();
    }
    for corner in (0..side).flat_map(|row| (1..=side).map(move |column| row * (side + 1) + column))
    {
        writeln!(text, "f {corner} {} {} {}", corner + side + 1, corner + side + 2, corner + 1)
            .unwrap();
    }
    text
}

/// The workload, bouncing on a mesh in place of its floor.
fn on_terrain(name: &'static str, side: usize) -> Contender<'static> {
    let mut graph = workload::graph();
    *graph.node_mut("floor").unwrap() = Node::new("floor", "mesh_collider")
        .with_value("mesh", "terrain.obj")
        .with_wire("particles", "air");
    let files = move |path: &Path| {
        Ok(if path.ends_with("terrain.obj") { terrain(side) } else { graph.to_ron() }.into_bytes())
    };
    Contender::stepping(name, warmed(&Effect::load_with("graph.ron", files).unwrap(), 100_000))
}

pub fn run(track: &mut Track) {
    let ratios = [
        Ratio { of: "1,000 of 100, drawn", over: "1 of 100,000, drawn", at_most: 2.0 },
        Ratio { of: "1,000 of 100", over: "1 of 100,000", at_most: 3.0 },
    ];
    track.race("instances", &ratios, || {
        vec![
            world("1 of 100,000, drawn", 1, true),
            world("1,000 of 100, drawn", 1000, true),
            world("1 of 100,000", 1, false),
            world("1,000 of 100", 1000, false),
        ]
    });
    track.race(
        "mesh_collider",
        &[Ratio { of: "100,352 triangles", over: "968 triangles", at_most: 3.0 }],
        || vec![on_terrain("968 triangles", 22), on_terrain("100,352 triangles", 224)],
    );
}
