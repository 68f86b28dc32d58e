//! `emberwire export`

use super::load::Loader;
use super::{Failure, output};
use clap::ValueHint;
use emberwire_nodes::Registry;
use std::path::PathBuf;

/// Write the plan that a game loads, with its textures and meshes inside and no scenery
#[derive(clap::Args)]
#[command(after_help = "Example:\n  emberwire export campfire -o campfire.plan.ron")]
pub struct Arguments {
    /// A graph, or a built-in example's name
    #[arg(value_hint = ValueHint::FilePath)]
    graph: PathBuf,
    /// The file to write, such as fire.plan.ron; - is standard output
    #[arg(short, long, value_name = "PLAN", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Keep the scenery, to show the effect as the editor does
    #[arg(long)]
    scenery: bool,
}

pub fn run(
    Arguments { graph, output, scenery }: Arguments,
    registry: Registry,
) -> Result<(), Failure> {
    output::spare_input(&graph, &output)?;
    let mut loader = if scenery { Loader::with_scenery(registry) } else { Loader::new(registry) };
    let plan = loader.plan(&graph)?;
    let text = plan.to_ron().map_err(|error| Failure::in_file(&graph, error))?;
    if output.as_os_str() == "-" {
        return output::print(text);
    }
    output::save(&output, |file| file.write_all(text.as_bytes()))
}
