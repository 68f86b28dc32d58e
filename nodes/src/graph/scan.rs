//! One pass over the text before RON parses it. It mends what people type and RON refuses, and
//! names the mistakes that RON would describe badly or misread.

use super::error::{excerpt, line_after};
use super::{GraphError, VERSION};
use crate::{TextError, limits};

/// Text that is ready to parse.
pub(super) struct Source {
    pub text: String,
    /// The offsets of the backslashes that were added.
    added: Vec<usize>,
}

impl Source {
    /// `outer_levels` is the number of brackets around a value that do not count as its nesting.
    pub fn new(typed: &str, outer_levels: usize) -> Result<Self, GraphError> {
        if typed.len() > limits::FILE_BYTES {
            return Err(TextError::TooLarge.into());
        }
        let typed = typed.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut scanner = Scanner {
            source: Self { text: String::with_capacity(typed.len()), added: Vec::new() },
            brackets: Vec::new(),
            items: 0,
            deepest: limits::NESTING + outer_levels,
        };
        let (mut rest, mut is_empty) = (&typed[..], true);
        while let Some((token, piece)) = next_token(rest) {
            rest = &rest[piece.len()..];
            is_empty &= matches!(token, Token::Space | Token::Comment);
            scanner.take(token, piece, rest)?;
        }
        match scanner.brackets.last() {
            _ if is_empty => Err(GraphError::Empty),
            Some(Bracket { sign, offset, .. }) => Err(scanner
                .source
                .error(*offset, format!("this `{sign}` is never closed; is the file cut short?"))),
            None => Ok(scanner.source),
        }
    }

    /// A fault at an offset into `text`, placed where it is in the text as typed.
    pub fn error(&self, offset: usize, reason: impl Into<String>) -> GraphError {
        let mut error = GraphError::after(&self.text[..offset], reason);
        if let GraphError::Invalid { column, .. } = &mut error {
            let line_start = self.text[..offset].rfind('\n').unwrap_or(0);
            *column -= self.added.iter().filter(|at| (line_start..offset).contains(at)).count();
        }
        error
    }

    pub fn line(&self, offset: usize) -> usize {
        line_after(&self.text[..offset])
    }

    /// Where a borrowed part of `text` begins.
    pub fn offset_of(&self, part: &str) -> Option<usize> {
        part.as_ptr()
            .addr()
            .checked_sub(self.text.as_ptr().addr())
            .filter(|&at| at < self.text.len())
    }
}

