//! Which row of a chunk holds what.

use emberwire_nodes::plan::{Interaction, System, attribute_name};

/// The rows that every system begins with.
pub mod row {
    pub const POSITION: usize = 0;
    pub const VELOCITY: usize = 3;
    /// In steps.
    pub const AGE: usize = 6;
    /// In seconds.
    pub const LIFETIME: usize = 7;
    /// How many those are.
    pub const COMMON: usize = 8;
}

/// Where an attribute of a system is.
#[derive(Clone, Copy, Debug)]
pub enum Attribute {
    Row(usize),
    Constant(f32),
}

impl Attribute {
    /// The system's attribute of this name, or the constant `default` if nothing sets it.
    pub fn of(system: &System, name: &str, default: f32) -> Self {
        let constant = || system.constants.iter().find(|constant| constant.name == name);
        match row_of(system, name) {
            Some(row) => Self::Row(row),
            None => Self::Constant(constant().map_or(default, |constant| constant.initial)),
        }
    }
}

/// A chunk holds the plan's attributes, then the kept values, and then these.
#[derive(Clone, Copy)]
pub struct Layout {
    pub kept: usize,
    /// The row of the ids, as the bits of a u32.
    pub id: usize,
    /// The row of a [`ChunkMask`](super::ChunkMask) of the particles whose previous position is
    /// stored. For the others it is position − velocity · step, which spares most steps three
    /// stores.
    pub has_previous: usize,
    /// The first of the three rows after that: the position a step ago, or at birth.
    pub previous: usize,
    pub solver_rows: Option<SolverRows>,
    pub stride: usize,
    pub hits: Option<usize>,
    pub deadline: Option<usize>,
    pub stuck: Option<usize>,
    pub heading: Option<[usize; 3]>,
    pub axes: Option<[usize; 4]>,
    pub parent: Option<usize>,
    pub group: Option<usize>,
}

/// The rows in which a step leaves the inputs of the constraint solver. They are no part of the
/// state.
#[derive(Clone, Copy)]
pub struct SolverRows {
    /// The first of three rows: the velocity that the step's forces added, in m/s.
    pub kick: usize,
    /// The largest `particle_radius` among the colliders for which it differs between particles.
    pub radius: usize,
}

impl SolverRows {
    const ROWS: usize = 4;

    /// `None` for a system with neither balls nor springs.
    fn new(system: &System, first_row: usize) -> Option<Self> {
        let is_needed = system.interactions.iter().any(Interaction::constrains);
        is_needed.then_some(Self { kick: first_row, radius: first_row + 3 })
    }
}

fn row_of(system: &System, name: &str) -> Option<usize> {
    system.attributes.iter().position(|attribute| attribute.name == name)
}

fn rows_of<const N: usize>(system: &System, names: [&str; N]) -> Option<[usize; N]> {
    let rows = names.map(|name| row_of(system, name));
    rows.iter().all(Option::is_some).then(|| rows.map(Option::unwrap_or_default))
}

impl Layout {
    pub fn new(system: &System) -> Self {
        let kept = system.attributes.len();
        let id = kept + system.kept.stores.len();
        let solver_rows = SolverRows::new(system, id + 5);
        Self {
            kept,
            id,
            has_previous: id + 1,
            previous: id + 2,
            solver_rows,
            stride: id + 5 + solver_rows.map_or(0, |_| SolverRows::ROWS),
            hits: row_of(system, attribute_name::HITS),
            deadline: row_of(system, attribute_name::DEADLINE),
            stuck: row_of(system, attribute_name::STUCK),
            heading: rows_of(system, attribute_name::HEADING),
            axes: rows_of(system, attribute_name::AXES),
            parent: row_of(system, attribute_name::PARENT),
            group: row_of(system, attribute_name::GROUP),
        }
    }
}
