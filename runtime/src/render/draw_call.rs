//! All that an engine needs to draw a batch with our shaders.

use super::image::{Content, Image, Usage};
use super::shader::{Primitive, Shader, Switch, Switches};
use super::texels::Atlas;
use super::uniforms::{self, flipbook_of, strip_axis};
use crate::draw::Input;
use crate::draw::compact::{Compact, Records};
use crate::{Batch, Blend, DrawList, Effect, Flipbook, Geometry, Mesh, TextureAxis, Wrap};
use bytemuck::cast_slice;
use emberwire_nodes::limits::RING_SEGMENTS;
use emberwire_nodes::plan::Cull;
use std::sync::{Arc, LazyLock};

/// The two quads of each segment of a compact ring.
static RING_INDICES: LazyLock<Vec<[u32; 12]>> = LazyLock::new(|| {
    let corners = |segment| [0, 3, 1, 1, 3, 4, 1, 4, 2, 2, 4, 5].map(|corner| 6 * segment + corner);
    (0..RING_SEGMENTS).map(corners).collect()
});

/// What an engine offers its shaders. Without the scene's depth edges are hard, and without its color
/// nothing distorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Capabilities {
    /// Whether it can bind a copy of the opaque scene's depth. At first it can.
    pub scene_depth: bool,
    /// Whether it can bind a copy of the target's color. At first it can.
    pub scene_color: bool,
    /// Whether the target is shown as it is, so that shaders must tone-map their light and encode it
    /// as sRGB. At first it holds linear light.
    pub srgb_target: bool,
    /// Whether shaders must tone-map their light although the target is blended as linear light, as one
    /// of eight bits in an sRGB format is. At first they do not.
    pub tone_mapping: bool,
    /// The longest side of a texture, in texels; 16,384 at first. Larger ones are halved to fit.
    pub largest_texture: u32,
    /// Whether its views are [`compact`](crate::View::compact), so that previews show the calls of such a
    /// view. At first they are not.
    pub compact: bool,
}

impl Default for Capabilities {
    fn default() -> Self {
        Self {
            scene_depth: true,
            scene_color: true,
            srgb_target: false,
            tone_mapping: false,
            largest_texture: 16_384,
            compact: false,
        }
    }
}

/// One indexed and instanced draw call of triangles, with no culling. Fronts are counter-clockwise.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawCall<'a> {
    /// What it draws.
    pub batch: Batch<'a>,
    /// What it draws with.
    pub shader: Shader,
    /// Whether the target's color must be copied first. Only the first call of a layer asks for it, and
    /// only if that layer distorts.
    pub copies_scene: bool,
    largest_texture: u32,
}

/// Which of a batch's draw calls is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Color,
    Distortion,
    Shadow,
}

impl DrawList {
    /// The calls that draw it, in order. In each layer, those that distort come first.
    pub fn draw_calls(&self, capabilities: Capabilities) -> impl Iterator<Item = DrawCall<'_>> {
        self.layers().flat_map(move |batches| {
            let calls = move |purpose| {
                batches.clone().filter_map(move |batch| DrawCall::new(batch, purpose, capabilities))
            };
            let distortions = calls(Purpose::Distortion).enumerate();
            distortions
                .map(|(index, call)| DrawCall { copies_scene: index == 0, ..call })
                .chain(calls(Purpose::Color))
        })
    }
}

