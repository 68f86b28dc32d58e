//! Draws the cameras' draw lists, in the render world.
//!
//! - `target`, `pipelines`: what a camera offers its effects, and the pipelines for that.
//! - `uploads`: the textures and meshes that all cameras share.
//! - `buffer`, `frame`, `scene`: a camera's own buffers, its uniforms, and its copies of depth and color.
//! - `calls`: turns a draw list into calls that name all of those.
//! - `phases`: puts the calls among Bevy's phase items.
//! - `passes`: the copies, and the render passes that follow a copy of the color.

mod buffer;
mod calls;
mod frame;
mod passes;
mod phases;
mod pipelines;
mod scene;
mod target;
mod uploads;

use crate::EffectAsset;
use crate::drawing::Drawings;
use bevy::prelude::*;
use bevy::render::{GpuResourceAppExt, MainWorld, Render, RenderApp, RenderSystems};
use calls::{LoadedEffects, ViewCalls};

pub fn plugin(app: &mut App) {
    bevy::asset::embedded_asset!(app, "copy_depth.wgsl");
    app.sub_app_mut(RenderApp)
        .init_resource::<Drawings>()
        .init_resource::<LoadedEffects>()
        .init_gpu_resource::<pipelines::Pipelines>()
        .init_gpu_resource::<uploads::Uploads>()
        .init_gpu_resource::<ViewCalls>()
        .add_systems(ExtractSchedule, extract)
        .add_systems(
            Render,
            (
                target::ask_for_depth.in_set(RenderSystems::PrepareViews),
                (calls::prepare, phases::queue).chain().in_set(RenderSystems::Queue),
                phases::note_transparents.in_set(RenderSystems::Prepare),
                passes::bind_depth.in_set(RenderSystems::PrepareBindGroups),
            ),
        );
}

/// What needs Bevy's phases and schedules, which its own plug-ins may add after this one.
pub fn finish(render_app: &mut SubApp) {
    phases::add_draw_functions(render_app);
    passes::add_systems(render_app);
}

fn extract(
    mut main_world: ResMut<MainWorld>,
    mut drawings: ResMut<Drawings>,
    mut loaded: ResMut<LoadedEffects>,
) {
    std::mem::swap(&mut *drawings, &mut *main_world.resource_mut::<Drawings>());
    loaded.update(main_world.resource::<Assets<EffectAsset>>());
}
