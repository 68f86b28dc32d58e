//! One draw call for each batch of a draw list.

use super::RenderError;
use super::device::{BlendMode, Depth, Faces, Shape, State};
use super::resources::{GpuResources, PARTICLE, Pass};
use super::shaders::{Shader, Variant};
use super::uploads::{MeshBuffers, SECOND_UNIT, TextureImages, TextureUse};
use crate::{Batch, Blend, DrawList, Facing, Flipbook, Geometry, Material, TextureAxis};
use glam::Vec3;
use three_d::Program;

const SPRITE_DETAIL: &[i32] = &[4, 4, 4];
const MESH_POSE: &[i32] = &[4, 4];
const VERTEX: &[i32] = &[3, 3, 2, 4, 4];
const WIDTH: &[i32] = &[1];

/// What a draw call takes from the scene, beyond its [`Pass`].
#[derive(Clone, Copy)]
pub(super) struct Shading {
    pub(super) ambient: Vec3,
    pub(super) faces: Faces,
}

impl GpuResources {
    pub(super) fn opaque_batches(
        &mut self,
        list: &DrawList,
        pass: &Pass,
    ) -> Result<(), RenderError> {
        self.batches(list.batches().filter(|batch| batch.material.blend == Blend::Opaque), pass)
    }

    pub(super) fn blended_batches(
        &mut self,
        list: &DrawList,
        pass: &Pass,
    ) -> Result<(), RenderError> {
        self.batches(list.batches().filter(|batch| batch.material.blend != Blend::Opaque), pass)
    }

    fn batches<'a>(
        &mut self,
        mut batches: impl Iterator<Item = Batch<'a>>,
        pass: &Pass,
    ) -> Result<(), RenderError> {
        let shading = Shading { ambient: pass.lighting.ambient_or_default(), faces: Faces::Both };
        batches.try_for_each(|batch| self.batch(batch, pass, shading))
    }

    pub(super) fn batch(
        &mut self,
        batch: Batch,
        pass: &Pass,
        shading: Shading,
    ) -> Result<(), RenderError> {
        let Self { device, shaders, textures, meshes, streams: [first, second], indices } = self;
        let (shader, mut variant) = shader_for(batch, pass);
        let images = batch.material.texture.as_ref().map(|texture| {
            let flipbook @ Flipbook { columns, rows, .. } = match batch.geometry {
                Geometry::Sprites { flipbook, .. } => flipbook,
                _ => Flipbook::default(),
            };
            let usage = TextureUse {
                columns,
                rows,
                is_opaque: variant.opaque,
                is_premultiplied: variant.premultiplied,
            };
            textures.get(texture, usage, |texture| {
                TextureImages::upload(device, texture, flipbook, usage)
            })
        });
        let images = images.transpose()?;
        variant.flipbook = images.is_some_and(|images| images.atlas.has_frames());
        variant.cut_out = images.is_some_and(|images| images.coverage.is_some());
        let program = shaders.get(&device.context, shader, variant)?;
        pass.camera.send(program);
        pass.lighting.send(program, shading.ambient);
        send_blend(program, batch.material, pass);
        if let Some(images) = images {
            let repeats = match batch.geometry {
                Geometry::Meshes { .. } => [true; 2],
                Geometry::Triangles { along, tiled: true, .. } => {
                    [TextureAxis::U, TextureAxis::V].map(|axis| axis == along)
                }
                _ => [false; 2],
            };
            images.send(program, repeats, batch.material.filter);
        }

        let state = State { faces: shading.faces, ..state_for(batch.material, pass) };
        let draw = |inputs: &[_], shape, count| device.draw(program, state, inputs, shape, count);
        match batch.geometry {
            Geometry::Points { particles } => {
                first.fill(particles);
                draw(&[first.per_instance(PARTICLE)], Shape::Quad, particles.len());
            }
            Geometry::Lines { heads, tails, dots } => {
                program.use_uniform_if_required("dots", f32::from(dots));
                first.fill(heads);
                second.fill(tails);
                let inputs = [first.per_instance(PARTICLE), second.per_instance(PARTICLE)];
                draw(&inputs, Shape::Quad, heads.len().min(tails.len()));
            }
            Geometry::Sprites { particles, details, facing, flipbook } => {
                let frames = three_d::vec2(flipbook.columns as f32, flipbook.rows as f32);
                program.use_uniform_if_required("frames", frames);
                program.use_uniform_if_required(
                    "frame_count",
                    flipbook.frames.map_or(frames.x * frames.y, |count| count as f32),
                );
                program.use_uniform_if_required("facing", facing_number(facing));
                first.fill(particles);
                second.fill(details);
                let inputs = [first.per_instance(PARTICLE), second.per_instance(SPRITE_DETAIL)];
                draw(&inputs[..1 + usize::from(variant.detailed)], Shape::Quad, particles.len());
            }
            Geometry::Triangles { vertices, widths, indices: corners, along, .. } => {
                program.use_uniform_if_required("along_u", i32::from(along == TextureAxis::U));
                first.fill(vertices);
                second.fill(widths);
                indices.fill(corners);
                let inputs = [first.per_vertex(VERTEX), second.per_vertex(WIDTH)];
                draw(&inputs, Shape::Indexed(indices), 1);
            }
            Geometry::Meshes { mesh, particles, poses, .. } => {
                let mesh = meshes.get(mesh, (), |mesh| MeshBuffers::upload(device, mesh))?;
                first.fill(particles);
                second.fill(poses);
                let inputs = [
                    mesh.vertices.per_vertex(MeshBuffers::LAYOUT),
                    first.per_instance(PARTICLE),
                    second.per_instance(MESH_POSE),
                ];
                draw(&inputs, Shape::Indexed(&mesh.indices), particles.len().min(poses.len()));
            }
        }
        Ok(())
    }
}