impl Effect {
    /// Shows `visit` each draw call that the effect can ever make, with no particles in it, and the id
    /// of its renderer. So a game can compile the shaders and upload the textures ahead.
    pub fn preview_draw_calls(
        &self,
        capabilities: Capabilities,
        mut visit: impl FnMut(&str, &DrawCall<'_>),
    ) {
        self.for_each_empty_batch(capabilities.compact, |name, batch| {
            let calls = [Purpose::Distortion, Purpose::Color]
                .map(|purpose| DrawCall::new(batch, purpose, capabilities));
            calls.iter().flatten().for_each(|call| visit(name, call));
        });
    }

    pub(super) fn for_each_empty_batch(
        &self,
        is_compact: bool,
        mut visit: impl FnMut(&str, Batch<'_>),
    ) {
        let renderers = self.plan().systems.iter().flat_map(|system| &system.renderers);
        for (renderer, look) in renderers.zip(self.0.looks.iter().flatten()) {
            look.with_empty_batch(is_compact, |batch| visit(&renderer.name, batch));
        }
    }
}

impl Batch<'_> {
    /// False if all it does is distort.
    pub(super) fn shows_color(self) -> bool {
        serves(self, Purpose::Color, Capabilities::default())
    }
}

/// Whether a batch has a draw call of this purpose.
fn serves(Batch { material, .. }: Batch<'_>, purpose: Purpose, capabilities: Capabilities) -> bool {
    let Some(bound) = &material.bound else {
        return purpose == Purpose::Color || (purpose == Purpose::Shadow && material.casts_shadow);
    };
    let (outputs, first_constant) =
        (&bound.program.outputs, bound.program.uniforms - bound.constants.len());
    let is_zero = |input: &Input| matches!(*input, Input::Uniform(at) if at >= first_constant && bound.constants[at - first_constant] == 0.0);
    let distorts = outputs.distortion.is_some() && material.blend != Blend::Opaque;
    match purpose {
        Purpose::Color => {
            !(distorts
                && material.blend == Blend::Additive
                && outputs.color[..3].iter().all(is_zero))
        }
        Purpose::Distortion => distorts && capabilities.scene_color,
        Purpose::Shadow => material.casts_shadow,
    }
}

impl<'a> DrawCall<'a> {
    pub(super) fn new(
        batch: Batch<'a>,
        purpose: Purpose,
        capabilities: Capabilities,
    ) -> Option<Self> {
        if !serves(batch, purpose, capabilities) {
            return None;
        }
        let Batch { material, geometry, .. } = batch;
        let (features, program, blend) = (material.features, material.program(), material.blend);
        let outputs = program.map(|program| &program.outputs);
        let primitive = match geometry {
            Geometry::Points { .. } => Primitive::Points,
            Geometry::Lines { .. } => Primitive::Lines,
            Geometry::Sprites { .. } => Primitive::Sprites { has_details: features.has_details },
            Geometry::Triangles { .. } => Primitive::Triangles {
                has_normals: program.is_some_and(|program| program.reads_normal),
            },
            Geometry::Meshes { .. } => Primitive::Meshes,
            Geometry::Compact(Compact(Records::Rings { .. })) => Primitive::Rings,
            Geometry::Compact(Compact(Records::Trails { .. })) => Primitive::Trails,
        };
        let (is_color, is_distortion) = (purpose == Purpose::Color, purpose == Purpose::Distortion);
        let reads_depth = features.is_soft
            || program.is_some_and(|program| program.reads_gap)
            || (is_distortion && material.depth_test);
        let has_depth = reads_depth
            && capabilities.scene_depth
            && blend != Blend::Opaque
            && purpose != Purpose::Shadow;
        let flipbook = flipbook_of(geometry);
        let has_frames = material
            .texture
            .as_ref()
            .is_some_and(|texture| Atlas::new(texture, flipbook, u32::MAX).has_frames());
        let switches = Switches::default()
            .with(Switch::Opaque, blend == Blend::Opaque)
            .with(Switch::Premultiplied, blend == Blend::Premultiplied)
            .with(Switch::Multiply, blend == Blend::Multiply)
            .with(Switch::Additive, blend == Blend::Additive)
            .with(Switch::Depth, has_depth)
            .with(Switch::Soft, has_depth && features.is_soft)
            .with(
                Switch::Mapped,
                is_color && (capabilities.srgb_target || capabilities.tone_mapping),
            )
            .with(Switch::Encoded, is_color && capabilities.srgb_target)
            .with(Switch::Textured, material.texture.is_some())
            .with(Switch::Flipbook, has_frames)
            .with(Switch::CutOut, features.is_cut_out)
            .with(Switch::Lit, is_color && features.is_lit)
            .with(Switch::BlendsFrames, has_frames && flipbook.blend_frames)
            .with(Switch::Motion, features.has_motion)
            .with(Switch::Material, program.is_some())
            .with(Switch::Offset, outputs.is_some_and(|outputs| outputs.offset.is_some()))
            .with(Switch::NormalMap, outputs.is_some_and(|outputs| outputs.normal.is_some()))
            .with(Switch::MaterialLit, is_color && outputs.is_some_and(|outputs| outputs.is_lit))
            .with(Switch::CullsBack, outputs.is_some_and(|outputs| outputs.cull == Cull::Back))
            .with(Switch::CullsFront, outputs.is_some_and(|outputs| outputs.cull == Cull::Front))
            .with(Switch::DistortionPass, is_distortion)
            .with(Switch::ShadowPass, purpose == Purpose::Shadow);
        let blend = if is_distortion { Blend::Premultiplied } else { blend };
        let shader = Shader {
            primitive,
            switches,
            blend,
            depth_test: material.depth_test,
            program: program.cloned(),
        };
        Some(Self {
            batch,
            shader,
            copies_scene: false,
            largest_texture: capabilities.largest_texture.max(1),
        })
    }

    /// The mesh whose [`mesh_vertices`](super::mesh_vertices) are the first vertex buffer, if it draws
    /// meshes. Its address is a cache key for those, and for the indices.
    pub fn mesh(&self) -> Option<&'a Arc<Mesh>> {
        if let Geometry::Meshes { mesh, .. } = self.batch.geometry { Some(mesh) } else { None }
    }

