//! `emberwire render`

use super::load::Loader;
use super::play::{self, Play, number_within};
use super::{Failure, output};
use crate::bake::{self, Aim, BakeError, Progress, Settings};
use clap::{ValueEnum, ValueHint};
use emberwire_nodes::{Input, Registry, Setting, Value, limits};
use emberwire_runtime::render::Anaglyph;
use indicatif::{ProgressBar, ProgressStyle};
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  emberwire render campfire -o fire.png --seconds 3 --size 1280x720
  emberwire render explosion -o boom.gif --seconds 2.5 --size 480x270
  emberwire render fountain -o 'water_####.png' --from 2 --seconds 4
  emberwire render explosion -o sheet.png --sheet 8x8 --size 256x256 --transparent
  emberwire render campfire -o fire.gif --loop --size 320x320";

/// Draw a picture, a GIF, numbered frames or a sprite sheet, without a window
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// A .png, a .gif, or a .png whose run of # stands for the frame's number
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// The moment of a picture, or the end of an animation
    #[arg(long, value_name = "S", default_value = "2", value_parser = play::seconds)]
    seconds: f64,
    /// The start of an animation
    #[arg(long, value_name = "S", default_value = "0", value_parser = play::seconds)]
    from: f64,
    /// The frames per second of a GIF or of numbered frames
    #[arg(long, value_name = "F", default_value = "30", value_parser = play::frame_rate)]
    fps: f64,
    /// In pixels; of a sheet, the size of one cell [default: 960x540, or 256x256 for a cell]
    #[arg(long, value_name = "WxH", value_parser = pair)]
    size: Option<[u32; 2]>,
    /// Put this many columns and rows of evenly spaced frames in one .png
    #[arg(long, value_name = "CxR", value_parser = pair)]
    sheet: Option<[u32; 2]>,
    /// Make the last frame pass into the first, with the effect in full flow
    #[arg(long = "loop")]
    loops: bool,
    #[command(flatten)]
    play: Play,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    camera: CameraFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Look")]
struct Look {
    /// Leave out the background, the ground and the colliders, and write alpha
    #[arg(long)]
    transparent: bool,
    /// As in '#203040', or '(0.1, 0.1, 0.2)' in linear light
    #[arg(long, value_name = "COLOR", value_parser = color, conflicts_with = "transparent")]
    background: Option<[f32; 3]>,
    /// 1 doubles the light, and -1 halves it
    #[arg(long, value_name = "STOPS", default_value = "0", value_parser = within(-20.0..=20.0))]
    exposure: f32,
    /// How much bright things glow; 0 is not at all
    #[arg(long, value_name = "N", default_value = "1", value_parser = within(0.0..=100.0))]
    bloom: f32,
    /// Clip bright colors, and do not roll them off
    #[arg(long)]
    no_tone_mapping: bool,
    /// Show the ground, even if the camera is saved without it
    #[arg(long, conflicts_with_all = ["no_ground", "transparent"])]
    ground: bool,
    /// Hide the ground
    #[arg(long)]
    no_ground: bool,
    /// Hide the colliders
    #[arg(long)]
    no_colliders: bool,
    /// Show the editor's grid
    #[arg(long)]
    grid: bool,
    /// Show how many particles cover each pixel: blue 1, green 4, yellow 16, red 64, white 256
    #[arg(long, conflicts_with = "transparent")]
    overdraw: bool,
    /// Draw for colored glasses; alone, it means red-cyan
    #[arg(long, value_name = "GLASSES", num_args = 0..=1, default_missing_value = "red-cyan")]
    anaglyph: Option<Glasses>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Glasses {
    RedCyan,
    RedGreen,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Camera (by default the saved one, or else one that frames the effect)"
)]
struct CameraFlags {
    /// Frame the effect, even if it has a saved camera
    #[arg(long)]
    frame: bool,
    /// The point to look at
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    target: Option<[f32; 3]>,
    /// How far from the target to stand
    #[arg(long, value_name = "METERS", value_parser = within(0.001..=1e6))]
    distance: Option<f32>,
    /// The angle about the vertical; at 0 the camera looks along -Z
    #[arg(long, value_name = "DEGREES", value_parser = within(-3600.0..=3600.0))]
    yaw: Option<f32>,
    /// The angle above the horizon
    #[arg(long, value_name = "DEGREES", value_parser = within(-90.0..=90.0))]
    pitch: Option<f32>,
    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", value_parser = within(0.1..=179.0))]
    fov: Option<f32>,
    /// Look along parallel lines, and show this many meters from top to bottom
    #[arg(long, value_name = "HEIGHT", value_parser = within(1e-4..=1e6), conflicts_with = "fov")]
    orthographic: Option<f32>,
}

