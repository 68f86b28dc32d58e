//! The settings of a whole picture.

use crate::error::{EwResult, call};
use crate::pointers::{Growing, Output};
use emberwire_runtime::render::Stage;

/// What surrounds the particles, and how the picture is exposed. Begin with ew_stage_init.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwStage {
    pub size: usize,
    /// The red, green and blue behind everything; nearly black at first.
    pub background: [f32; 3],
    /// In stops.
    pub exposure: f32,
    /// How much bright things glow; 1 at first.
    pub bloom: f32,
    /// Meters from the camera to the subject, about which the ground and the shadows lie; 6 at first.
    pub focus: f32,
    /// Whether bright colors roll off toward white; on at first.
    pub tone_mapping: bool,
    /// Whether hard edges are multisampled; on at first.
    pub antialias: bool,
    /// Leaves the background out, and writes straight alpha.
    pub transparent: bool,
    /// Shows a lit floor at y = 0.
    pub ground: bool,
    /// Shows how many particles cover each pixel.
    pub overdraw: bool,
}

unsafe impl Growing for EwStage {}

impl From<EwStage> for Stage {
    fn from(given: EwStage) -> Self {
        let mut stage = Self::default();
        (stage.background, stage.exposure, stage.bloom) =
            (given.background, given.exposure, given.bloom);
        (stage.focus, stage.tone_mapping, stage.antialias) =
            (given.focus, given.tone_mapping, given.antialias);
        (stage.transparent, stage.ground, stage.overdraw) =
            (given.transparent, given.ground, given.overdraw);
        stage
    }
}

/// Fills in the editor's settings. `size` is the struct's sizeof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_stage_init(stage: *mut EwStage, size: usize) -> EwResult {
    call(|| {
        let usual = Stage::default();
        Output::with_size(stage, size, "stage")?.set(EwStage {
            size,
            background: usual.background,
            exposure: usual.exposure,
            bloom: usual.bloom,
            focus: usual.focus,
            tone_mapping: usual.tone_mapping,
            antialias: usual.antialias,
            transparent: usual.transparent,
            ground: usual.ground,
            overdraw: usual.overdraw,
        })
    })
}
