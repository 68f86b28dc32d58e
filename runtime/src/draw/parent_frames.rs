//! The frames of a system's parents at the drawn moment.
//!
//! A living parent's comes from the same interpolation and the same operations that draw it, so its
//! children never lag behind.

use super::{InstanceView, LookPass};
use crate::idle::IdleTimer;
use crate::machine::{FrameTable, Lighting, ParentFrame};
use crate::scratch::ThreadSlot;
use crate::simulation::ParentStatus;

/// One list is filled from the other, generation by generation.
type Lists = [Vec<ParentFrame>; 2];

/// 1 MiB. Lists with room for more frames are given back once they have long been hardly used.
const SMALL: usize = (1 << 20) / size_of::<ParentFrame>();

#[derive(Default)]
struct Memory {
    lists: Lists,
    idle: IdleTimer,
}

thread_local! {
    static MEMORY: ThreadSlot<Memory> = const { ThreadSlot::new(None) };
}

/// Holds the thread's lists until it is dropped. The first has the frames.
pub struct DrawnFrames(Option<Box<Memory>>);

impl DrawnFrames {
    pub fn of(pass: &LookPass<'_>) -> Self {
        let mut memory = MEMORY.take().unwrap_or_default();
        fill(pass, &mut memory.lists);
        let (used, held) =
            (memory.lists[0].len(), memory.lists[0].capacity().max(memory.lists[1].capacity()));
        if held > SMALL && memory.idle.expires_at(used, held) {
            memory.lists = [memory.lists[0].clone(), Vec::new()];
        }
        Self(Some(memory))
    }

    pub fn table(&self, instance: &InstanceView<'_>, system: usize) -> Option<FrameTable<'_>> {
        table(instance, system, &self.0.as_ref()?.lists[0])
    }
}

impl Drop for DrawnFrames {
    fn drop(&mut self) {
        MEMORY.set(self.0.take());
    }
}

fn table<'a>(
    instance: &InstanceView<'_>,
    system: usize,
    frames: &'a [ParentFrame],
) -> Option<FrameTable<'a>> {
    let FrameTable { parts, row, .. } =
        instance.systems[system].parents.as_ref()?.table(&instance.codes[system].layout)?;
    Some(FrameTable { frames, parts, row })
}

/// It recurses no deeper than a plan's parents may nest.
fn fill(pass: &LookPass<'_>, lists: &mut Lists) {
    let (instance, system) = (pass.instance, pass.system);
    let (Some(code), Some(parents)) =
        (&instance.codes[system].parent, &instance.systems[system].parents)
    else {
        return;
    };
    let Some(sampler) = &code.drawn else { return };
    let parents_pass = LookPass { system: code.system, following: None, ..*pass };
    fill(&parents_pass, lists);
    lists.swap(0, 1);
    let [own, outer] = lists;
    own.clone_from(&parents.frames);
    for (index, _) in parents
        .records
        .iter()
        .enumerate()
        .filter(|(_, record)| record.status == ParentStatus::Dying)
    {
        own[index] = parents.frame_at(index, 1.0 - pass.moment.back);
    }
    let outer = table(instance, code.system, outer);
    parents_pass.run(&sampler.code, Some(&Lighting::WHITE), outer.as_ref(), false, |chunk| {
        parents.read_frames(&chunk.machine, sampler, |index, frame| own[index] = frame);
    });
}
