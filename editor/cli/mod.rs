//! The command line. Each command is a file with its `Arguments` and its `run`.

mod bench;
mod check;
mod edit;
mod export;
mod failure;
mod load;
mod nodes;
mod output;
mod play;
mod reference;
mod render;
mod shaders;
mod simulate;

use crate::examples;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};
use emberwire_nodes::Registry;
use failure::Failure;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  emberwire                                    open the editor
  emberwire fountain                           open a built-in example
  emberwire check effects/*.ron                find every fault
  emberwire export fire.ron -o fire.plan.ron   write the file that a game loads
  emberwire render campfire -o fire.png        draw a picture without a window
  emberwire simulate campfire --seconds 2      print counts and the state hash

Exit status: 0 success, 1 bad input, 2 bad usage.";

/// A node-graph editor for particle effects. With no command, it opens the editor.
#[derive(Parser)]
#[command(name = "emberwire", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// A graph to edit, or a built-in example's name
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Export(export::Arguments),
    Simulate(simulate::Arguments),
    Render(Box<render::Arguments>),
    Bench(bench::Arguments),
    Shaders(shaders::Arguments),
    Nodes(nodes::Arguments),
    /// Print a script that lets a shell complete commands and flags
    #[command(after_help = "Example:\n  source <(emberwire completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

pub fn run(registry: Registry) -> ExitCode {
    let arguments = Arguments::from_arg_matches(&interface().get_matches());
    let Arguments { file, command } = arguments.unwrap_or_else(|error| error.exit());
    let result = match command {
        None => edit::run(file, registry),
        Some(Command::Check(arguments)) => check::run(arguments, registry),
        Some(Command::Export(arguments)) => export::run(arguments, registry),
        Some(Command::Simulate(arguments)) => simulate::run(arguments, registry),
        Some(Command::Render(arguments)) => render::run(*arguments, registry),
        Some(Command::Bench(arguments)) => bench::run(arguments, registry),
        Some(Command::Shaders(arguments)) => shaders::run(arguments, registry),
        Some(Command::Nodes(arguments)) => nodes::run(arguments, &registry),
        Some(Command::Completions { shell }) => {
            // The generator panics when it cannot write, so it is given memory to write to.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut interface(), "emberwire", &mut script);
            output::print(script)
        }
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn interface() -> clap::Command {
    let names: Vec<&str> = examples::names().collect();
    let lines: Vec<String> = names.chunks(7).map(|line| line.join(", ")).collect();
    let built_in = lines.join(",\n  ");
    Arguments::command().after_help(format!("Built-in examples:\n  {built_in}\n\n{EXAMPLES}"))
}
