//! Trails and rings that a shader widens, beside the same as triangles.

use super::chains::drawn_from;
use super::offscreen::Offscreen;
use super::sketch::with_shipped;
use emberwire_runtime::{Geometry, render};
use glam::vec3;

const SPARKS: &str = "rate_emitter rate: 40, lifetime: 0.8; random_velocity speed: 5; gravity; plane_collider point: (0, -1, 0)
    size size: 0.3; color color: (1, 0.5, 0.2, 0.7)";
const HOOPS: &str =
    "burst_emitter count: 5; sphere_source radius: 2; size size: 3; color color: (0.2, 0.5, 1, 0.7)
    rotation angles_variation: 180";
const PAINT: &str = "burn = group file: dissolve.ron; paint = material color: @burn";

#[test]
fn compact_records_give_the_picture_of_the_triangles() {
    let cases = [
        (SPARKS, "trail_renderer"),
        (SPARKS, "trail_renderer blend: alpha, texture: streaks, tile_length: 0.7, linger: true"),
        (SPARKS, "trail_renderer material: @paint, width: [(0, 0), (0.3, 1), (1, 0.2)], smooth: 3"),
        (SPARKS, "trail_renderer blend: opaque, facing: rotation, cap: round"),
        (HOOPS, "ring_renderer"),
        (
            HOOPS,
            "ring_renderer blend: alpha, texture: clouds, start_angle: 20, end_angle: 250, fade_start: 60, fade_end: 30",
        ),
        (
            HOOPS,
            "ring_renderer blend: alpha, inner_radius: 0.4, outer_height: 0.5, outer_color: (1, 0, 0, 1)",
        ),
        (HOOPS, "ring_renderer material: @paint, end_angle: -100, segments: 7"),
    ];
    let mut screen = Offscreen::new();
    screen.look_from(vec3(0.3, 0.5, 1.0));
    for (particles, renderer) in cases {
        let instance = with_shipped(&format!("{PAINT}; {particles}; {renderer}")).play(1.0);
        let [triangles, compact] = [false, true].map(|is_compact| {
            let mut view = render::view(&screen.camera);
            view.compact = is_compact;
            let list = drawn_from(&instance, view);
            assert!(
                list.batches()
                    .all(|batch| matches!(batch.geometry, Geometry::Compact(_)) == is_compact),
                "{renderer}"
            );
            screen.picture_of(&list).0
        });
        let light: f32 = triangles.iter().map(|pixel| pixel.truncate().element_sum()).sum();
        let error: f32 = triangles
            .iter()
            .zip(compact)
            .map(|(a, b)| (*a - b).truncate().abs().element_sum())
            .sum();
        assert!(light > 30.0 && error < 0.005 * light, "{renderer}: {error} of {light}");
    }
}
