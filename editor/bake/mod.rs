//! Draws an effect into files, with no window: what `emberwire render` and the File menu do.

mod animation;
mod cross_fade;
mod framing;
mod headless;
mod looping;
mod output;
mod player;
mod studio;

use crate::extent::Extent;
use crate::fault::Fault;
use animation::Gif;
use emberwire_runtime::render::{RenderError, Stage};
use emberwire_runtime::{Camera, DrawList, Effect, Instance, LoadError};
pub use framing::Aim;
pub use headless::Headless;
use headless::NoOpenGl;
use image::{GenericImage, RgbaImage};
use looping::Loop;
use output::Output;
use player::{Frame, GoOn, Player};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use studio::Studio;

#[derive(Clone, Debug)]
pub struct Settings {
    /// A `.png`, a `.gif`, or a `.png` whose run of `#` stands for the frame's number.
    pub output: PathBuf,
    /// Of a picture, or of one cell of a sheet.
    pub size: [u32; 2],
    /// The moment of a still, or the end of an animation.
    pub seconds: f64,
    /// The start of an animation.
    pub from: f64,
    pub fps: f64,
    /// Whether an animation is made to pass from its last frame into its first.
    pub loops: bool,
    /// Columns and rows.
    pub sheet: Option<[u32; 2]>,
    /// Without one, the effect's own is used, or else one that frames the effect.
    pub camera: Option<Camera>,
    pub aim: Aim,
    pub colliders: bool,
    /// Its ground, focus, colliders and lines are ignored.
    pub stage: Stage,
}

impl Settings {
    pub fn new(output: impl Into<PathBuf>) -> Self {
        Self {
            output: output.into(),
            size: [960, 540],
            seconds: 2.0,
            from: 0.0,
            fps: 30.0,
            loops: false,
            sheet: None,
            camera: None,
            aim: Aim::default(),
            colliders: true,
            stage: Stage::default(),
        }
    }
}

pub const NO_DISTORTION: &str =
    "distortion is left out, since a transparent picture has nothing behind it to bend";

pub fn distorts(effect: &Effect) -> bool {
    let renderers = effect.plan().systems.iter().flat_map(|system| &system.renderers);
    renderers.flat_map(|it| &it.material).any(|material| material.outputs.distortion.is_some())
}

/// In pictures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

#[derive(Debug, thiserror::Error)]
pub enum BakeError {
    #[error("{0}")]
    Settings(String),
    #[error(transparent)]
    NoOpenGl(#[from] NoOpenGl),
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error("cannot write {}: {reason}", path.display())]
    Write { path: PathBuf, reason: String },
    #[error("cannot make the effect loop: {0}")]
    Loop(#[from] LoadError),
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error("rendering was cancelled")]
    Cancelled,
}

impl BakeError {
    fn writing(path: &Path, reason: impl ToString) -> Self {
        Self::Write { path: path.into(), reason: reason.to_string() }
    }
}

/// Plays an instance that has not been advanced yet, and writes its pictures. `progress` is called
/// often, also on the way to the first picture, and cancels by breaking.
pub fn run(
    instance: Instance,
    effect: &Effect,
    settings: &Settings,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<(), BakeError> {
    let output = Output::of(settings)?;
    let moments = output.moments(settings)?;
    let mut studio = Studio::new(settings)?;
    let mut report = |done| match progress(Progress { done, total: moments.len() }) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(BakeError::Cancelled),
    };
    let mut player = Player::new(instance);
    let mut footage = if settings.loops {
        let period = output.period(settings, moments.len())?;
        Footage::Loop(Box::new(Loop::new(&player, moments[0], period, &mut || report(0))?))
    } else {
        player.play_to(moments[0], &mut || report(0))?;
        Footage::Plain(Box::new(player))
    };

    // The camera and a GIF's palette are chosen from some of the moments, before any is written.
    let samples = |most: usize| {
        let count = moments.len().min(most);
        let moments = &moments;
        (0..count).map(move |index| moments[index * (moments.len() - 1) / (count - 1).max(1)])
    };
    let saved = settings.camera.or(effect.camera());
    let mut extent = Extent::new(settings.aim.turned(saved), saved);
    if saved.is_none() || settings.aim.frame {
        let (mut scout, mut list) = (footage.clone(), DrawList::default());
        for moment in samples(120) {
            let Frame { scene, fade } = scout.frame(moment, &mut || report(0))?;
            for scene in std::iter::once(scene).chain(fade.map(|fade| fade.scene)) {
                let mut view = extent.view();
                view.latest = scene.is_latest;
                scene.world.draw(&view, &mut list);
                extent.include(&list);
            }
        }
    }
    studio.aim(settings.aim.camera(saved, &extent, settings.size));

    let (path, [width, height]) = (&settings.output, settings.size);
    let mut gif = None;
    if output == Output::Gif {
        let (mut scout, mut colors) = (footage.clone(), animation::Colors::default());
        for moment in samples(12) {
            colors.count(&studio.picture(&scout.frame(moment, &mut || report(0))?)?);
        }
        gif = Some(Gif::new(settings, &colors).map_err(|error| BakeError::writing(path, error))?);
    }
    let [columns, rows] = settings.sheet.unwrap_or([1, 1]);
    let mut sheet = RgbaImage::new(columns * width, rows * height);
    for (index, &moment) in moments.iter().enumerate() {
        let picture = studio.picture(&footage.frame(moment, &mut || report(index))?)?;
        if let Some(gif) = &mut gif {
            gif.add(&picture).map_err(|error| BakeError::writing(path, error))?;
        } else if let Output::Frames(names) = &output {
            output::write_png(&names.path(index), picture, settings)?;
        } else {
            let (column, row) = (index as u32 % columns, index as u32 / columns);
            let placed = sheet.copy_from(&picture, column * width, row * height);
            placed.map_err(|error| BakeError::writing(path, error))?;
        }
        report(index + 1)?;
    }
    match (gif, output) {
        (Some(gif), _) => {
            output::write(path, &gif.finish().map_err(|error| BakeError::writing(path, error))?)
        }
        (None, Output::Frames(_)) => Ok(()),
        (None, _) => output::write_png(path, sheet, settings),
    }
}

/// Where the frames come from. Their moments must not go back.
#[derive(Clone)]
enum Footage {
    Plain(Box<Player>),
    Loop(Box<Loop>),
}

impl Footage {
    fn frame(&mut self, moment: f64, go_on: GoOn) -> Result<Frame, BakeError> {
        match self {
            Self::Plain(player) => {
                player.play_to(moment, go_on)?;
                Ok(Frame { scene: player.scene(moment), fade: None })
            }
            Self::Loop(looped) => looped.frame(moment, go_on),
        }
    }
}
