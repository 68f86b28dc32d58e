//! Draws an effect into files, with no window: what `emberwire render` and the File menu do.

mod animation;
mod framing;
mod headless;
mod output;
mod studio;

use animation::Gif;
use emberwire_runtime::render::{RenderError, Stage};
use emberwire_runtime::{Camera, Effect, Instance};
pub use framing::Aim;
use headless::NoOpenGl;
use image::{GenericImage, RgbaImage};
use output::Output;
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
            sheet: None,
            camera: None,
            aim: Aim::default(),
            colliders: true,
            stage: Stage::default(),
        }
    }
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
    let mut player = Player { instance, rate: f64::from(effect.steps_per_second()) };
    player.play_to(moments[0], || report(0))?;

    // The camera and a GIF's palette are chosen from a few moments, before any is written.
    let samples = || {
        let count = moments.len().min(12);
        let moments = &moments;
        (0..count).map(move |index| moments[index * (moments.len() - 1) / (count - 1).max(1)])
    };
    let saved = settings.camera.or(effect.camera());
    let mut extent = framing::Extent::default();
    if saved.is_none() || settings.aim.frame {
        let mut scout = player.clone();
        for moment in samples() {
            scout.play_to(moment, || report(0))?;
            extent.include(&scout.instance);
        }
    }
    studio.aim(settings.aim.camera(saved, &extent, settings.size));

    let (path, [width, height]) = (&settings.output, settings.size);
    let mut gif = None;
    if output == Output::Gif {
        let (mut scout, mut colors) = (player.clone(), animation::Colors::default());
        for moment in samples() {
            scout.play_to(moment, || report(0))?;
            colors.count(&studio.picture(&scout, moment)?);
        }
        gif = Some(Gif::new(settings, &colors).map_err(|error| BakeError::writing(path, error))?);
    }
    let [columns, rows] = settings.sheet.unwrap_or([1, 1]);
    let mut sheet = RgbaImage::new(columns * width, rows * height);
    for (index, &moment) in moments.iter().enumerate() {
        player.play_to(moment, || report(index))?;
        let picture = studio.picture(&player, moment)?;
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

#[derive(Clone)]
struct Player {
    instance: Instance,
    /// Steps per second.
    rate: f64,
}

impl Player {
    /// Runs to the first step that ends at or after the moment.
    fn play_to(
        &mut self,
        moment: f64,
        mut go_on: impl FnMut() -> Result<(), BakeError>,
    ) -> Result<(), BakeError> {
        let goal = (moment * self.rate - 1e-6).ceil() as u64;
        while self.instance.steps() < goal {
            go_on()?;
            self.instance.run_steps((goal - self.instance.steps()).min(8));
        }
        Ok(())
    }

    /// For a moment inside the last step, a copy whose interpolated drawing shows that moment.
    fn between_steps(&self, moment: f64) -> Option<Instance> {
        let share = moment * self.rate - self.instance.steps() as f64 + 1.0;
        (share < 0.999).then(|| {
            let mut copy = self.instance.clone();
            copy.advance((share / self.rate) as f32);
            copy
        })
    }
}
