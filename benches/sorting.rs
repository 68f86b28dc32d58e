//! The depth sort, beside the standard library's.

use crate::race::{Contender, Ratio, Track, view};
use crate::workload;
use emberwire_runtime::{DrawList, Geometry};
use std::hint::black_box;

/// The sort is private to the runtime, so its source is compiled again here.
#[path = "../runtime/src/draw/depth_sort.rs"]
#[expect(dead_code, reason = "only finding the order is timed")]
mod sort;

pub fn run(track: &mut Track) {
    track.race(
        "sort_100k",
        &[Ratio { of: "depth sort", over: "sort_unstable_by", at_most: 0.5 }],
        || {
            let mut list = DrawList::default();
            workload::warmed(&workload::compile(&workload::graph()), 100_000)
                .draw(&view(), &mut list);
            let Some(Geometry::Sprites { particles, .. }) =
                list.batches().next().map(|batch| batch.geometry)
            else {
                panic!("the workload draws sprites")
            };
            let (particles, view) = (particles.to_vec(), view());
            let depths: Vec<f32> =
                particles.iter().map(|particle| view.eye[2] - particle.position[2]).collect();

            let (mut sorter, mut order) = (sort::Sorter::default(), Vec::new());
            sorter.ties.extend(0..particles.len() as u64);
            vec![
                Contender::new("sort_unstable_by", move || {
                    order.clear();
                    order.extend(depths.iter().copied().zip(0u32..));
                    order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                    black_box(&order).len()
                }),
                Contender::new("depth sort", move || {
                    let depths = particles.iter().map(|one| view.eye[2] - one.position[2]);
                    black_box(&mut sorter).sort(depths);
                    particles.len()
                }),
            ]
        },
    );
}
