//! Why a graph file cannot be read.

use super::VERSION;
use crate::TextError;

/// Why a file is not a graph, or text is not a value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// The bytes are not text.
    #[error(transparent)]
    Text(#[from] TextError),
    /// There is nothing but space and comments.
    #[error("it is empty")]
    Empty,
    /// The file is an exported plan.
    #[error("this is an exported plan, which has no nodes; use the graph that it came from")]
    IsPlan,
    /// The file has this version of the format, which a later release wrote.
    #[error(
        "this graph is from a newer version of Emberwire (format {0}; this one reads up to \
         {VERSION}); update Emberwire to open it"
    )]
    NewerVersion(u64),
    /// Something is wrong at one place.
    #[error("line {line}, column {column}: {reason}")]
    #[non_exhaustive]
    Invalid {
        /// Counted from 1.
        line: usize,
        /// Counted from 1, in characters.
        column: usize,
        /// What is wrong, and what to do.
        reason: String,
    },
}

impl GraphError {
    /// A fault just after `before`, which is the text from the start of the file.
    pub(super) fn after(before: &str, reason: impl Into<String>) -> Self {
        let last_line = before.rsplit('\n').next().unwrap_or_default();
        let (line, column) = (line_after(before), last_line.chars().count() + 1);
        Self::Invalid { line, column, reason: reason.into() }
    }
}

pub(super) fn line_after(before: &str) -> usize {
    before.bytes().filter(|&byte| byte == b'\n').count() + 1
}

/// As much of a word as a message should quote.
pub(super) fn excerpt(word: &str) -> &str {
    word.char_indices().nth(60).map_or(word, |(cut, _)| &word[..cut])
}
