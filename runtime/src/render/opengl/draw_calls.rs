//! Submits the draw calls of a list.

use super::RenderError;
use super::device::{BlendMode, Depth, Input, Sampled, Shape, State};
use super::resources::{FIRST_BATCH_UNIT, GpuResources, Pass, send_vectors};
use super::scene_copy::Content;
use super::shaders::Mapping;
use crate::draw::compact::{Compact, Records};
use crate::render::shader::Switch;
use crate::render::{DrawCall, Shader};
use crate::{Batch, Blend, DrawList, Geometry};

impl GpuResources {
    pub(super) fn opaque_batches(
        &mut self,
        list: &DrawList,
        pass: &Pass,
    ) -> Result<(), RenderError> {
        self.batches(list, pass, true)
    }

    pub(super) fn blended_batches(
        &mut self,
        list: &DrawList,
        pass: &Pass,
    ) -> Result<(), RenderError> {
        self.batches(list, pass, false)
    }

    fn batches(
        &mut self,
        list: &DrawList,
        pass: &Pass,
        are_opaque: bool,
    ) -> Result<(), RenderError> {
        let calls = list.draw_calls(pass.capabilities(&self.device));
        for call in calls.filter(|call| (call.batch.material.blend == Blend::Opaque) == are_opaque)
        {
            if call.copies_scene {
                let content = Content::Color { is_linear: pass.camera.is_linear() };
                self.scene_color.take(&self.device, content, pass.camera.viewport)?;
            }
            if call.shader.needs_scene_color() && self.scene_color.target().is_none() {
                continue;
            }
            let state = state_for(&call.shader, pass);
            self.submit(call, pass, state)?;
        }
        Ok(())
    }

    /// Makes all that a call needs, and draws nothing.
    pub(super) fn prepare(
        &mut self,
        call: &DrawCall,
        has_shadows: bool,
        mapping: Mapping,
    ) -> Result<(), RenderError> {
        self.programs.of_batch(
            &self.device.context,
            &with_shadows(call.shader.clone(), has_shadows),
            mapping,
        )?;
        call.textures().try_for_each(|image| self.uploads.image(&self.device, image).map(drop))?;
        call.mesh().into_iter().try_for_each(|mesh| self.uploads.mesh(&self.device, mesh).map(drop))
    }

    pub(super) fn submit(
        &mut self,
        call: DrawCall,
        pass: &Pass,
        state: State,
    ) -> Result<(), RenderError> {
        let Self { device, programs, uploads, streams, indices, uniforms, scene_color } = self;
        let mut shader = with_shadows(call.shader.clone(), pass.shadow_map.is_some());
        shader.switches = shader.switches.with(Switch::Overdraw, pass.overdraw);
        let built = programs.of_batch(&device.context, &shader, pass.mapping)?;
        let program = &built.program;
        pass.send(program, scene_color.target(), uniforms);
        pass.camera.send_mappings(program);
        send_vectors(program, Shader::BATCH_UNIFORMS, call.uniforms(), uniforms);
        for ((name, image), unit) in
            shader.texture_names().zip(call.textures()).zip(FIRST_BATCH_UNIT..)
        {
            Sampled::Own(uploads.image(device, image)?).send(program, name, unit);
        }
        streams.iter_mut().zip(call.streams()).for_each(|(buffer, floats)| buffer.fill(floats));
        let mesh = call.mesh().map(|mesh| uploads.mesh(device, mesh)).transpose()?;
        let shape = match (mesh, call.batch.geometry) {
            (Some(mesh), _) => Shape::Indexed(&mesh.indices),
            (_, Geometry::Triangles { .. } | Geometry::Compact(Compact(Records::Rings { .. }))) => {
                indices.fill(call.indices());
                Shape::Indexed(indices)
            }
            _ => Shape::Quad,
        };
        let buffers = mesh.map(|mesh| &mesh.vertices).into_iter().chain(&*streams);
        let inputs = buffers.zip(&built.layouts).map(|(buffer, (per_instance, layout))| Input {
            buffer,
            layout,
            per_instance: *per_instance,
        });
        device.draw(program, state, inputs, shape, call.instances());
        Ok(())
    }
}

fn with_shadows(shader: Shader, has_shadows: bool) -> Shader {
    let is_lit = shader.switches.has(Switch::Lit) || shader.switches.has(Switch::MaterialLit);
    Shader { switches: shader.switches.with(Switch::Shadows, is_lit && has_shadows), ..shader }
}

pub(super) fn state_for(shader: &Shader, pass: &Pass) -> State {
    let viewport = pass.camera.viewport;
    let blend = match shader.blend() {
        Blend::Opaque if shader.switches.has(Switch::ShadowPass) => {
            return State {
                channels: [false; 4],
                ..State::new(viewport, BlendMode::Replace, Depth::Write)
            };
        }
        _ if shader.switches.has(Switch::ShadowPass) => BlendMode::Shadow,
        _ if pass.overdraw => BlendMode::Add,
        Blend::Alpha | Blend::Premultiplied => BlendMode::Over,
        Blend::Subtractive => BlendMode::Subtract,
        Blend::Multiply => BlendMode::Multiply,
        Blend::Opaque => BlendMode::Replace,
        _ => BlendMode::Add,
    };
    let depth = match (blend == BlendMode::Replace, shader.depth_test()) {
        (true, true) => Depth::Write,
        (true, false) => Depth::Overwrite,
        (false, true) => Depth::Test,
        (false, false) => Depth::Ignore,
    };
    // What distorts must not make a clear target opaque.
    let channels = [true, true, true, !shader.needs_scene_color()];
    State { channels, ..State::new(viewport, blend, depth) }
}

/// Whether a batch has rings, or strips that do not turn to the camera. No shader smooths their edges.
pub(super) fn has_hard_edges(batch: Batch) -> bool {
    match batch.geometry {
        Geometry::Triangles { vertices, widths, .. } => vertices
            .iter()
            .zip(widths)
            .any(|(vertex, &width)| vertex.side == [0.0; 3] && width > 0.0),
        Geometry::Compact(Compact(Records::Rings { poses, shapes, .. })) => poses
            .iter()
            .zip(shapes)
            .any(|(pose, shape)| pose.scale != [0.0; 3] && shape.sweep != 0.0),
        Geometry::Compact(Compact(Records::Trails { faces_eye, .. })) => !faces_eye,
        _ => false,
    }
}
