//! What a stage shows besides particles: colliders, ground, grid and overlay lines.

use super::device::{BlendMode, Depth, Faces, Shape, State};
use super::draw_calls::state_for;
use super::resources::{GpuResources, Pass};
use super::shaders::StageShader;
use super::stereo::Side;
use super::{RenderError, collider_meshes};
use crate::render::draw_call::Purpose;
use crate::render::shader::Switch;
use crate::render::{DrawCall, FrameUniforms, Stage};
use crate::{Batch, ColliderForm, ColliderShape, Geometry, Material, Mesh, MeshPose, Particle};
use glam::{Quat, Vec3};
use std::sync::Arc;
use three_d::{Program, Viewport};

const SOLID_COLOR: [f32; 4] = [0.3, 0.31, 0.33, 1.0];
/// The least ambient light on a stage, so that a dark effect still shows where it is.
const SOLID_LIGHT: f32 = 0.2;
const FLOOR_LIGHT: f32 = 0.016;
/// The length of the array in `floor.frag`.
const MOST_SHADOWS: usize = 8;

pub(super) struct StageRenderer {
    sphere: Arc<Mesh>,
    disc: Arc<Mesh>,
    cube: Arc<Mesh>,
    ends: [Vec<Particle>; 2],
}

/// A plane to draw.
struct Floor {
    point: Vec3,
    rotation: Quat,
    solid: bool,
    grid: bool,
}

impl StageRenderer {
    pub(super) fn new() -> Self {
        let [sphere, disc, cube] =
            [collider_meshes::sphere(), collider_meshes::disc(), collider_meshes::cube()]
                .map(Arc::new);
        Self { sphere, disc, cube, ends: Default::default() }
    }

    /// Whether any of it has an outline. Planes have none, since they fade out.
    pub(super) fn has_edges(stage: &Stage) -> bool {
        stage.colliders.iter().any(|shape| !matches!(shape.form, ColliderForm::Plane))
    }

    pub(super) fn solids(
        &self,
        gpu: &mut GpuResources,
        stage: &Stage,
        pass: &Pass,
        purpose: Purpose,
    ) -> Result<(), RenderError> {
        let (material, frame) = (&Material::SOLID, lit_by_stage(stage, pass, SOLID_LIGHT));
        let pass = Pass { overdraw: false, frame: &frame, ..*pass };
        for ColliderShape { form, transform, inside, .. } in &stage.colliders {
            let (mesh, scale) = match form {
                ColliderForm::Plane => continue,
                ColliderForm::Sphere => (&self.sphere, Vec3::ONE),
                ColliderForm::Disc => (&self.disc, Vec3::ONE),
                ColliderForm::Box { half_size } => (&self.cube, Vec3::from(*half_size)),
                ColliderForm::Mesh(mesh) => (mesh, Vec3::ONE),
            };
            let position = transform.position.into();
            let particles = &[Particle { position, size: 1.0, color: SOLID_COLOR }];
            let (rotation, scale) = (transform.rotation.into(), (scale * transform.scale).into());
            let poses = &[MeshPose { rotation, scale, padding: 0.0 }];
            let geometry = Geometry::Meshes { mesh, particles, poses, lit: true };
            let call = DrawCall::new(
                Batch::plain(material, geometry),
                purpose,
                pass.capabilities(&gpu.device),
            );
            // A room that keeps the particles in must not keep the sun out.
            if let Some(call) = call.filter(|_| !(*inside && purpose == Purpose::Shadow)) {
                let state = State {
                    faces: if *inside { Faces::Back } else { Faces::Both },
                    ..state_for(&call.shader, &pass)
                };
                gpu.submit(call, &pass, state)?;
            }
        }
        Ok(())
    }

    /// The ground, the grid and the plane colliders. A plane is not seen from behind.
    pub(super) fn floors(
        &self,
        gpu: &mut GpuResources,
        stage: &Stage,
        pass: &Pass,
    ) -> Result<(), RenderError> {
        let planes =
            stage.colliders.iter().filter(|shape| matches!(shape.form, ColliderForm::Plane));
        let planes = planes.map(|ColliderShape { transform, .. }| Floor {
            point: transform.position,
            rotation: transform.rotation,
            solid: true,
            grid: false,
        });
        let tolerance = 1e-4 * stage.focus;
        let height =
            |plane: &Floor| ((plane.rotation * Vec3::Y).y > 0.99999).then_some(plane.point.y);
        let lies_lower = planes.clone().any(|plane| height(&plane).is_some_and(|y| y < -tolerance));
        let others = planes.filter(|plane| !height(plane).is_some_and(|y| y.abs() <= tolerance));
        let ground = Floor {
            point: Vec3::ZERO,
            rotation: Quat::IDENTITY,
            solid: stage.ground && !lies_lower,
            grid: stage.grid,
        };
        for floor in others.chain((ground.solid || ground.grid).then_some(ground)) {
            let shader = StageShader::Floor { has_shadows: pass.shadow_map.is_some() };
            let program = gpu.programs.of_stage(&gpu.device.context, shader)?;
            Pass { frame: &lit_by_stage(stage, pass, FLOOR_LIGHT), ..*pass }.send(
                program,
                None,
                &mut gpu.uniforms,
            );
            floor.send(program, stage, pass);
            let depth = if floor.solid { Depth::WriteBehind } else { Depth::Test };
            let mut state = State::new(pass.camera.viewport, BlendMode::Over, depth);
            state.faces = if floor.solid { Faces::Front } else { Faces::Both };
            gpu.device.draw(program, state, [], Shape::Quad, 1);
        }
        Ok(())
    }