pub(super) fn has_comments(mut text: &str) -> bool {
    while let Some((token, piece)) = next_token(text) {
        if token == Token::Comment {
            return true;
        }
        text = &text[piece.len()..];
    }
    false
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Space,
    Comment,
    Text,
    /// A raw string or an attribute, which RON gets as it is.
    Verbatim,
    /// A string or a comment that runs to the end of the file.
    Unclosed,
    Number,
    Word,
    Sign(char),
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn next_token(text: &str) -> Option<(Token, &str)> {
    let run = |belongs: fn(char) -> bool| Some(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    let (token, length) = match text.chars().next()? {
        first if is_space(first) => (Token::Space, run(is_space)),
        '/' if text.starts_with("//") => (Token::Comment, run(|c| !matches!(c, '\n' | '\r'))),
        '/' if text.starts_with("/*") => (Token::Comment, block_comment_length(text)),
        '#' if text.starts_with("#![") => (Token::Verbatim, text.find(']').map(|end| end + 1)),
        '"' => (Token::Text, string_length(text)),
        'r' if text[1..].trim_start_matches('#').starts_with('"') => {
            (Token::Verbatim, raw_string_length(text))
        }
        '0'..='9' | '.' | '+' | '-' => {
            (Token::Number, run(|c| c.is_ascii_alphanumeric() || "._+-".contains(c)))
        }
        first if first.is_alphabetic() || first == '_' => {
            (Token::Word, run(|c| c.is_alphanumeric() || c == '_'))
        }
        sign => (Token::Sign(sign), Some(sign.len_utf8())),
    };
    Some(length.map_or((Token::Unclosed, text), |length| (token, &text[..length])))
}

fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn string_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

fn raw_string_length(text: &str) -> Option<usize> {
    let quote = text.find('"')?;
    let ending = format!("\"{}", &text[1..quote]);
    Some(quote + 1 + text[quote + 1..].find(&ending)? + ending.len())
}

/// Whether a string has a backslash that begins no escape. Such a string is a Windows path, so
/// none of its backslashes does.
fn has_bare_backslash(mut string: &str) -> bool {
    while let Some((_, after)) = string.split_once('\\') {
        match after.as_bytes() {
            [b'\\' | b'"' | b'\'' | b'n' | b'r' | b't' | b'0' | b'\n', ..] | [b'u', b'{', ..] => {}
            [b'x', b'0'..=b'7', digit, ..] if digit.is_ascii_hexdigit() => {}
            _ => return true,
        }
        string = &after[1..];
    }
    false
}

/// A bracket that is open, and what is known of the commas directly inside it.
#[derive(Default)]
struct Bracket {
    sign: char,
    offset: usize,
    has_fields: bool,
    commas: usize,
    /// Whether some comma has a space after it.
    is_spaced: bool,
    /// The first comma that stands tightly between two runs of digits.
    tight: Option<usize>,
    /// Whether two such commas share a number, as in `0,1,0`, which no decimal comma does.
    is_run: bool,
}

struct Scanner {
    source: Source,
    brackets: Vec<Bracket>,
    deepest: usize,
    /// The commas and opening brackets so far, each of which begins an item.
    items: usize,
}

const DECIMAL_COMMA: &str = "this looks like a decimal comma: write 0.5, not 0,5";

impl Scanner {
    fn take(&mut self, token: Token, piece: &str, rest: &str) -> Result<(), GraphError> {
        match token {
            Token::Space => {
                self.source.text.extend(piece.chars().map(|c| if c == '\n' { c } else { ' ' }));
                return Ok(());
            }
            Token::Text if has_bare_backslash(piece) => {
                self.take_path(piece);
                return Ok(());
            }
            Token::Word
                if ["true", "false"].iter().any(|flag| flag.eq_ignore_ascii_case(piece)) =>
            {
                self.source.text.push_str(&piece.to_ascii_lowercase());
                return Ok(());
            }
            Token::Unclosed if piece.starts_with("/*") => {
                return self.fail("this comment is never closed");
            }
            Token::Unclosed => {
                return self.fail("this text has no closing quote; is the file cut short?");
            }
            Token::Word => self.check_word(piece, rest)?,
            Token::Sign(sign) => self.check_sign(sign, rest)?,
            Token::Comment | Token::Text | Token::Verbatim | Token::Number => {}
        }
        self.source.text.push_str(piece);
        Ok(())
    }

    fn take_path(&mut self, string: &str) {
        let Source { text, added } = &mut self.source;
        let mut letters = string.chars().peekable();
        while let Some(letter) = letters.next() {
            text.push(letter);
            if letter == '\\' {
                let escaped = letters.next_if(|&next| matches!(next, '\\' | '"'));
                added.extend(escaped.is_none().then_some(text.len()));
                text.push(escaped.unwrap_or('\\'));
            }
        }
    }

    fn fail(&self, reason: impl Into<String>) -> Result<(), GraphError> {
        Err(self.source.error(self.source.text.len(), reason))
    }

    fn check_word(&self, word: &str, rest: &str) -> Result<(), GraphError> {
        let (word, rest) = (excerpt(word), rest.trim_start_matches(is_space));
        let in_map = self.brackets.last().is_some_and(|bracket| bracket.sign == '{');
        match rest.strip_prefix(':') {
            // These two are told first, since the rest of such a file may be in any form.
            Some(_) if self.brackets.len() == 1 && word == "plan_version" => {
                Err(GraphError::IsPlan)
            }
            Some(rest) if self.brackets.len() == 1 && word == "version" => {
                match next_token(rest.trim_start()).and_then(|(_, number)| number.parse().ok()) {
                    Some(version) if version > VERSION => Err(GraphError::NewerVersion(version)),
                    _ => Ok(()),
                }
            }
            Some(_) if !in_map => Ok(()),
            None if matches!(word, "Some" | "None" | "inf" | "NaN") => Ok(()),
            None if matches!(word, "Graph" | "Node" | "Note" | "Camera")
                && rest.starts_with('(') =>
            {
                Ok(())
            }
            _ if self.source.text.trim_end().ends_with('"') => {
                self.fail(format!("`{word}` follows text; a comma or an earlier quote is missing"))
            }
            None if rest.starts_with('(') => {
                self.fail(format!("write the brackets without `{word}` before them"))
            }
            None if rest.starts_with('=') => {
                self.fail(format!("write `:` after `{word}`, not `=`"))
            }
            None if rest.starts_with("/*") => Ok(()),
            _ => self.fail(format!("text needs quotes: write \"{word}\"")),
        }
    }

    fn check_sign(&mut self, sign: char, rest: &str) -> Result<(), GraphError> {
        self.items += usize::from(matches!(sign, ',' | '(' | '[' | '{'));
        match sign {
            _ if self.items > limits::ITEMS => {
                self.fail(format!("the file is past the limit of {} items", limits::ITEMS))
            }
            '(' | '[' | '{' if self.brackets.len() == self.deepest => {
                self.fail(format!("lists nest deeper than the limit of {}", limits::NESTING))
            }
            '(' | '[' | '{' => {
                let offset = self.source.text.len();
                self.brackets.push(Bracket { sign, offset, ..Bracket::default() });
                Ok(())
            }
            ')' | ']' | '}' => self.close(sign),
            ',' => self.check_comma(rest),
            ':' => {
                self.brackets.last_mut().into_iter().for_each(|open| open.has_fields = true);
                Ok(())
            }
            '“' | '”' | '„' | '‘' | '’' | '«' | '»' | '\'' => {
                self.fail(format!("text takes straight double quotes (\"), not {sign}"))
            }
            '−' | '–' | '—' => self.fail(format!("write a plain minus (-), not {sign}")),
            '#' => {
                self.fail("a color such as \"#ff8800\" needs quotes, and a comment begins with //")
            }
            '<' if rest.starts_with("<<<<<<") => self.fail("this is an unresolved merge conflict"),
            ';' => self.fail("separate items with commas, not semicolons"),
            _ => self.fail(format!("{sign:?} cannot stand here")),
        }
    }

    fn check_comma(&mut self, rest: &str) -> Result<(), GraphError> {
        let text = &self.source.text;
        let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_tight = before.len() < text.len()
            && after.len() < rest.len()
            && !before.ends_with('.')
            && !after.starts_with('.');
        let has_leading_zero = rest.starts_with('0') && rest.len() - after.len() > 1;
        match self.brackets.last_mut() {
            Some(bracket) if !(is_tight && (bracket.has_fields || has_leading_zero)) => {
                bracket.commas += usize::from(!rest.trim_start().starts_with([')', ']']));
                bracket.is_spaced |= rest.starts_with(' ');
                bracket.is_run |= is_tight && before.ends_with(',');
                bracket.tight = bracket.tight.or(is_tight.then_some(text.len()));
                Ok(())
            }
            _ if is_tight => self.fail(DECIMAL_COMMA),
            _ => Ok(()),
        }
    }

    fn close(&mut self, sign: char) -> Result<(), GraphError> {
        let Some(open) = self.brackets.pop() else {
            return self.fail(format!("this `{sign}` closes nothing"));
        };
        if !matches!((open.sign, sign), ('(', ')') | ('[', ']') | ('{', '}')) {
            let line = self.source.line(open.offset);
            return self
                .fail(format!("`{sign}` does not match the `{}` of line {line}", open.sign));
        }
        // (0, -9,81, 0) would pass for four numbers, which fit wherever three do.
        match open.tight {
            Some(comma) if open.commas >= 3 && open.is_spaced && !open.is_run => Err(self
                .source
                .error(comma, format!("{DECIMAL_COMMA}, or put a space between two numbers"))),
            _ => Ok(()),
        }
    }
}
