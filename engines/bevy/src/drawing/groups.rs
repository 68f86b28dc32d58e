//! Sorts effects among Bevy's own things.
//!
//! Bevy draws transparent things from far to near, each by one point. The effects that come between the
//! same two of them form a group, within which equal materials share a draw call. A depth is along the
//! camera's backward axis, as Bevy's is, so the nearer has the greater.

use emberwire_runtime::InstanceId;

/// Effects with nothing of Bevy's between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Group {
    pub farthest: f32,
    pub nearest: f32,
    /// The depth of the next thing in front of them, or infinity.
    pub next: f32,
}

#[derive(Default)]
pub struct Grouping {
    /// From far to near.
    pub groups: Vec<Group>,
    /// By [`InstanceId::index`].
    group_of: Vec<Option<u32>>,
    members: Vec<Member>,
    /// For each member, the depth of the first thing between it and the next.
    cuts: Vec<f32>,
}

struct Member {
    depth: f32,
    index: usize,
}

impl Grouping {
    /// An effect comes after a thing of equal depth.
    pub fn arrange(
        &mut self,
        effects: impl Iterator<Item = (InstanceId, f32)>,
        others: impl Iterator<Item = f32>,
    ) {
        let Self { groups, group_of, members, cuts } = self;
        members.clear();
        let effects = effects.filter(|(_, depth)| depth.is_finite());
        members.extend(effects.map(|(id, depth)| Member { depth, index: id.index() }));
        cuts.clear();
        cuts.resize(members.len(), f32::INFINITY);
        let mut others = others.peekable();
        if !members.is_empty() && others.peek().is_some() {
            members.sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth));
            for other in others {
                let behind = members.partition_point(|member| member.depth < other);
                cuts[..behind].last_mut().into_iter().for_each(|cut| *cut = cut.min(other));
            }
        }
        groups.clear();
        group_of.clear();
        group_of.resize(members.iter().map(|member| member.index + 1).max().unwrap_or(0), None);
        for (&Member { depth, index }, &next) in members.iter().zip(&*cuts) {
            match groups.last_mut().filter(|group| group.next == f32::INFINITY) {
                Some(group) => {
                    let (farthest, nearest) = (group.farthest.min(depth), group.nearest.max(depth));
                    *group = Group { farthest, nearest, next };
                }
                None => groups.push(Group { farthest: depth, nearest: depth, next }),
            }
            group_of[index] = Some(groups.len() as u32 - 1);
        }
    }

    pub fn group_of(&self, id: InstanceId) -> Option<u32> {
        *self.group_of.get(id.index())?
    }
}