    /// Draws on the caller's target, in which the picture lies at `viewport`.
    pub(super) fn lines(
        &mut self,
        gpu: &mut GpuResources,
        stage: &Stage,
        side: Side,
        pass: &Pass,
        viewport: Viewport,
    ) -> Result<(), RenderError> {
        if stage.lines.is_empty() {
            return Ok(());
        }
        let [starts, ends] = &mut self.ends;
        starts.clear();
        ends.clear();
        for line in &stage.lines {
            let [red, green, blue, alpha] = line.color;
            // Both eyes must see a line, whatever its color.
            let gray = red.max(green).max(blue);
            let color = if side == Side::Both { line.color } else { [gray, gray, gray, alpha] };
            starts.push(Particle { position: line.start, size: line.width, color });
            ends.push(Particle { position: line.end, size: line.width, color });
        }
        let (material, geometry) = (
            Material {
                blend: crate::Blend::Alpha,
                features: Default::default(),
                ..Material::SOLID
            },
            Geometry::Lines { heads: starts, tails: ends, dots: false },
        );
        let mut frame = *pass.frame;
        frame.set_viewport([
            viewport.x as f32,
            viewport.y as f32,
            viewport.width as f32,
            viewport.height as f32,
        ]);
        let pass = Pass { overdraw: false, frame: &frame, ..*pass };
        let Some(mut call) = DrawCall::new(
            Batch::plain(&material, geometry),
            Purpose::Color,
            pass.capabilities(&gpu.device),
        ) else {
            return Ok(());
        };
        call.shader.switches =
            call.shader.switches.with(Switch::Overlay, true).with(Switch::Depth, true);
        let state = State {
            channels: side.channels(stage.anaglyph),
            ..State::new(viewport, BlendMode::Over, Depth::Ignore)
        };
        gpu.submit(call, &pass, state)
    }
}

/// The background shines on the stage like a sky.
fn lit_by_stage(stage: &Stage, pass: &Pass, least: f32) -> FrameUniforms {
    pass.frame.with_least_ambient(2.5 * Vec3::from(stage.background) + least)
}

impl Floor {
    fn send(&self, program: &Program, stage: &Stage, pass: &Pass) {
        let send =
            |name, value: Vec3| program.use_uniform(name, three_d::Vec3::from(value.to_array()));
        let normal = self.rotation * Vec3::Y;
        let subject = pass.camera.position + pass.camera.forward() * stage.focus;
        let middle = subject - normal * (subject - self.point).dot(normal);
        send("middle", middle);
        send("right", self.rotation * Vec3::X);
        send("normal", normal);
        program.use_uniform("reach", 4.0 * stage.focus);
        program.use_uniform("solid", f32::from(self.solid));
        program.use_uniform("grid", f32::from(self.grid));

        // The finer lines fade out as the camera draws back, until the coarser take their place.
        let level = (stage.focus.max(1e-3) / 3.0).log10();
        program.use_uniform("spacing", 10_f32.powf(level.floor()));
        program.use_uniform("coarseness", level - level.floor());

        let mut shadows = [three_d::Vec4::unit_y(); MOST_SHADOWS];
        let casters = stage.colliders.iter().filter(|shape| !shape.inside).filter_map(shadow);
        let count = shadows.iter_mut().zip(casters).map(|(slot, caster)| *slot = caster).count();
        program.use_uniform("shadow_count", count as i32);
        program.use_uniform_array("shadows", &shadows);
    }
}

/// The center and radius of a ball that hides about as much of the sky as the shape does.
fn shadow(shape: &ColliderShape) -> Option<three_d::Vec4> {
    let radius = match shape.form {
        ColliderForm::Sphere => 1.0,
        ColliderForm::Disc => 0.85,
        ColliderForm::Box { half_size } => 1.2 * Vec3::from(half_size).min_element(),
        _ => return None,
    };
    Some(shape.transform.position.extend(radius * shape.transform.scale).to_array().into())
}
