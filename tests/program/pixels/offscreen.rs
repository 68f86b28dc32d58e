//! Draws small graphs, and reads back linear light.

use super::chains::drawn_from;
pub use super::chains::{ONE, graph, play};
use super::headless::Headless;
use super::sketch::with_shipped;
use emberwire_runtime::render::{self, Renderer, Stage};
use emberwire_runtime::{DrawList, Instance};
use glam::{Vec2, Vec3, Vec4, vec2};
use parking_lot::{ReentrantMutex, ReentrantMutexGuard};
use std::any::Any;
use three_d::{Camera, Context, Interpolation, Texture2D, Viewport, Wrapping};

pub const SIDE: u32 = 128;
/// How many pixels a meter covers at the origin, for the camera of [`Offscreen::look_from`].
pub const METER: f32 = 16.0;
const DISTANCE: f32 = 10.0;

/// Mesa's software driver reads the state of every context in the process without a lock, and may
/// crash if two threads draw at once.
static DRIVER: ReentrantMutex<()> = ReentrantMutex::new(());

pub struct Offscreen {
    pub renderer: Renderer,
    pub target: Texture2D,
    pub camera: Camera,
    /// At first black, with no bloom and no tone mapping.
    pub stage: Stage,
    pub context: Context,
    /// What keeps the context current.
    _owner: Box<dyn Any>,
    _turn: ReentrantMutexGuard<'static, ()>,
}

impl Offscreen {
    pub fn new() -> Self {
        let headless = Headless::new().unwrap();
        Self::on(headless.three_d().unwrap(), headless)
    }

    pub fn on(context: Context, owner: impl Any) -> Self {
        let turn = DRIVER.lock();
        let (nearest, edge) = (Interpolation::Nearest, Wrapping::ClampToEdge);
        let mut stage = Stage::default();
        (stage.background, stage.bloom, stage.tone_mapping) = ([0.0; 3], 0.0, false);
        stage.focus = DISTANCE;
        Self {
            renderer: Renderer::new(&context).unwrap(),
            target: Texture2D::new_empty::<[f32; 4]>(
                &context, SIDE, SIDE, nearest, nearest, None, edge, edge,
            ),
            camera: camera(Vec3::Z),
            stage,
            context,
            _owner: Box::new(owner),
            _turn: turn,
        }
    }

    /// Looks at the origin from 10 m away in this direction. At first that is +Z.
    pub fn look_from(&mut self, direction: Vec3) {
        self.camera = camera(direction);
    }

    pub fn list(&self, instance: &Instance) -> DrawList {
        drawn_from(instance, render::view(&self.camera))
    }

    pub fn picture(&mut self, instance: &Instance) -> Picture {
        self.picture_of(&self.list(instance))
    }

    pub fn picture_of(&mut self, list: &DrawList) -> Picture {
        let target = self.target.as_color_target(None);
        target.write(|| self.renderer.render(list, &self.camera, &self.stage)).unwrap();
        self.read()
    }

    /// The chain after one step.
    pub fn show(&mut self, nodes: &[&str]) -> Picture {
        self.picture(&play(nodes, 1))
    }

    /// A graph in the shorthand of `sketch`, after one step. It can use the shipped groups.
    pub fn sketch(&mut self, nodes: &str) -> Picture {
        self.picture(&with_shipped(nodes).play(1.0 / 60.0))
    }

    pub fn read(&self) -> Picture {
        Picture(
            self.target
                .as_color_target(None)
                .read::<[f32; 4]>()
                .into_iter()
                .map(Vec4::from)
                .collect(),
        )
    }
}

fn camera(direction: Vec3) -> Camera {
    let up = if direction.x == 0.0 && direction.z == 0.0 { Vec3::NEG_Z } else { Vec3::Y };
    let mut camera = Camera::new_perspective(
        Viewport::new_at_origo(SIDE, SIDE),
        (direction.normalize() * DISTANCE).to_array().into(),
        [0.0; 3].into(),
        up.to_array().into(),
        three_d::radians(2.0 * (SIDE as f32 / 2.0 / METER / DISTANCE).atan()),
        0.1,
        100.0,
    );
    camera.disable_tone_and_color_mapping();
    camera
}

/// Rows from the top. Places are in meters from the middle, to the right and up, as they appear
/// at the distance of the origin.
pub struct Picture(pub Vec<Vec4>);

impl Picture {
    pub fn pixels(&self) -> impl Iterator<Item = (Vec2, Vec4)> {
        let place = |index: u32| (index as f32 + 0.5 - SIDE as f32 / 2.0) / METER;
        (0..)
            .zip(&self.0)
            .map(move |(at, &pixel)| (vec2(place(at % SIDE), -place(at / SIDE)), pixel))
    }

    pub fn rgba(&self, right: f32, up: f32) -> Vec4 {
        let index = |meters: f32| (meters * METER + SIDE as f32 / 2.0) as usize;
        self.0[index(-up) * SIDE as usize + index(right)]
    }

    pub fn at(&self, right: f32, up: f32) -> Vec3 {
        self.rgba(right, up).truncate()
    }

    /// The red light, times the square meters that it covers.
    pub fn total(&self) -> f32 {
        self.0.iter().map(|pixel| pixel.x).sum::<f32>() / (METER * METER)
    }

    /// The width and height of all that is red at all.
    pub fn extent(&self) -> Vec2 {
        let lit = || self.pixels().filter(|(_, pixel)| pixel.x > 1e-3).map(|(place, _)| place);
        lit().fold(Vec2::MIN, Vec2::max) - lit().fold(Vec2::MAX, Vec2::min) + 1.0 / METER
    }

    /// The mean place of one channel's light.
    pub fn center(&self, channel: usize) -> Vec2 {
        let moment: Vec2 = self.pixels().map(|(place, pixel)| place * pixel[channel]).sum();
        moment / self.0.iter().map(|pixel| pixel[channel]).sum::<f32>()
    }
}

/// Half floats have three digits.
#[track_caller]
pub fn assert_color(found: Vec3, expected: [f32; 3]) {
    let expected = Vec3::from(expected);
    assert!(
        found.abs_diff_eq(expected, 0.004 * expected.max_element().max(1.0)),
        "{found} is not {expected}"
    );
}

#[track_caller]
pub fn assert_within(found: f32, expected: f32, share: f32) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}