    /// The contents of the other vertex buffers.
    pub fn streams(&self) -> impl Iterator<Item = &'a [f32]> + use<'a> {
        let (mut third, mut numbers) = (self.batch.normals.as_flattened(), self.batch.numbers);
        let (first, second): (&[f32], &[f32]) = match self.batch.geometry {
            Geometry::Points { particles } => (cast_slice(particles), &[]),
            Geometry::Lines { heads, tails, .. } => (cast_slice(heads), cast_slice(tails)),
            Geometry::Sprites { particles, details, .. } => {
                (cast_slice(particles), cast_slice(details))
            }
            Geometry::Triangles { vertices, widths, .. } => (cast_slice(vertices), widths),
            Geometry::Meshes { particles, poses, .. } => (cast_slice(particles), cast_slice(poses)),
            Geometry::Compact(Compact(Records::Rings { particles, poses, shapes, .. })) => {
                third = cast_slice(shapes);
                (cast_slice(particles), cast_slice(poses))
            }
            Geometry::Compact(Compact(Records::Trails { sections, .. })) => {
                let quads = self.instances();
                numbers = &numbers[..numbers.len() / (quads + 1) * quads];
                (cast_slice(&sections[..quads]), cast_slice(&sections[sections.len() - quads..]))
            }
        };
        [first, second, third, numbers.as_flattened()]
            .into_iter()
            .filter(|stream| !stream.is_empty())
    }

    /// Three for each triangle of one instance.
    pub fn indices(&self) -> &'a [u32] {
        match self.batch.geometry {
            Geometry::Triangles { indices, .. } => indices,
            Geometry::Meshes { mesh, .. } => mesh.triangles.as_flattened(),
            Geometry::Compact(Compact(Records::Rings { segments, .. })) => {
                RING_INDICES[..segments as usize].as_flattened()
            }
            _ => &[0, 1, 2, 2, 1, 3],
        }
    }

    /// How many instances to draw.
    pub fn instances(&self) -> usize {
        match self.batch.geometry {
            Geometry::Triangles { .. } => 1,
            Geometry::Compact(Compact(Records::Trails { sections, .. })) => {
                sections.len().saturating_sub(1)
            }
            Geometry::Lines { heads: particles, .. }
            | Geometry::Compact(Compact(Records::Rings { particles, .. }))
            | Geometry::Points { particles }
            | Geometry::Sprites { particles, .. }
            | Geometry::Meshes { particles, .. } => particles.len(),
        }
    }

    /// The contents of [`Shader::BATCH_UNIFORMS`].
    pub fn uniforms(&self) -> impl Iterator<Item = [f32; 4]> + use<'a> {
        let usage = self.own_image().map(|image| image.usage);
        uniforms::of_batch(
            self.batch,
            usage.map(|usage| usage.atlas),
            usage.map_or(0, |usage| usage.last_level()),
        )
    }

    /// One for each of [`Shader::texture_names`].
    pub fn textures(&self) -> impl Iterator<Item = Image<'a>> + use<'a> {
        let (own, material, largest) =
            (self.own_image(), self.batch.material, self.largest_texture);
        let coverage = own.filter(|_| material.features.is_cut_out);
        let coverage = coverage.map(|image| Image {
            usage: Usage { content: Content::Coverage, ..image.usage },
            ..image
        });
        let sampled = material.bound.iter().flat_map(|bound| &bound.textures).map(
            move |(texture, sampler)| {
                let content = if sampler.is_linear {
                    Content::Numbers
                } else {
                    Content::Color { is_premultiplied: false }
                };
                let atlas = Atlas::new(texture, Flipbook::default(), largest);
                Image {
                    texture,
                    usage: Usage {
                        atlas,
                        content,
                        wraps: [sampler.wrap; 2],
                        filter: sampler.filter,
                    },
                }
            },
        );
        own.into_iter().chain(coverage).chain(sampled)
    }

    /// The renderer's texture.
    fn own_image(&self) -> Option<Image<'a>> {
        let Batch { material, geometry, .. } = self.batch;
        let wraps = [TextureAxis::U, TextureAxis::V].map(|axis| match geometry {
            Geometry::Meshes { .. } => Wrap::Repeat,
            _ if strip_axis(geometry) == Some((axis, true)) => Wrap::Repeat,
            _ => Wrap::Clamp,
        });
        let texture = material.texture.as_ref()?;
        let atlas = Atlas::new(texture, flipbook_of(geometry), self.largest_texture);
        let content = Content::Color { is_premultiplied: material.blend == Blend::Premultiplied };
        Some(Image { texture, usage: Usage { atlas, content, wraps, filter: material.filter } })
    }
}
