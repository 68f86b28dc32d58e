//! `emberwire simulate`

use super::load::Loader;
use super::play::{self, Play};
use super::{Failure, output};
use clap::ValueHint;
use emberwire_nodes::Registry;
use emberwire_runtime::Instance;
use serde_json::json;
use std::io::{self, Write};
use std::path::PathBuf;

/// Run without drawing, and print the counts and the state hash as JSON
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  emberwire simulate fountain --seconds 2\n  \
    emberwire simulate fire.plan.ron --seconds 5 --fps 144 --seed 7 --particles fire.csv")]
pub struct Arguments {
    /// How long to run, rounded to whole steps
    #[arg(long, value_name = "S", value_parser = play::seconds, allow_negative_numbers = true)]
    seconds: f64,
    /// Feed the time in frames at this rate, as a game does; the result is the same
    #[arg(long, value_name = "F", value_parser = play::frame_rate, allow_negative_numbers = true)]
    fps: Option<f64>,
    /// Also write the live particles to this file
    #[arg(long, value_name = "OUT.csv", value_hint = ValueHint::FilePath)]
    particles: Option<PathBuf>,
    #[command(flatten)]
    play: Play,
}

pub fn run(arguments: Arguments, registry: Registry) -> Result<(), Failure> {
    if let Some(path) = &arguments.particles {
        output::spare_input(&arguments.play.file, path)?;
    }
    let (effect, mut instance) = arguments.play.start(Loader::new(registry))?;
    let steps = play::steps_in(arguments.seconds, &effect);
    let seconds = steps as f64 / f64::from(effect.steps_per_second());
    if let Some(fps) = arguments.fps {
        let frame = fps.recip() as f32;
        let whole_frames = (seconds / f64::from(frame)) as u64;
        (0..whole_frames).for_each(|_| instance.advance(frame));
    }
    instance.run_steps(steps.saturating_sub(instance.steps()));

    if let Some(path) = &arguments.particles {
        output::save(path, |file| write_particles(&instance, file))?;
    }
    let systems = instance.systems().map(|system| {
        json!({
            "emitter": system.emitter,
            "alive": system.alive,
            "born": system.born,
            "died": system.died,
            "dropped": system.dropped,
        })
    });
    output::print_json(&json!({
        "seconds": seconds,
        "steps": instance.steps(),
        "state_hash": format!("{:016x}", instance.state_hash()),
        "systems": systems.collect::<Vec<_>>(),
    }))
}

fn write_particles(instance: &Instance, file: &mut dyn Write) -> io::Result<()> {
    writeln!(file, "emitter,id,age,lifetime,x,y,z,vx,vy,vz,size,r,g,b,a")?;
    for (index, system) in instance.systems().enumerate() {
        let emitter = text_cell(system.emitter);
        for particle in instance.particles(index) {
            write!(file, "{emitter},{},{},{}", particle.id, particle.age, particle.lifetime)?;
            let numbers =
                [&particle.position[..], &particle.velocity, &[particle.size], &particle.color];
            numbers.into_iter().flatten().try_for_each(|number| write!(file, ",{number}"))?;
            writeln!(file)?;
        }
    }
    Ok(())
}

/// A name as a CSV cell. One that could pass for a number is quoted, and one that a spreadsheet
/// would run as a formula gets an apostrophe.
fn text_cell(name: &str) -> String {
    let is_word = name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '/'));
    if is_word && name.parse::<f64>().is_err() {
        return name.into();
    }
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", name.replace('"', "\"\""))
}
