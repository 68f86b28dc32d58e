//! `emberwire check`

use super::Failure;
use super::load::Loader;
use clap::ValueHint;
use emberwire_nodes::Registry;
use std::path::PathBuf;

/// Print every error and warning, with its file, node and port
#[derive(clap::Args)]
#[command(
    after_help = "A clean file prints nothing. Warnings alone leave the exit status at 0.\n\n\
    Example:\n  emberwire check effects/*.ron"
)]
pub struct Arguments {
    /// Graphs, plans, or names of built-in examples
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
}

pub fn run(arguments: Arguments, registry: Registry) -> Result<(), Failure> {
    let mut loader = Loader::with_scenery(registry);
    let mut result = Ok(());
    for file in &arguments.files {
        if let Err(failure) = loader.plan(file) {
            failure.report();
            result = Err(Failure::Reported);
        }
    }
    result
}
