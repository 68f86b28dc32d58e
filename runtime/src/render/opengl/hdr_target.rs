//! The half-float render target, its bloom, and its tone mapping for the screen.

use super::RenderError;
use super::camera::CameraState;
use super::device::{BlendMode, Depth, Device, Format, Sampled, SavedState, Shape, State, Target};
use super::resources::{FIRST_BATCH_UNIT, GpuResources};
use super::shaders::StageShader;
use super::stereo::Side;
use crate::render::{Anaglyph, Stage};
use three_d::{ColorMapping, Viewport};

const SAMPLES: i32 = 4;
/// The share of the light above the threshold that a bloom of 1 spreads.
const BLOOM: f32 = 0.22;
/// How much each level of the bloom weighs against the next sharper one.
const LEVEL_WEIGHT: f32 = 0.85;

/// What is drawn with several samples for each pixel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Multisampling {
    None,
    /// Most blended particles smooth their own edges.
    Solids,
    All,
}

pub(super) struct HdrTarget {
    picture: Target,
    /// Made when solids are first drawn.
    multisampled: Option<Target>,
    /// Shaders read this copy while the picture's own depth is being tested against.
    depth: Target,
    /// Each is half as large as the one before, down to a few pixels, so that the glow reaches
    /// equally far at any resolution.
    glows: Vec<Target>,
}

impl HdrTarget {
    pub(super) fn new(device: &Device, size: [u32; 2]) -> Result<Self, RenderError> {
        let levels = size[0].min(size[1]).ilog2().saturating_sub(2).max(1);
        let glow = |level: u32| {
            Target::new(
                device,
                size.map(|side| side.div_ceil(2_u32.pow(level))),
                &[Format::Glow],
                1,
            )
        };
        Ok(Self {
            picture: Target::new(device, size, &[Format::Light, Format::Depth], 1)?,
            multisampled: None,
            depth: Target::new(device, size, &[Format::Depth], 1)?,
            glows: (1..=levels).map(glow).collect::<Result<_, _>>()?,
        })
    }

    pub(super) fn viewport(&self) -> Viewport {
        self.picture.viewport()
    }

    /// Binds and clears the target for solids.
    pub(super) fn begin(
        &mut self,
        device: &Device,
        stage: &Stage,
        multisampled: bool,
    ) -> Result<(), RenderError> {
        if multisampled && self.multisampled.is_none() {
            let Viewport { width, height, .. } = self.viewport();
            let formats = [Format::Light, Format::Depth];
            self.multisampled = Some(Target::new(device, [width, height], &formats, SAMPLES)?);
        }
        self.bind(multisampled);
        let [red, green, blue] = stage.background;
        device.clear(if stage.transparent { [0.0; 4] } else { [red, green, blue, 1.0] }, Some(1.0));
        Ok(())
    }

    pub(super) fn bind(&self, multisampled: bool) {
        self.multisampled.as_ref().filter(|_| multisampled).unwrap_or(&self.picture).bind();
    }

    /// Binds the target for blended particles, with the solids in it.
    pub(super) fn end_solids(&self, multisampling: Multisampling, copy_depth: bool) {
        if let Some(solids) =
            self.multisampled.as_ref().filter(|_| multisampling != Multisampling::None)
        {
            if multisampling == Multisampling::Solids {
                self.picture.copy(solids, Format::Light);
            }
            self.picture.copy(solids, Format::Depth);
        }
        if copy_depth {
            self.depth.copy(&self.picture, Format::Depth);
        }
        self.bind(multisampling == Multisampling::All);
    }

    pub(super) fn end_blended(&self, multisampling: Multisampling) {
        if let Some(all) =
            self.multisampled.as_ref().filter(|_| multisampling == Multisampling::All)
        {
            self.picture.copy(all, Format::Light);
        }
    }

    pub(super) fn depth(&self) -> Sampled<'_> {
        self.depth.image(0)
    }

    /// Tone-maps the picture into one eye's channels of the caller's target, and leaves that bound.
    pub(super) fn tone_map(
        &self,
        gpu: &mut GpuResources,
        stage: &Stage,
        side: Side,
        viewer: &CameraState,
        caller: &SavedState,
    ) -> Result<(), RenderError> {
        let gain = stage.exposure.clamp(-30.0, 30.0).exp2();
        let mut bloom = 0.0;
        if stage.bloom > 0.0 && !stage.overdraw {
            self.bloom(gpu, gain)?;
            let weights: f32 =
                (0..self.glows.len()).map(|level| LEVEL_WEIGHT.powi(level as i32)).sum();
            bloom = stage.bloom * BLOOM / weights;
        }
        caller.bind();
        let program = gpu
            .programs
            .of_stage(&gpu.device.context, StageShader::ToneMap { overdraw: stage.overdraw })?;
        self.picture.image(0).send(program, "image", FIRST_BATCH_UNIT);
        self.glows[0].image(0).send(program, "glow", FIRST_BATCH_UNIT + 1);
        let saturation: f32 = match (side, stage.anaglyph) {
            (Side::Both, _) => 1.0,
            (Side::Right, Some(Anaglyph::RedCyan)) => 0.5,
            _ => 0.0,
        };
        program.use_uniform_if_required("saturation", saturation);
        program.use_uniform_if_required("gain", gain);
        program.use_uniform_if_required("bloom", bloom);
        program.use_uniform_if_required("roll_off", i32::from(stage.tone_mapping));
        program.use_uniform_if_required("transparent", i32::from(stage.transparent));
        program
            .use_uniform_if_required("srgb", i32::from(viewer.color_mapping != ColorMapping::None));
        let channels = side.channels(stage.anaglyph).map(f32::from);
        program.use_uniform_if_required("channels", three_d::Vec4::from(channels));
        // The left eye leaves zeros in the right eye's channels.
        let blend = if side == Side::Right { BlendMode::Larger } else { BlendMode::Replace };
        let state = State::new(viewer.viewport, blend, Depth::Ignore);
        gpu.device.draw(program, state, [], Shape::Quad, 1);
        Ok(())
    }

    /// Leaves the sum of all levels in the first.
    fn bloom(&self, gpu: &mut GpuResources, gain: f32) -> Result<(), RenderError> {
        let GpuResources { device, programs, .. } = gpu;
        let mut pass = |shader, source: &Target, target: &Target, blend, factor: f32| {
            let program = programs.of_stage(&device.context, shader)?;
            source.image(0).send(program, "image", FIRST_BATCH_UNIT);
            program.use_uniform_if_required("factor", factor);
            target.bind();
            let state = State::new(target.viewport(), blend, Depth::Ignore);
            device.draw(program, state, [], Shape::Quad, 1);
            Ok(())
        };
        pass(
            StageShader::Downsample { threshold: true },
            &self.picture,
            &self.glows[0],
            BlendMode::Replace,
            gain,
        )?;
        for pair in self.glows.windows(2) {
            pass(
                StageShader::Downsample { threshold: false },
                &pair[0],
                &pair[1],
                BlendMode::Replace,
                1.0,
            )?;
        }
        for pair in self.glows.windows(2).rev() {
            pass(StageShader::Upsample, &pair[1], &pair[0], BlendMode::Add, LEVEL_WEIGHT)?;
        }
        Ok(())
    }
}
