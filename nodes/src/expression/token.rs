//! Cuts a formula into tokens.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    /// `#` and the letters and digits after it.
    Color,
    Name,
    /// An operator, a bracket, or any other character.
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'f> {
    pub kind: Kind,
    pub text: &'f str,
    /// In bytes from the start of the formula.
    pub offset: usize,
}

/// Signs as word processors and other languages write them.
const SPELLINGS: [(&str, &str); 10] = [
    ("**", "^"),
    ("×", "*"),
    ("·", "*"),
    ("÷", "/"),
    ("−", "-"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("[", "("),
    ("]", ")"),
];

impl<'f> Token<'f> {
    /// The first token at or after an offset.
    pub fn at(formula: &'f str, offset: usize) -> Self {
        let rest = formula[offset..].trim_start();
        let word = |from: usize| {
            let length = rest[from..].find(|c: char| !c.is_alphanumeric() && c != '_');
            length.map_or(rest.len(), |length| from + length)
        };
        let (kind, length) = match (rest.as_bytes(), rest.chars().next()) {
            (_, None) => (Kind::End, 0),
            ([b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..], _) => {
                (Kind::Number, number_length(rest.as_bytes()))
            }
            ([b'#', ..], _) => (Kind::Color, word(1)),
            (
                [b'<' | b'>' | b'=' | b'!', b'=', ..]
                | [b'&', b'&', ..]
                | [b'|', b'|', ..]
                | [b'*', b'*', ..],
                _,
            ) => (Kind::Sign, 2),
            (_, Some(first)) if first.is_alphabetic() || first == '_' => (Kind::Name, word(0)),
            (_, Some(first)) => (Kind::Sign, first.len_utf8()),
        };
        Self { kind, text: &rest[..length], offset: formula.len() - rest.len() }
    }

    pub fn end(self) -> usize {
        self.offset + self.text.len()
    }

    /// Its text, with a sign in its usual spelling.
    pub fn sign(self) -> &'f str {
        SPELLINGS
            .iter()
            .find(|(other, _)| *other == self.text)
            .map_or(self.text, |(_, usual)| usual)
    }
}

fn number_length(text: &[u8]) -> usize {
    let skip = |from: usize, belongs: fn(&u8) -> bool| {
        from + text[from..].iter().take_while(|&byte| belongs(byte)).count()
    };
    let mantissa = skip(0, |byte| matches!(byte, b'0'..=b'9' | b'.'));
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
            skip(mantissa + 2, u8::is_ascii_digit)
        }
        _ => mantissa,
    }
}
