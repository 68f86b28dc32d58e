//! The CPU time of a frame with 1,000 small effects, through the plug-in and with a bare `World`.
//!
//! The apps run on wgpu's device that does nothing. Times are the whole process's, on all its threads.
//! Bevy's frame and the upload push a world out of the caches, so the bare one runs beside those too.

use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bevy::render::renderer::{
    RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper,
};
use bevy::render::settings::RenderCreation;
use bevy::render::{RenderPlugin, pipelined_rendering::PipelinedRenderingPlugin};
use bevy::tasks::block_on;
use bevy::time::TimeUpdateStrategy;
use bevy::window::ExitCondition;
use bevy_emberwire::prelude::*;
use bevy_emberwire::runtime::{self, DrawList, Effect, Particle, View};
use cpu_time::ProcessTime;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

const EFFECTS: u16 = 1000;
/// Births per second in each, which keep about 100 alive.
const RATE: f32 = 50.0;
const FRAME: f32 = 1.0 / 60.0;
const EYE: Vec3 = Vec3::new(0.0, 2.0, 10.0);
const ROUNDS: usize = 60;
const FRAMES_IN_A_ROUND: u32 = 10;
const TARGET: f64 = 1.3;

struct Placement {
    position: Vec3,
    prewarm: f32,
}

fn placements() -> impl Iterator<Item = Placement> {
    (0..EFFECTS)
        .map(f32::from)
        .map(|index| Placement { position: Vec3::X * (1.0 + index), prewarm: 3.0 + index / 500.0 })
}

fn bare_world(effect: &Effect) -> runtime::World {
    let mut world = runtime::World::new();
    for Placement { position, prewarm } in placements() {
        let id = world.spawn(effect, runtime::Transform::at(position));
        let instance = world.get_mut(id).unwrap();
        instance.set("rate", RATE).unwrap();
        instance.prewarm(prewarm);
    }
    world
}

fn idle_device() -> (wgpu::Instance, wgpu::Adapter, wgpu::Device, wgpu::Queue) {
    let mut settings = wgpu::InstanceDescriptor::new_without_display_handle();
    settings.backends = wgpu::Backends::NOOP;
    settings.backend_options.noop.enable = true;
    settings.flags = wgpu::InstanceFlags::empty();
    let instance = wgpu::Instance::new(settings);
    let adapter = block_on(instance.request_adapter(&default())).unwrap();
    let (device, queue) = block_on(adapter.request_device(&default())).unwrap();
    (instance, adapter, device, queue)
}

/// An app with a camera, and with the plug-in if there is an effect.
fn app(effect: Option<&Effect>) -> App {
    let (instance, adapter, device, queue) = idle_device();
    let render_creation = RenderCreation::manual(
        device.into(),
        RenderQueue(Arc::new(WgpuWrapper::new(queue))),
        RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
        RenderAdapter(Arc::new(WgpuWrapper::new(adapter))),
        RenderInstance(Arc::new(WgpuWrapper::new(instance))),
    );
    let plugins = DefaultPlugins
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        })
        .set(RenderPlugin { render_creation, synchronous_pipeline_compilation: true, ..default() })
        .set(AssetPlugin { watch_for_changes_override: Some(false), ..default() })
        .disable::<bevy::winit::WinitPlugin>()
        .disable::<bevy::log::LogPlugin>()
        .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
        .disable::<PipelinedRenderingPlugin>();
    let mut app = App::new();
    app.add_plugins(plugins)
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f32(FRAME)));
    let image = Image::new_target_texture(16, 16, TextureFormat::Rgba8UnormSrgb, None);
    let target = RenderTarget::Image(app.world_mut().add_asset::<Image>(image).into());
    app.world_mut().spawn((Camera3d::default(), target, Transform::from_translation(EYE)));
    if let Some(effect) = effect {
        let world = app.add_plugins(EmberwirePlugin).world_mut();
        let player = EffectPlayer::new(world.add_asset(effect.clone())).with("rate", RATE);
        world.spawn_batch(placements().map(|Placement { position, prewarm }| {
            (player.clone().with_prewarm(prewarm), Transform::from_translation(position))
        }));
    }
    app.finish();
    app.cleanup();
    (0..30).for_each(|_| app.update());
    assert_eq!(app.should_exit(), None);
    app
}

/// What the driver does with the draw data of so many particles, whoever made it.
fn upload(particles: usize) -> impl FnMut() {
    let (.., device, queue) = idle_device();
    let bytes = vec![1_u8; particles * size_of::<Particle>()];
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: bytes.len() as u64,
        usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    move || {
        queue.write_buffer(&buffer, 0, &bytes);
        queue.submit([]);
    }
}

/// Each one's best milliseconds for a frame. They take turns, so that a noisy machine slows all alike.
fn race<const N: usize>(mut contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (frame, best) in contenders.iter_mut().zip(&mut best) {
            // The first frame brings its memory back into the caches.
            frame();
            let start = ProcessTime::now();
            (0..FRAMES_IN_A_ROUND).for_each(|_| frame());
            *best = best.min((start.elapsed() / FRAMES_IN_A_ROUND).as_secs_f64() * 1000.0);
        }
    }
    best
}

/// Steps and draws a world of its own.
fn bare(effect: &Effect) -> impl FnMut() {
    let (mut world, mut list) = (bare_world(effect), DrawList::default());
    let mut view = View::new(EYE, Vec3::NEG_Z);
    view.compact = true;
    move || {
        world.advance(FRAME);
        world.draw(&view, black_box(&mut list));
    }
}

/// An app without the plug-in, whose every frame also does some work and then an upload.
fn by_hand(particles: usize, mut work: impl FnMut()) -> impl FnMut() {
    let (mut app, mut upload) = (app(None), upload(particles));
    move || {
        work();
        upload();
        app.update();
    }
}

fn main() {
    let effect = Effect::from_bytes(include_bytes!("../../../tests/cases/benchmark.ron")).unwrap();
    let mut full_app = app(Some(&effect));
    let particles = full_app.world().resource::<EffectWorld>().alive();
    assert!(particles.abs_diff(bare_world(&effect).alive()) < particles / 50, "both play the same");
    let [empty, beside, full, alone] = race([
        &mut by_hand(particles, || {}),
        &mut by_hand(particles, bare(&effect)),
        &mut || full_app.update(),
        &mut bare(&effect),
    ]);

    println!("{EFFECTS} effects, {particles} particles: ms of CPU time for a frame");
    println!("  an app and the driver's upload    {empty:.3}");
    println!("  those and a bare World            {beside:.3}");
    println!("  the app with the plug-in          {full:.3}");
    println!("  a bare World alone                {alone:.3}");
    let ratio = (full - empty) / (beside - empty);
    let verdict = if ratio <= TARGET { "met" } else { "MISSED" };
    println!("  plug-in / bare World = {ratio:.2}; the target of {TARGET:.2} is {verdict}");
    println!("  plug-in / a World that has the caches to itself = {:.2}", (full - empty) / alone);
}
