//! `emberwire bench`

use super::load::Loader;
use super::play::{self, Play};
use super::{Failure, output};
use emberwire_nodes::Registry;
use emberwire_runtime::glam::Vec3;
use emberwire_runtime::{DrawList, View};
use serde_json::json;
use std::hint::black_box;
use std::time::Instant;

/// Time a step and the filling of draw data, and print nanoseconds per particle as JSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  emberwire bench campfire --warmup 3 --frames 200 --threads 1")]
pub struct Arguments {
    /// Seconds to play before timing
    #[arg(long, value_name = "S", default_value = "3")]
    #[arg(value_parser = play::seconds, allow_negative_numbers = true)]
    warmup: f64,
    /// Frames to take the median of; a frame is one step and one draw
    #[arg(long, value_name = "N", default_value = "100")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    frames: u32,
    #[command(flatten)]
    play: Play,
}

pub fn run(arguments: Arguments, registry: Registry) -> Result<(), Failure> {
    let (effect, mut instance) = arguments.play.start(Loader::new(registry))?;
    let camera = effect.camera().unwrap_or_default();
    let eye = Vec3::from(camera.eye());
    let mut view = View::new(eye, (Vec3::from(camera.target) - eye).normalize_or(Vec3::NEG_Z));
    view.compact = true;
    let mut list = DrawList::default();
    instance.run_steps(play::steps_in(arguments.warmup, &effect));
    // The list takes its memory before the timing.
    instance.draw(&view, &mut list);

    let (mut step_ns, mut draw_ns) = (Vec::new(), Vec::new());
    for _ in 0..arguments.frames {
        let start = Instant::now();
        instance.run_steps(1);
        let stepped = Instant::now();
        instance.draw(&view, black_box(&mut list));
        let drawn = Instant::now();
        if let alive @ 1.. = instance.alive() {
            step_ns.push((stepped - start).as_nanos() as f64 / alive as f64);
            draw_ns.push((drawn - stepped).as_nanos() as f64 / alive as f64);
        }
    }
    if step_ns.is_empty() {
        let file = arguments.play.file.display();
        output::tell(format_args!("{file}: warning: no particle was alive; try another --warmup"));
    }
    output::print_json(&json!({
        "alive": instance.alive(),
        "step_ns": median(step_ns),
        "draw_ns": median(draw_ns),
    }))
}

/// To three decimals; 0 if there are no samples.
fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).map_or(0.0, |middle| (middle * 1e3).round() / 1e3)
}
