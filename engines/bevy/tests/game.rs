//! An app whose time passes only when a test says so.

use crate::log::{self, GPU_CALLS, PROBLEMS};
use crate::picture::{Picture, SIZE};
use bevy::camera::{Hdr, RenderTarget, ScalingMode};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::GlobalAmbientLight;
use bevy::prelude::*;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::render_resource::{PipelineCache, TextureFormat, TextureUsages};
use bevy::render::settings::{Backends, WgpuSettings};
use bevy::render::{RenderApp, RenderPlugin, pipelined_rendering::PipelinedRenderingPlugin};
use bevy::time::TimeUpdateStrategy;
use bevy::window::ExitCondition;
use bevy_emberwire::prelude::*;
use bevy_emberwire::runtime::{Effect, Instance};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

pub const FRAME: f32 = 1.0 / 60.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Device {
    /// No renderer at all, as on a server.
    None,
    /// Vulkan's, unless `WGPU_BACKEND` says otherwise. `WGPU_SETTINGS_PRIO=webgl2` gives it WebGL2's limits.
    /// Bevy remembers a device's limits, so one process cannot try several.
    Software,
}

#[derive(Deref, DerefMut)]
pub struct Game {
    #[deref]
    app: App,
    target: Handle<Image>,
    /// One app at a time, since the log is the process's.
    _turn: MutexGuard<'static, ()>,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// A graph of nodes that are wired one after the other, each written as its kind and then its values.
/// A value node is written as it is in a file.
pub fn graph(nodes: &[&str]) -> String {
    let mut previous = None;
    let node = |(index, node): (usize, &&str)| {
        if node.starts_with('(') {
            return format!("{node},");
        }
        let (node, wires) = node.split_once(" <- ").unwrap_or((node, ""));
        let (kind, values) = node.split_once(' ').unwrap_or((node, ""));
        let source = previous.replace(index).filter(|_| !kind.ends_with("_emitter"));
        let wire = source.map_or(String::new(), |source| format!(r#""particles": "n{source}","#));
        format!(
            r#"(id: "n{index}", kind: "{kind}", values: {{{values}}}, wires: {{{wire}{wires}}}),"#
        )
    };
    format!("(version: 2, nodes: [{}])", nodes.iter().enumerate().map(node).collect::<String>())
}

pub const ONE: &str = r#"burst_emitter "count": 1, "lifetime": 100, "space": "local""#;

/// A square of a meter.
pub fn square(color: &str, renderer: &str) -> String {
    let (color, renderer) = (
        format!(r#"color "color": {color}"#),
        format!(r#"sprite_renderer "texture": "square", {renderer}"#),
    );
    graph(&[ONE, r#"size "size": 1"#, &color, &renderer])
}

impl Game {
    pub fn new(device: Device) -> Self {
        Self::in_folder(device, repository(), false)
    }

    pub fn in_folder(device: Device, folder: &Path, watches: bool) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        log::install();
        let assets = AssetPlugin {
            file_path: folder.to_str().unwrap().into(),
            watch_for_changes_override: Some(watches),
            ..default()
        };
        let (mut app, mut target) = (App::new(), Handle::default());
        if device == Device::None {
            app.add_plugins((MinimalPlugins, assets, TransformPlugin));
        } else {
            app.add_plugins(plugins().set(assets))
                .insert_resource(ClearColor(Color::BLACK))
                .insert_resource(GlobalAmbientLight::NONE);
            let mut image =
                Image::new_target_texture(SIZE.x, SIZE.y, TextureFormat::Rgba8UnormSrgb, None);
            image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
            target = app.world_mut().add_asset(image);
        }
        app.add_plugins(EmberwirePlugin);
        app.finish();
        app.cleanup();
        let mut game = Self { app, target, _turn: turn };
        game.frame(0.0);
        log::take(&PROBLEMS);
        game
    }

    /// One frame of this length in real time.
    pub fn frame(&mut self, seconds: f32) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f32(seconds)));
        log::take(&GPU_CALLS);
        self.update();
        assert_eq!(self.should_exit(), None, "{:#?}", log::take(&PROBLEMS));
    }

    /// In quarters of a second, and then what is left.
    pub fn play(&mut self, seconds: f32) {
        (0..(seconds * 4.0) as usize).for_each(|_| self.frame(0.25));
        if seconds % 0.25 > 0.0 {
            self.frame(seconds % 0.25);
        }
    }

    /// Runs frames in which no time passes.
    #[track_caller]
    pub fn wait_until(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) {
            assert!(started.elapsed().as_secs() < 60, "still waiting: {:#?}", log::take(&PROBLEMS));
            self.frame(0.0);
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    pub fn load(&mut self, path: &str) -> Handle<EffectAsset> {
        let server = self.world().resource::<AssetServer>().clone();
        let handle = server.load(path.to_owned());
        self.wait_until(|_| server.is_loaded(&handle) || server.load_state(&handle).is_failed());
        handle
    }

    pub fn player(&mut self, graph: &str) -> EffectPlayer {
        let effect = Effect::from_bytes(graph.as_bytes()).unwrap();
        EffectPlayer::new(self.world_mut().add_asset(EffectAsset(effect)))
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.world_mut().spawn(bundle).id()
    }

    pub fn spawn_effect(&mut self, graph: &str, more: impl Bundle) -> Entity {
        let player = self.player(graph);
        self.spawn((player, more))
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.world_mut().entity_mut(entity).insert(bundle);
    }

    pub fn despawn(&mut self, entity: Entity) {
        assert!(self.world_mut().despawn(entity));
    }

    pub fn player_of(&mut self, entity: Entity) -> Mut<'_, EffectPlayer> {
        self.world_mut().get_mut(entity).unwrap()
    }

    pub fn effects(&mut self) -> Mut<'_, EffectWorld> {
        self.world_mut().resource_mut()
    }

    pub fn instance(&self, entity: Entity) -> &Instance {
        self.world().resource::<EffectWorld>().instance(entity).unwrap()
    }

    fn camera(&mut self, kind: impl Bundle) -> Entity {
        let plain = (
            Hdr,
            Tonemapping::None,
            DebandDither::Disabled,
            EffectCamera::default().with_interpolation(false),
        );
        self.spawn((kind, plain, RenderTarget::Image(self.target.clone().into())))
    }

    /// Shows 4 m from top to bottom at z = 0, in linear light.
    pub fn camera_3d(&mut self) -> Entity {
        let projection = PerspectiveProjection { fov: 22.62_f32.to_radians(), ..default() };
        self.camera((
            Camera3d::default(),
            bevy::camera::ShadowLodOrigin,
            Projection::from(projection),
            Transform::from_xyz(0.0, 0.0, 10.0),
        ))
    }

    /// Shows the same.
    pub fn camera_2d(&mut self) -> Entity {
        let scaling_mode = ScalingMode::FixedVertical { viewport_height: 4.0 };
        let projection =
            OrthographicProjection { scaling_mode, ..OrthographicProjection::default_2d() };
        self.camera((Camera2d, Projection::from(projection)))
    }

    /// An unlit rectangle of Bevy's own.
    pub fn pane(&mut self, side: f32, color: LinearRgba, at: Transform) -> Entity {
        let mesh = self.world_mut().add_asset(Rectangle::from_length(side));
        let material = StandardMaterial { unlit: true, ..Color::from(color).into() };
        let material = self.world_mut().add_asset::<StandardMaterial>(material);
        self.spawn((Mesh3d(mesh), MeshMaterial3d(material), at))
    }

    /// Runs frames until no more pipelines are being compiled. On some devices, a few of Bevy's own wait
    /// for ever for shaders that it does not load there.
    pub fn settle(&mut self) {
        let (mut calm_frames, mut last) = (0, (0, 0));
        self.wait_until(|game| {
            let cache = game.sub_app(RenderApp).world().resource::<PipelineCache>();
            let now = (cache.pipelines().count(), cache.waiting_pipelines().count());
            calm_frames =
                if std::mem::replace(&mut last, now) == now { calm_frames + 1 } else { 0 };
            calm_frames > 6
        });
    }

    pub fn picture(&mut self) -> Picture {
        self.settle();
        let (sender, receiver) = mpsc::channel();
        let readback = self.spawn(Readback::texture(self.target.clone()));
        self.world_mut().entity_mut(readback).observe(move |done: On<ReadbackComplete>| {
            _ = sender.send(done.data.clone());
        });
        let mut bytes = None;
        self.wait_until(|_| {
            bytes = receiver.try_recv().ok();
            bytes.is_some()
        });
        self.despawn(readback);
        let problems = log::take(&PROBLEMS);
        assert!(problems.is_empty(), "{problems:#?}");
        Picture(image::RgbaImage::from_raw(SIZE.x, SIZE.y, bytes.unwrap()).unwrap())
    }
}

pub fn backend() -> Backends {
    Backends::from_env().unwrap_or(Backends::VULKAN)
}

fn plugins() -> bevy::app::PluginGroupBuilder {
    let settings = WgpuSettings { backends: Some(backend()), ..default() };
    let renderer = RenderPlugin {
        render_creation: settings.into(),
        synchronous_pipeline_compilation: true,
        ..default()
    };
    DefaultPlugins
        .set(WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        })
        .set(renderer)
        .disable::<bevy::winit::WinitPlugin>()
        .disable::<bevy::log::LogPlugin>()
        .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
        .disable::<PipelinedRenderingPlugin>()
}
