//! How a command ends early.

use std::fmt::Display;
use std::path::Path;

#[derive(Debug)]
pub enum Failure {
    /// A file, or the machine, is at fault. The message is a whole line.
    Input(String),
    /// Bad input whose faults have been printed.
    Reported,
    /// The flags do not go together.
    Usage(String),
    /// Whoever read the output has stopped, which is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn new(reason: impl Display) -> Self {
        Self::Input(format!("error: {reason}"))
    }

    pub fn in_file(path: &Path, reason: impl Display) -> Self {
        Self::Input(format!("{}: error: {reason}", path.display()))
    }
}
