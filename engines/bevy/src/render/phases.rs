//! Puts a camera's calls among Bevy's phase items.
//!
//! No entity stands for a run of calls. Its item has the run's index in the place of one.

use super::calls::{Run, ViewCalls};
use super::frame::Slab;
use super::target::CameraView;
use crate::drawing::{Drawings, SortPoint};
use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::core_pipeline::core_3d::{
    Opaque3d, Opaque3dBatchSetKey, Opaque3dBinKey, Transparent3d, TransparentSortingInfo3d,
};
use bevy::ecs::system::SystemParam;
use bevy::math::FloatOrd;
use bevy::prelude::*;
use bevy::render::render_phase::*;
use bevy::render::render_resource::{CachedRenderPipelineId, PipelineCache};
use bevy::render::sync_world::MainEntity;
use bevy::render::view::ExtractedView;

/// The share of its distance by which a group is moved forward, to come after a thing at its own place.
const TIE_BIAS: f32 = 1e-5;

struct DrawSolids;
struct DrawRun;

pub fn add_draw_functions(render_app: &mut SubApp) {
    let world = render_app.world();
    world.resource::<DrawFunctions<Opaque3d>>().write().add(DrawSolids);
    world.resource::<DrawFunctions<Transparent3d>>().write().add(DrawRun);
    world.resource::<DrawFunctions<Transparent2d>>().write().add(DrawRun);
}

/// The main entity of all items here, so that Bevy finds no mesh for them.
fn nobody() -> MainEntity {
    Entity::from_raw_u32(u32::MAX - 2).unwrap_or(Entity::PLACEHOLDER).into()
}

/// The run that an item stands for, if it is one of these.
pub fn run_of<'a>(item: &impl PhaseItem, runs: &'a [Run]) -> Option<&'a Run> {
    runs.get(item.entity().index_u32() as usize).filter(|_| item.main_entity() == nobody())
}

impl Draw<Opaque3d> for DrawSolids {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        _: &Opaque3d,
    ) -> Result<(), DrawError> {
        if let Some(calls) = world.resource::<ViewCalls>().0.get(&view) {
            calls.submit(&calls.solids, world.resource::<PipelineCache>(), pass);
        }
        Ok(())
    }
}

impl<Item: SortedPhaseItem> Draw<Item> for DrawRun {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        view: Entity,
        item: &Item,
    ) -> Result<(), DrawError> {
        if let Some(calls) = world.resource::<ViewCalls>().0.get(&view)
            && let Some(run) = run_of(item, &calls.runs)
        {
            calls.submit(calls.of_run(run), world.resource::<PipelineCache>(), pass);
        }
        Ok(())
    }
}

#[derive(SystemParam)]
pub struct Phases<'w> {
    opaque: ResMut<'w, ViewBinnedRenderPhases<Opaque3d>>,
    in_3d: ResMut<'w, ViewSortedRenderPhases<Transparent3d>>,
    in_2d: ResMut<'w, ViewSortedRenderPhases<Transparent2d>>,
    draw_opaque: Res<'w, DrawFunctions<Opaque3d>>,
    draw_3d: Res<'w, DrawFunctions<Transparent3d>>,
    draw_2d: Res<'w, DrawFunctions<Transparent2d>>,
}

pub fn queue(
    cameras: Query<CameraView>,
    drawings: Res<Drawings>,
    views: Res<ViewCalls>,
    mut phases: Phases,
) {
    let draw_3d = phases.draw_3d.read().id::<DrawRun>();
    let draw_2d = phases.draw_2d.read().id::<DrawRun>();
    let solids = Opaque3dBatchSetKey {
        pipeline: CachedRenderPipelineId::INVALID,
        draw_function: phases.draw_opaque.read().id::<DrawSolids>(),
        material_bind_group_index: None,
        slabs: default(),
        lightmap_slab: None,
    };
    for camera in &cameras {
        let (Some(calls), Some(drawing)) =
            (views.0.get(&camera.entity), drawings.0.get(&camera.main_entity()))
        else {
            continue;
        };
        let view = &camera.view.retained_view_entity;
        if let Some(phase) = phases.opaque.get_mut(view) {
            phase.remove(nobody());
            if !calls.solids.is_empty() {
                let bin = Opaque3dBinKey { asset_id: AssetId::<Mesh>::invalid().untyped() };
                let entity = (Entity::PLACEHOLDER, nobody());
                phase.add(solids.clone(), bin, entity, default(), BinnedRenderPhaseType::NonMesh);
            }
        }
        for (run, index) in calls.runs.iter().zip((0..).map_while(Entity::from_raw_u32)) {
            let group = &drawing.grouping.groups[run.group as usize];
            let (entity, pipeline) = ((index, nobody()), calls.of_run(run)[0].pipeline);
            if let Some(phase) = phases.in_3d.get_mut(view) {
                let (viewpoint, depth) =
                    (&drawing.viewpoint, group.farthest.midpoint(group.nearest));
                let sorting_info = TransparentSortingInfo3d::Sorted {
                    mesh_center: viewpoint.eye - viewpoint.forward() * depth,
                    depth_bias: TIE_BIAS * (depth.abs() + viewpoint.eye.length()),
                };
                phase.add_transient(Transparent3d {
                    sorting_info,
                    distance: depth,
                    pipeline,
                    entity,
                    draw_function: draw_3d,
                    batch_range: 0..1,
                    extra_index: PhaseItemExtraIndex::None,
                    indexed: true,
                });
            } else if let Some(phase) = phases.in_2d.get_mut(view) {
                phase.add_transient(Transparent2d {
                    sort_key: FloatOrd(Slab::of(group).middle),
                    entity,
                    pipeline,
                    draw_function: draw_2d,
                    batch_range: 0..1,
                    extracted_index: usize::MAX,
                    extra_index: PhaseItemExtraIndex::None,
                    indexed: true,
                });
            }
        }
    }
}

/// Leaves the places of Bevy's transparent things for the main world to group effects by.
pub fn note_transparents(
    views: Query<&ExtractedView>,
    phases: Res<ViewSortedRenderPhases<Transparent3d>>,
    mut drawings: ResMut<Drawings>,
) {
    for ExtractedView { retained_view_entity: view, .. } in &views {
        let (Some(phase), Some(drawing)) =
            (phases.get(view), drawings.0.get_mut(&view.main_entity.id()))
        else {
            continue;
        };
        let others = phase.items.values().filter(|item| item.main_entity() != nobody());
        drawing.transparents.clear();
        drawing.transparents.extend(others.filter_map(|item| match item.sorting_info {
            TransparentSortingInfo3d::Sorted { mesh_center, depth_bias } => {
                Some(SortPoint { center: mesh_center, bias: depth_bias })
            }
            TransparentSortingInfo3d::AlwaysOnTop => None,
        }));
    }
}
