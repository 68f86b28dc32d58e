//! Where results and messages go. The printing macros would panic on a closed pipe.

use super::Failure;
use crate::atomic;
use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

/// Writes a result to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_ref()).and_then(|()| stdout.flush());
    written.map_err(|error| write_failure("standard output".as_ref(), error))
}

pub fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format!("{value:#}\n"))
}

/// Writes a line to standard error, if anyone reads it.
pub fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

impl Failure {
    /// Prints the message, and gives the exit status.
    pub fn report(self) -> ExitCode {
        match self {
            Self::Input(line) => {
                tell(line);
                ExitCode::FAILURE
            }
            Self::Reported => ExitCode::FAILURE,
            Self::Usage(reason) => {
                tell(format_args!("error: {reason}"));
                ExitCode::from(2)
            }
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }
}

/// Writes a file whole or not at all.
pub fn save(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    atomic::write_with(path, fill).map_err(|error| write_failure(path, error))
}

/// Refuses an output that would replace the command's own input.
pub fn spare_input(input: &Path, output: &Path) -> Result<(), Failure> {
    match (fs::canonicalize(input), fs::canonicalize(output)) {
        (Ok(input), Ok(same)) if input == same => Err(Failure::Usage(format!(
            "the output {} is the input; choose another name",
            output.display()
        ))),
        _ => Ok(()),
    }
}

fn write_failure(path: &Path, error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::in_file(path, format_args!("cannot write: {error}")),
    }
}