pub fn run(arguments: Arguments, registry: Registry) -> Result<(), Failure> {
    let settings = arguments.settings();
    output::spare_input(&arguments.play.file, &settings.output)?;
    let (effect, instance) = arguments.play.start(Loader::with_scenery(registry))?;

    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} frames, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.map_err(Failure::new)?);
    let mut tenths = 0;
    let result = bake::run(instance, &effect, &settings, |Progress { done, total }| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        // A log gets a few plain lines where a terminal gets the bar.
        if bar.is_hidden() && total > 1 && done * 10 / total > tenths {
            tenths = done * 10 / total;
            output::tell(format_args!("{done}/{total} frames"));
        }
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    result.map_err(|error| match error {
        BakeError::Settings(reason) => Failure::Usage(reason),
        other => Failure::new(other),
    })?;
    if settings.stage.transparent && bake::distorts(&effect) {
        output::tell(format_args!("warning: {}", bake::NO_DISTORTION));
    }
    let is_too_large =
        |counts: [u32; 2]| (0..2).any(|at| counts[at] * settings.size[at] > limits::TEXTURE_SIDE);
    if settings.sheet.is_some_and(is_too_large) {
        output::tell(format_args!(
            "warning: a graph cannot use this sheet, since a texture's side is limited to {} pixels",
            limits::TEXTURE_SIDE
        ));
    }
    Ok(())
}

impl Arguments {
    fn settings(&self) -> Settings {
        let Self { seconds, from, fps, sheet, loops, ref look, .. } = *self;
        let CameraFlags { frame, target, distance, yaw, pitch, fov, orthographic } = self.camera;
        let ground = (look.ground || look.no_ground).then_some(look.ground);
        let aim = Aim { frame, target, distance, yaw, pitch, fov, orthographic, ground };
        let colliders = !look.no_colliders;
        let mut settings = Settings {
            seconds,
            from,
            fps,
            sheet,
            loops,
            aim,
            colliders,
            ..Settings::new(&self.output)
        };
        settings.size = self.size.or(sheet.map(|_| [256; 2])).unwrap_or(settings.size);
        let stage = &mut settings.stage;
        stage.transparent = look.transparent;
        stage.background = look.background.unwrap_or(stage.background);
        stage.exposure = look.exposure;
        stage.bloom = look.bloom;
        stage.tone_mapping = !look.no_tone_mapping;
        stage.grid = look.grid;
        stage.overdraw = look.overdraw;
        stage.anaglyph = look.anaglyph.map(|glasses| match glasses {
            Glasses::RedCyan => Anaglyph::RedCyan,
            Glasses::RedGreen => Anaglyph::RedGreen,
        });
        settings
    }
}

fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| number_within(text, range.clone()).map(|number| number as f32)
}

fn pair(text: &str) -> Result<[u32; 2], String> {
    let count = |text: &str| text.trim().parse().ok().filter(|&count| count > 0);
    let counts = text.split_once(['x', 'X', '×']).and_then(|(a, b)| Some([count(a)?, count(b)?]));
    counts.ok_or_else(|| "expected two whole numbers above 0 with an x between them".into())
}

fn point(text: &str) -> Result<[f32; 3], String> {
    let parts = text.trim().trim_matches(['(', ')', '[', ']']).split(',');
    let numbers: Vec<f32> = parts.map(within(-1e6..=1e6)).collect::<Result<_, _>>()?;
    numbers.try_into().map_err(|_| "expected three numbers, such as 0,1,0".into())
}

fn color(text: &str) -> Result<[f32; 3], String> {
    let value = if text.starts_with('#') { Some(Value::from(text)) } else { text.parse().ok() };
    match value.map(|value| Input::color("background", [0.0; 4], "").read(&value)) {
        Some(Ok(Setting::Color([red, green, blue, _]))) => {
            Ok([red, green, blue].map(|one| one as f32))
        }
        _ => Err("expected a color, such as '#203040' or '(0.1, 0.1, 0.2)'".into()),
    }
}
