//! The arguments of every command that plays an effect.

use super::Failure;
use super::load::Loader;
use clap::{ValueEnum, ValueHint};
use emberwire_nodes::{Input, Setting, Value};
use emberwire_runtime::{Effect, Instance, ParameterValue, SimdLevel};
use std::ops::RangeInclusive;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Play {
    /// A graph, a plan, or a built-in example's name
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Use this seed, not the file's
    #[arg(long, value_name = "N", help_heading = "Playing")]
    seed: Option<u64>,
    /// Set a parameter, as in heat=0.8, 'wind=(1, 0, 0)' or 'tint=#ff8800'; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, help_heading = "Playing")]
    set: Vec<Assignment>,
    /// Step on this many threads [default: one per core]
    #[arg(long, value_name = "N", help_heading = "Playing")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// The instructions to step with; both give the same bits
    #[arg(
        long,
        value_name = "LEVEL",
        default_value = "best",
        ignore_case = true,
        help_heading = "Playing"
    )]
    simd: Simd,
}

#[derive(Clone, Copy, ValueEnum)]
enum Simd {
    Baseline,
    Best,
}

#[derive(Clone)]
struct Assignment {
    name: String,
    value: ParameterValue,
}

impl Play {
    /// The effect, and an instance of it at time 0 that never lets its clock slip. This also sizes
    /// the process's thread pool, so call it once, on the thread that will step.
    pub fn start(&self, mut loader: Loader) -> Result<(Effect, Instance), Failure> {
        let effect = loader.effect(&self.file)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        if let (Err(error), Some(threads)) =
            (pool.use_current_thread().build_global(), self.threads)
        {
            return Err(Failure::new(format_args!("cannot start {threads} threads: {error}")));
        }
        let mut instance = effect.spawn();
        instance.set_catch_up_limit(f32::INFINITY);
        instance.set_simd(match self.simd {
            Simd::Baseline => SimdLevel::Baseline,
            Simd::Best => SimdLevel::Best,
        });
        if let Some(seed) = self.seed {
            instance.set_seed(seed);
        }
        for Assignment { name, value } in &self.set {
            let is_number = |value| matches!(value, ParameterValue::Number(_));
            let takes_number =
                effect.parameters().any(|known| known.name == name && is_number(known.default));
            if takes_number && !is_number(*value) {
                return Err(Failure::in_file(
                    &self.file,
                    format_args!("the parameter {name:?} takes one number"),
                ));
            }
            instance.set(name, *value).map_err(|error| Failure::in_file(&self.file, error))?;
        }
        Ok((effect, instance))
    }
}

/// The whole number of steps that is nearest to a time.
pub fn steps_in(seconds: f64, effect: &Effect) -> u64 {
    (seconds * f64::from(effect.steps_per_second())).round() as u64
}

/// Parses a flag that is a time.
pub fn seconds(text: &str) -> Result<f64, String> {
    number_within(text, 0.0..=1e6)
}

/// Parses a flag that is a frame rate.
pub fn frame_rate(text: &str) -> Result<f64, String> {
    number_within(text, 0.001..=100_000.0)
}

pub fn number_within(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    match text.trim().parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        Err(_) if text.contains(',') => Err("write a decimal point, not a comma".into()),
        _ => Err(format!("expected a number from {} to {}", range.start(), range.end())),
    }
}

fn assignment(text: &str) -> Result<Assignment, String> {
    let (name, written) = text.split_once('=').ok_or("expected NAME=VALUE, such as heat=0.8")?;
    let value = match written.trim() {
        // A shell has taken the color's quotes.
        color if color.starts_with('#') => Value::from(color),
        numbers if numbers.matches(',').count() > 1 && !numbers.starts_with(['(', '[']) => {
            return Err(format!("a vector needs brackets: write '{name}=({numbers})'"));
        }
        written => written.parse().map_err(|error| match error {
            emberwire_nodes::GraphError::Invalid { reason, .. } => reason,
            other => other.to_string(),
        })?,
    };
    let value = match Input::any(name, 0.0, "").read(&value).map_err(|error| error.to_string())? {
        Setting::Number(number) => ParameterValue::Number(number),
        Setting::Vector(vector) => ParameterValue::Vector(vector),
        Setting::Color(color) => ParameterValue::Color(color),
        _ => return Err("expected a number, a vector or a color".into()),
    };
    Ok(Assignment { name: name.trim().into(), value })
}
