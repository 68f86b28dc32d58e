//! Which files the settings ask for, and which moments they show.

use super::{BakeError, Settings};
use image::{DynamicImage, ImageFormat, RgbaImage};
use std::io::Cursor;
use std::path::{Path, PathBuf};

/// Pixels along a side of a picture or a whole sheet.
const LARGEST_SIDE: u64 = 8192;
const MOST_FRAMES: f64 = 100_000.0;
/// Viewers slow down a GIF whose frames last less than two hundredths of a second.
const FASTEST_GIF: f64 = 50.0;
/// In seconds. A loop holds a copy of the effect for each of its lengths that a particle lives.
const SHORTEST_LOOP: f64 = 0.1;

#[derive(PartialEq)]
pub(super) enum Output {
    Still,
    Sheet([u32; 2]),
    Frames(FrameNames),
    Gif,
}

fn refuse<T>(message: impl Into<String>) -> Result<T, BakeError> {
    Err(BakeError::Settings(message.into()))
}

impl Output {
    pub(super) fn of(settings: &Settings) -> Result<Self, BakeError> {
        let path = &settings.output;
        let counts = settings.sheet.unwrap_or([1, 1]);
        let [width, height] = [0, 1].map(|at| u64::from(settings.size[at]) * u64::from(counts[at]));
        if width.min(height) == 0 || width.max(height) > LARGEST_SIDE {
            return refuse(format!(
                "the picture would be {width}x{height}, but each side must be from 1 to the limit \
                 of {LARGEST_SIDE} pixels"
            ));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
            return Err(BakeError::writing(
                path,
                format!("there is no folder {}", folder.display()),
            ));
        }
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match (extension.as_str(), settings.sheet, FrameNames::of(path)) {
            ("png", None, None) => Ok(Self::Still),
            ("png", None, Some(names)) => Ok(Self::Frames(names)),
            ("png", Some(counts), None) => Ok(Self::Sheet(counts)),
            ("gif", None, _) => Ok(Self::Gif),
            ("png" | "gif", Some(_), _) => refuse("a sheet is one .png, with no # in its name"),
            _ => refuse(format!("the name of {} must end in .png or .gif", path.display())),
        }
    }

    /// At least one, in seconds. An animation includes its start and not its end, so that it loops.
    pub(super) fn moments(&self, settings: &Settings) -> Result<Vec<f64>, BakeError> {
        let Settings { from, seconds, fps, .. } = *settings;
        if ![from, seconds].iter().all(|time| time.is_finite() && *time >= 0.0) {
            return refuse("a time must be a number of seconds, 0 or more");
        }
        let (count, rate) = match *self {
            Self::Still => return Ok(vec![seconds]),
            _ if from >= seconds => {
                return refuse(format!(
                    "the animation starts at {from} s, but ends at {seconds} s"
                ));
            }
            Self::Sheet([columns, rows]) => {
                let count = f64::from(columns * rows);
                (count, count / (seconds - from))
            }
            _ if !(fps.is_finite() && fps > 0.0) => {
                return refuse("the frame rate must be above 0");
            }
            Self::Gif if fps > FASTEST_GIF => {
                return refuse(format!("a GIF plays at most {FASTEST_GIF} frames per second"));
            }
            _ => (((seconds - from) * fps).round().max(1.0), fps),
        };
        if count > MOST_FRAMES {
            return refuse(format!("{count} frames are more than the limit of {MOST_FRAMES}"));
        }
        Ok((0..count as u32).map(|index| from + f64::from(index) / rate).collect())
    }

    /// The seconds that this many frames play for, as a loop.
    pub(super) fn period(&self, settings: &Settings, frames: usize) -> Result<f64, BakeError> {
        let period = match self {
            Self::Still => {
                return refuse(
                    "one picture cannot loop: ask for a .gif, a sheet or numbered frames",
                );
            }
            Self::Sheet(_) => settings.seconds - settings.from,
            Self::Frames(_) | Self::Gif => frames as f64 / settings.fps,
        };
        if period < SHORTEST_LOOP - 1e-9 {
            return refuse(format!("a loop must last at least {SHORTEST_LOOP} s"));
        }
        Ok(period)
    }
}

/// A file name, split at its last run of `#`.
#[derive(PartialEq)]
pub(super) struct FrameNames {
    pattern: PathBuf,
    before: String,
    digits: usize,
    after: String,
}

impl FrameNames {
    fn of(pattern: &Path) -> Option<Self> {
        let name = pattern.file_name()?.to_str()?;
        let (start, after) = name.rsplit_once('#')?;
        let before = start.trim_end_matches('#');
        let digits = start.len() - before.len() + 1;
        Some(Self { pattern: pattern.into(), before: before.into(), digits, after: after.into() })
    }

    pub(super) fn path(&self, frame: usize) -> PathBuf {
        let Self { before, digits, after, .. } = self;
        self.pattern.with_file_name(format!("{before}{frame:0digits$}{after}"))
    }
}

pub(super) fn write_png(
    path: &Path,
    picture: RgbaImage,
    settings: &Settings,
) -> Result<(), BakeError> {
    let mut picture = DynamicImage::from(picture);
    if !settings.stage.transparent {
        picture = picture.into_rgb8().into();
    }
    let mut bytes = Cursor::new(Vec::new());
    picture
        .write_to(&mut bytes, ImageFormat::Png)
        .map_err(|error| BakeError::writing(path, error))?;
    write(path, bytes.get_ref())
}

pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<(), BakeError> {
    crate::atomic::write(path, bytes).map_err(|error| BakeError::writing(path, error))
}
