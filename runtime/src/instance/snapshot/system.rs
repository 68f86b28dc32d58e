//! Saves one system, and loads it into another layout. Rows are matched by name.

use super::convert::each;
use super::version1::{self as stored, Column, HAS_PREVIOUS, ID, PREVIOUS};
use crate::simd::finite_number;
use crate::simulation::{History, SystemCode, SystemState};
use emberwire_nodes::plan::System;

/// The rows that are state, with their names.
fn named_rows<'a>(system: &'a System, code: &SystemCode) -> impl Iterator<Item = (usize, &'a str)> {
    let attributes = system.attributes.iter().map(|attribute| attribute.name.as_str());
    let own = [ID, HAS_PREVIOUS].into_iter().chain(PREVIOUS);
    attributes.enumerate().chain((code.layout.id..).zip(own))
}

/// Whether the chunks of one system serve another as they are: the same state in the same rows, as
/// many working rows after it, and the same tie to the same parents.
pub fn has_same_rows([old, new]: [(&System, &SystemCode); 2]) -> bool {
    let [old_link, new_link] =
        [old.1, new.1].map(|code| code.parent.as_ref().map(|parent| (parent.link, &parent.name)));
    old_link == new_link
        && old.1.layout.stride == new.1.layout.stride
        && named_rows(old.0, old.1).eq(named_rows(new.0, new.1))
}

pub fn save(state: &SystemState, system: &System, code: &SystemCode) -> stored::System {
    let (particles, layout) = (&state.particles, &code.layout);
    // What no particle uses is left out, so that equal states give equal bytes.
    let has_previous = || (0..particles.len()).map(|place| particles.has_previous(layout, place));
    let any_previous = has_previous().any(|has_previous| has_previous);
    let rows =
        named_rows(system, code).filter(|&(row, _)| row < layout.has_previous || any_previous);
    let columns = rows.map(|(row, name)| {
        let mut bits: Vec<[u8; 4]> = Vec::with_capacity(particles.len());
        if row < layout.has_previous {
            particles.chunks().for_each(|(rows, count)| {
                bits.extend(rows[row].0[..count].iter().map(|number| number.to_le_bytes()))
            });
        } else {
            bits.extend(has_previous().enumerate().map(|(place, has_previous)| {
                let is_read = has_previous && name != HAS_PREVIOUS;
                if is_read { particles.get(row, place) } else { has_previous.into() }.to_le_bytes()
            }));
        }
        Column { name: name.into(), bits }
    });
    let constants = system.constants.iter().map(|constant| Column {
        name: constant.name.clone(),
        bits: vec![constant.initial.to_le_bytes()],
    });
    let History { trails, breaks } = &state.history;
    stored::System {
        name: system.name.clone(),
        emitter: (&state.emitter).into(),
        born: state.born,
        dropped: state.dropped,
        alive: particles.len() as u32,
        columns: columns.chain(constants).collect(),
        trails: each(trails),
        ribbon_breaks: breaks.clone(),
    }
}

/// A row that was not saved gets its attribute's initial value.
pub fn load(saved: &stored::System, state: &mut SystemState, system: &System, code: &SystemCode) {
    state.reset(code);
    (state.emitter, state.born, state.dropped) =
        ((&saved.emitter).into(), saved.born, saved.dropped);
    state.history = History { trails: each(&saved.trails), breaks: saved.ribbon_breaks.clone() };
    state.particles.resize(saved.alive as usize);
    for (row, name) in named_rows(system, code) {
        let initial = system.attributes.get(row).map_or(0.0, |attribute| attribute.initial);
        let initial = [initial.to_le_bytes()];
        let column = saved.columns.iter().find(|column| column.name == name);
        let bits = column.map_or(&initial[..], |column| &column.bits);
        let numbers = bits.iter().cycle().map(|&bits| f32::from_le_bytes(bits));
        if name == HAS_PREVIOUS {
            for (place, number) in numbers.take(saved.alive as usize).enumerate() {
                state.particles.set_has_previous(&code.layout, place, number != 0.0);
            }
            continue;
        }
        for (live, number) in state.particles.column_mut(row).zip(numbers) {
            *live = if name == ID || number.is_finite() { number } else { finite_number(number) };
        }
    }
}
