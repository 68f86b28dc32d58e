//! Matches names as people type them.

/// The form in which names that are the [`same`] are equal.
pub(crate) fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace("colour", "color").replace("centre", "center")
}

/// Whether two names differ only in letter case or in British spelling.
pub(crate) fn same(a: &str, b: &str) -> bool {
    let is_plain = |name: &str| {
        name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
            && !name.as_bytes().windows(3).any(|letters| matches!(letters, b"our" | b"tre"))
    };
    a == b || (!(is_plain(a) && is_plain(b)) && plain(a) == plain(b))
}

pub(crate) fn lookup<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| same(known, name)).map(|&(_, item)| item)
}

/// The end of a message that offers the nearest known name, or nothing if none is near.
pub(crate) fn hint<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LONGEST: usize = 64;
    if typed.len() > LONGEST {
        return String::new();
    }
    let typed = plain(typed);
    let allowed = (typed.len() / 3).max(1);
    let distance = |name: &str| {
        let name = plain(name);
        let is_part = typed.len() > 2 && name.split('_').any(|word| word == typed);
        let edits = strsim::osa_distance(&typed, &name);
        if is_part { edits.min(allowed) } else { edits }
    };
    let scored =
        known.into_iter().filter(|name| name.len() <= LONGEST).map(|name| (distance(name), name));
    match scored.min_by_key(|&(distance, _)| distance) {
        Some((distance, name)) if distance <= allowed => format!("; did you mean {name:?}?"),
        _ => String::new(),
    }
}

/// Whether a name holds only letters, digits and underscores.
pub(crate) fn is_identifier(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}