fn shader_for(Batch { material, geometry }: Batch, pass: &Pass) -> (Shader, Variant) {
    let opaque = material.blend == Blend::Opaque;
    let mut variant = Variant {
        opaque,
        premultiplied: material.blend == Blend::Premultiplied,
        multiply: material.blend == Blend::Multiply,
        soft: !opaque && material.softness > 0.0 && pass.depth.is_some(),
        overdraw: pass.overdraw,
        mapped: !pass.camera.is_linear(),
        textured: material.texture.is_some(),
        ..Variant::default()
    };
    let shader = match geometry {
        Geometry::Points { .. } => Shader::Points,
        Geometry::Lines { .. } => Shader::Lines,
        Geometry::Sprites { particles, details, flipbook, .. } => {
            variant.detailed = details.len() >= particles.len();
            variant.blend_frames = variant.detailed && flipbook.blend_frames;
            variant.motion = variant.detailed && details.iter().any(|one| one.motion != [0.0; 3]);
            Shader::Sprites
        }
        Geometry::Triangles { vertices, .. } => {
            variant.lit = vertices.iter().any(|vertex| vertex.normal != [0.0; 3]);
            Shader::Triangles
        }
        Geometry::Meshes { lit, .. } => {
            variant.lit = lit;
            Shader::Meshes
        }
    };
    (shader, variant)
}

fn state_for(material: &Material, pass: &Pass) -> State {
    let blend = match material.blend {
        _ if pass.overdraw => BlendMode::Add,
        Blend::Alpha | Blend::Premultiplied => BlendMode::Over,
        Blend::Subtractive => BlendMode::Subtract,
        Blend::Multiply => BlendMode::Multiply,
        Blend::Opaque => BlendMode::Replace,
        _ => BlendMode::Add,
    };
    let depth = match (blend == BlendMode::Replace, material.depth_test) {
        (true, true) => Depth::Write,
        (true, false) => Depth::Overwrite,
        (false, true) => Depth::Test,
        (false, false) => Depth::Ignore,
    };
    State::new(pass.camera.viewport, blend, depth)
}

/// Whether a batch has rings, or strips that do not turn to the camera. No shader smooths their edges.
pub(super) fn has_hard_edges(batch: Batch) -> bool {
    let Geometry::Triangles { vertices, widths, .. } = batch.geometry else { return false };
    vertices.iter().zip(widths).any(|(vertex, &width)| vertex.side == [0.0; 3] && width > 0.0)
}

/// Sets the uniforms of `blend.glsl`.
fn send_blend(program: &Program, material: &Material, pass: &Pass) {
    program.use_uniform_if_required("covers", f32::from(material.blend != Blend::Additive));
    program.use_uniform_if_required("softness", material.softness);
    if let Some(depth) = pass.depth {
        depth.send(program, "scene_depth", SECOND_UNIT);
    }
    if !pass.camera.is_linear() && !pass.overdraw {
        pass.camera.tone_mapping.use_uniforms(program);
        pass.camera.color_mapping.use_uniforms(program);
    }
}

/// As `sprites.vert` numbers them.
fn facing_number(facing: Facing) -> i32 {
    match facing {
        Facing::Camera => 1,
        Facing::Along => 2,
        Facing::Across => 3,
        _ => 0,
    }
}
