//! The ids of nodes.

pub fn is_valid_id(id: &str) -> bool {
    !id.is_empty() && id.chars().all(is_id_letter)
}

fn is_id_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The wanted name made into an id, with a number at its end if it is taken.
pub(super) fn free_id(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let wanted = wanted.replace(|letter| !is_id_letter(letter), "_");
    let stem = match wanted.rsplit_once('_') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => &wanted,
    };
    let (mut id, mut number) = (wanted.clone(), 1);
    while id.is_empty() || is_taken(&id) {
        number += 1;
        id = format!("{stem}_{number}");
    }
    id
}
