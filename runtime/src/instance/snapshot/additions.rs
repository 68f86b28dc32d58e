//! Saves and loads the state that version 2 added.

use super::{version1, version2 as stored};
use crate::machine::ParentFrame;
use crate::simulation::{
    ParentRecord, ParentStatus, Path, PathDetail, SystemCode, SystemState, TrailEnd,
};
use crate::storage::{CHUNK, row};
use emberwire_nodes::plan::{Frame, attribute_name};
use glam::Vec3;

const WHOLE: Frame = Frame { rotates: true, scales: true };

pub fn save(state: &SystemState, code: &SystemCode) -> stored::System {
    let parents = state.parents.as_ref().zip(code.parent.as_ref()).map(|(parents, code)| {
        let record = |(record, frame): (&ParentRecord, &ParentFrame)| stored::Parent {
            id: record.id,
            status: match record.status {
                ParentStatus::Alive => stored::Status::Alive,
                ParentStatus::Dying => stored::Status::Dying,
                ParentStatus::Dead => stored::Status::Dead,
            },
            moments: [record.from, record.until],
            frames: [record.earlier.numbers(), frame.numbers()],
        };
        let records = parents.records.iter().zip(&parents.frames).map(record).collect();
        stored::Parents { emitter: code.name.clone(), has_frames: parents.frame.is_some(), records }
    });
    let detail = |(path, index): (&Path, u32)| {
        let PathDetail { tiles, sides, end } = path.detail.as_deref()?;
        let end = end.map(|TrailEnd { position, side, size, color, numbers, step, early }| {
            stored::TrailEnd {
                position: position.into(),
                side: side.into(),
                size,
                color,
                numbers,
                step,
                early,
            }
        });
        Some(stored::PathDetail {
            path: index,
            tiles: *tiles,
            sides: sides.iter().map(Vec3::to_array).collect(),
            end,
        })
    };
    let trails = state.history.trails.iter();
    stored::System {
        burst_serials: state.emitter.under_way.iter().map(|burst| burst.serial).collect(),
        parents,
        path_details: trails
            .map(|trails| trails.paths.iter().zip(0..).filter_map(detail).collect())
            .collect(),
    }
}

/// Comes after `base` is loaded. What a list has no entry for stays as that left it.
pub fn load(
    saved: &stored::System,
    base: &version1::System,
    state: &mut SystemState,
    code: &SystemCode,
) {
    state
        .emitter
        .under_way
        .iter_mut()
        .zip(&saved.burst_serials)
        .for_each(|(burst, &serial)| burst.serial = serial);
    for (trails, details) in state.history.trails.iter_mut().zip(&saved.path_details) {
        for stored::PathDetail { path, tiles, sides, end } in details {
            let Some(path) = trails.paths.get_mut(*path as usize) else { continue };
            let end = end.map(
                |stored::TrailEnd { position, side, size, color, numbers, step, early }| TrailEnd {
                    position: position.into(),
                    side: side.into(),
                    size,
                    color,
                    numbers,
                    step,
                    early,
                },
            );
            path.detail = Some(Box::new(PathDetail {
                tiles: *tiles,
                sides: sides.iter().map(|&side| side.into()).collect(),
                end,
            }));
        }
        trails.lingering = trails.paths.iter().filter_map(Path::end).count();
    }

    let had_frames = saved.parents.as_ref().filter(|parents| parents.has_frames);
    if let Some(parents) = had_frames.filter(|_| !code.has_frames()) {
        leave_frames(parents, base, state, code);
    }
    let (Some(parents), Some(link), Some(row)) =
        (&mut state.parents, &code.parent, code.layout.parent)
    else {
        return;
    };
    // Particles that were in no frame stay out of any, and so keep their places.
    let Some(saved) = saved.parents.as_ref().filter(|saved| saved.has_frames || !code.has_frames())
    else {
        return state.particles.column_mut(row).for_each(|index| *index = 0.0);
    };
    parents.records.clear();
    parents.frames.clear();
    for &stored::Parent { id, status, moments: [from, until], frames } in &saved.records {
        let status = match status {
            stored::Status::Alive if saved.emitter == link.name => ParentStatus::Alive,
            stored::Status::Dying => ParentStatus::Dying,
            _ => ParentStatus::Dead,
        };
        let [earlier, frame] = frames.map(|numbers| match link.link.frame {
            Some(parts) => ParentFrame::from_fn(parts, |number| numbers[number]),
            None => ParentFrame::IDENTITY,
        });
        parents.push(ParentRecord { id, status, from, until, earlier }, frame);
    }
}

/// Takes particles that were saved in their parents' frames into the effect's space. They keep their
/// own velocity, and not their parent's.
fn leave_frames(
    parents: &stored::Parents,
    base: &version1::System,
    state: &mut SystemState,
    code: &SystemCode,
) {
    let Some(column) = base.columns.iter().find(|column| column.name == attribute_name::PARENT)
    else {
        return;
    };
    for (particle, &bits) in column.bits.iter().cycle().take(state.particles.len()).enumerate() {
        let Some(parent) = parents.records.get(f32::from_le_bytes(bits) as usize) else { continue };
        let frame = ParentFrame::from_fn(WHOLE, |number| parent.frames[1][number]);
        let (chunk, index) = (state.particles.chunk_of(particle), particle % CHUNK);
        for points in [row::POSITION, code.layout.previous].map(|row| chunk.vector(row)) {
            points.set(index, frame.point(points.get(index)));
        }
        let velocities = chunk.vector(row::VELOCITY);
        velocities.set(index, frame.vector(velocities.get(index)));
    }
}

pub fn is_valid(saved: &stored::System) -> bool {
    let is_number = |number: &f32| number.abs() <= emberwire_nodes::plan::LARGEST;
    let is_parent = |parent: &stored::Parent| {
        parent.moments.iter().all(|moment| (0.0..=1.0).contains(moment))
            && parent.frames.as_flattened().iter().all(is_number)
    };
    let is_end = |end: &stored::TrailEnd| {
        [&end.position[..], &end.side, &end.color, &end.numbers, &[end.size, end.early]]
            .concat()
            .iter()
            .all(is_number)
    };
    let is_detail = |detail: &stored::PathDetail| {
        is_number(&detail.tiles)
            && detail.sides.as_flattened().iter().all(is_number)
            && detail.end.iter().all(is_end)
    };
    saved.parents.iter().all(|parents| {
        parents.records.first().is_some_and(|none| none.status == stored::Status::Dead)
            && parents.records.iter().all(is_parent)
    }) && saved.path_details.iter().flatten().all(is_detail)
}
