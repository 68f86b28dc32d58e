//! The copies of the scene, and the render passes after them.
//!
//! Bevy draws a camera's transparent items in one render pass, within which nothing can be copied. So
//! the items from the first distortion on are held back from it, and drawn in passes of their own.

use super::calls::ViewCalls;
use super::phases::run_of;
use super::pipelines::depth_copy_layout;
use bevy::camera::{MainPassResolutionOverride, Viewport};
use bevy::core_pipeline::core_2d::{Transparent2d, main_opaque_pass_2d, main_transparent_pass_2d};
use bevy::core_pipeline::core_3d::{Transparent3d, main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::{Core2d, Core2dSystems, Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_phase::{SortedPhaseItem, SortedRenderPhase, ViewSortedRenderPhases};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice, ViewQuery};
use bevy::render::view::{ExtractedView, ViewDepthTexture, ViewTarget};

/// The items of the current camera that are out of their phase for now.
#[derive(Resource)]
struct HeldBack<Item: SortedPhaseItem>(SortedRenderPhase<Item>);

pub fn add_systems(render_app: &mut SubApp) {
    let in_3d = (
        (copy_depth, hold_back::<Transparent3d>)
            .after(main_opaque_pass_3d)
            .before(main_transparent_pass_3d),
        (draw_held_back::<Transparent3d>, put_back::<Transparent3d>)
            .chain()
            .after(main_transparent_pass_3d),
    );
    let in_2d = (
        hold_back::<Transparent2d>.after(main_opaque_pass_2d).before(main_transparent_pass_2d),
        (draw_held_back::<Transparent2d>, put_back::<Transparent2d>)
            .chain()
            .after(main_transparent_pass_2d),
    );
    render_app
        .insert_resource(HeldBack::<Transparent3d>(default()))
        .insert_resource(HeldBack::<Transparent2d>(default()))
        .add_systems(Core3d, in_3d.in_set(Core3dSystems::MainPass))
        .add_systems(Core2d, in_2d.in_set(Core2dSystems::MainPass));
}

pub fn bind_depth(
    depths: Query<&ViewDepthTexture>,
    device: Res<RenderDevice>,
    cache: Res<PipelineCache>,
    mut views: ResMut<ViewCalls>,
) {
    for (&view, calls) in &mut views.0 {
        let Ok(depth) = depths.get(view).map(ViewDepthTexture::view) else { continue };
        calls.depth_source.take_if(|(known, _)| *known != depth.id());
        if let Some(copy) = &calls.depth_copy {
            calls.depth_source.get_or_insert_with(|| {
                let layout = cache.get_bind_group_layout(&depth_copy_layout(copy.is_multisampled));
                let entries = BindGroupEntries::single(depth);
                (depth.id(), device.create_bind_group("emberwire_depth_copy", &layout, &entries))
            });
        }
    }
}

fn copy_depth(
    view: ViewQuery<()>,
    views: Res<ViewCalls>,
    cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let Some(calls) = views.0.get(&view.entity()) else { return };
    let pipeline =
        calls.depth_copy.as_ref().and_then(|copy| cache.get_render_pipeline(copy.pipeline));
    let (Some(pipeline), Some((_, source))) = (pipeline, &calls.depth_source) else { return };
    let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
        label: Some("emberwire_depth_copy"),
        depth_stencil_attachment: Some(RenderPassDepthStencilAttachment {
            view: &calls.depth.view,
            depth_ops: Some(Operations { load: LoadOp::Clear(0.0), store: StoreOp::Store }),
            stencil_ops: None,
        }),
        ..default()
    });
    pass.set_render_pipeline(pipeline);
    pass.set_bind_group(0, source, &[]);
    pass.draw(0..3, 0..1);
}

fn hold_back<Item: SortedPhaseItem>(
    view: ViewQuery<&ExtractedView>,
    views: Res<ViewCalls>,
    mut phases: ResMut<ViewSortedRenderPhases<Item>>,
    mut held: ResMut<HeldBack<Item>>,
) {
    let Some(calls) = views.0.get(&view.entity()) else { return };
    if calls.runs.iter().any(|run| run.copies_scene)
        && let Some(phase) = phases.get_mut(&view.into_inner().retained_view_entity)
    {
        let copies = |item: &Item| run_of(item, &calls.runs).is_some_and(|run| run.copies_scene);
        let first = phase.items.values().position(copies).unwrap_or(phase.items.len());
        held.0.items.extend(phase.items.drain(first..));
    }
}

fn put_back<Item: SortedPhaseItem>(
    view: ViewQuery<&ExtractedView>,
    mut phases: ResMut<ViewSortedRenderPhases<Item>>,
    mut held: ResMut<HeldBack<Item>>,
) {
    if let Some(phase) = phases.get_mut(&view.into_inner().retained_view_entity) {
        phase.items.append(&mut held.0.items);
    }
}

type Attachments<'a> = (
    &'a ExtractedCamera,
    &'a ViewTarget,
    &'a ViewDepthTexture,
    Option<&'a MainPassResolutionOverride>,
);

fn draw_held_back<Item: SortedPhaseItem>(
    world: &World,
    view: ViewQuery<Attachments<'static>>,
    views: Res<ViewCalls>,
    held: Res<HeldBack<Item>>,
    mut context: RenderContext,
) {
    let (entity, (camera, target, depth, resolution)) = (view.entity(), view.into_inner());
    let (Some(calls), items) = (views.0.get(&entity), &held.0.items) else { return };
    let copies =
        |&index: &usize| run_of(&items[index], &calls.runs).is_some_and(|run| run.copies_scene);
    let mut starts = (0..items.len()).filter(copies).peekable();
    while let Some(start) = starts.next() {
        let (scene, copy) = (target.main_texture(), &calls.color.texture);
        context.command_encoder().copy_texture_to_texture(
            scene.as_image_copy(),
            copy.as_image_copy(),
            copy.size(),
        );
        let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
            label: Some("emberwire_after_distortion"),
            color_attachments: &[Some(target.get_color_attachment())],
            depth_stencil_attachment: Some(depth.get_attachment(StoreOp::Store)),
            ..default()
        });
        if let Some(viewport) =
            Viewport::from_viewport_and_override(camera.viewport.as_ref(), resolution)
        {
            pass.set_camera_viewport(&viewport);
        }
        let end = starts.peek().copied().unwrap_or(items.len());
        if let Err(error) = held.0.render_range(&mut pass, world, entity, start..end) {
            error!("Cannot draw what is in front of a distortion: {error}");
        }
    }
    // In WebGL2, the last pass's viewport would hold for the next.
    if cfg!(target_family = "wasm") && camera.viewport.is_some() && !items.is_empty() {
        context.begin_tracked_render_pass(RenderPassDescriptor {
            color_attachments: &[Some(target.get_color_attachment())],
            ..default()
        });
    }
}
