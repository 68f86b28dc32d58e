//! Turns batches into macroquad's triangles, on the CPU. It leaves out soft edges, motion blur and
//! frame blending, and blends in sRGB. A faster renderer would upload the slices as instances.

use emberwire_runtime::render::Billboard;
use emberwire_runtime::{
    Batch, Blend, DrawList, Facing, Filter, Flipbook, Geometry, Lights, Particle, SpriteDetail,
    Texture, TextureAxis, View,
};
use macroquad::miniquad::{BlendFactor, BlendState, BlendValue, Equation};
use macroquad::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// macroquad takes 5,000 indices at once.
const MOST_VERTICES: usize = 4_500;
/// As texture coordinates, from the top left.
const CORNERS: [Vec2; 6] = [Vec2::ZERO, Vec2::Y, Vec2::X, Vec2::X, Vec2::Y, Vec2::ONE];

pub struct Renderer {
    /// By blend and depth test.
    materials: HashMap<(Blend, bool), Material>,
    /// By the address of their source, which is kept so that the address stays its own.
    textures: HashMap<(*const Texture, Filter), (Arc<Texture>, Texture2D)>,
    dot: Texture2D,
    mesh: Mesh,
}

impl Renderer {
    pub fn new() -> Result<Self, macroquad::Error> {
        // The shader gives colors with their alpha multiplied in.
        let (one, rest) = (BlendFactor::One, BlendFactor::OneMinusValue(BlendValue::SourceAlpha));
        let mut materials = HashMap::new();
        for (blend, state) in [
            (Blend::Additive, BlendState::new(Equation::Add, one, one)),
            (Blend::Alpha, BlendState::new(Equation::Add, one, rest)),
            (Blend::Premultiplied, BlendState::new(Equation::Add, one, rest)),
            (Blend::Opaque, BlendState::new(Equation::Add, one, rest)),
            (Blend::Subtractive, BlendState::new(Equation::ReverseSubtract, one, one)),
            (
                Blend::Multiply,
                BlendState::new(
                    Equation::Add,
                    BlendFactor::Value(BlendValue::DestinationColor),
                    rest,
                ),
            ),
        ] {
            for depth_test in [true, false] {
                let pipeline_params = PipelineParams {
                    color_blend: Some(state),
                    depth_write: blend == Blend::Opaque,
                    depth_test: if depth_test {
                        Comparison::LessOrEqual
                    } else {
                        Comparison::Always
                    },
                    ..PipelineParams::default()
                };
                let vertex = include_str!("particle.vert");
                let fragment =
                    &format!("#version 100\n#define {blend:?}\n{}", include_str!("particle.frag"));
                let parameters = MaterialParams { pipeline_params, ..MaterialParams::default() };
                materials.insert(
                    (blend, depth_test),
                    load_material(ShaderSource::Glsl { vertex, fragment }, parameters)?,
                );
            }
        }
        let is_inside =
            |at: i32| vec2((at % 32) as f32, (at / 32) as f32).distance(Vec2::splat(15.5)) < 16.0;
        let disc: Vec<u8> =
            (0..32 * 32).flat_map(|at| [255, 255, 255, 255 * u8::from(is_inside(at))]).collect();
        let mesh = Mesh { vertices: Vec::new(), indices: Vec::new(), texture: None };
        Ok(Self {
            materials,
            textures: HashMap::new(),
            dot: Texture2D::from_rgba8(32, 32, &disc),
            mesh,
        })
    }

    /// `view` is the one that the list was filled with.
    pub fn draw(&mut self, list: &DrawList, view: &View) {
        for Batch { material, geometry, .. } in list.batches() {
            let Some(pipeline) = self.materials.get(&(material.blend, material.depth_test)) else {
                continue;
            };
            gl_use_material(pipeline);
            self.mesh.texture =
                material.texture.as_ref().map(|texture| self.upload(texture, material.filter));
            self.add(geometry, view, list.lights());
            self.flush();
        }
        gl_use_default_material();
    }

    fn upload(&mut self, texture: &Arc<Texture>, filter: Filter) -> Texture2D {
        let upload = || {
            let image = Texture2D::from_rgba8(
                texture.width as u16,
                texture.height as u16,
                texture.pixels.as_flattened(),
            );
            image.set_filter(if filter == Filter::Nearest {
                FilterMode::Nearest
            } else {
                FilterMode::Linear
            });
            (texture.clone(), image)
        };
        self.textures.entry((Arc::as_ptr(texture), filter)).or_insert_with(upload).1.clone()
    }

    fn add(&mut self, geometry: Geometry, view: &View, lights: &Lights) {
        let billboard = &Billboard::new(view);
        match geometry {
            Geometry::Points { particles, .. } => {
                self.mesh.texture = Some(self.dot.clone());
                particles.iter().for_each(|one| {
                    self.sprite(one, None, Facing::Screen, Flipbook::default(), billboard)
                });
            }
            Geometry::Sprites { particles, details, facing, flipbook, .. } => {
                for (index, particle) in particles.iter().enumerate() {
                    self.sprite(particle, details.get(index), facing, flipbook, billboard);
                }
            }
            Geometry::Lines { heads, tails, .. } => {
                for (head, tail) in heads.iter().zip(tails) {
                    let (from, to) = (Vec3::from(head.position), Vec3::from(tail.position));
                    let sight = view
                        .orthographic
                        .map_or(from - Vec3::from(view.eye), |_| view.forward.into());
                    let side = sight.cross(to - from).normalize_or_zero();
                    for uv in CORNERS {
                        let end = if uv.y == 0.0 { head } else { tail };
                        self.corner(
                            Vec3::from(end.position) + side * (uv.x - 0.5) * end.size,
                            uv,
                            end.color.into(),
                        );
                    }
                }
            }
            Geometry::Triangles { vertices, widths, indices, along, tiled, .. } => {
                let switches = [along == TextureAxis::U, tiled];
                for index in indices.iter().map(|&index| index as usize) {
                    let (vertex, width) = (vertices[index], widths[index]);
                    let (position, uv) = (vertex.position.into(), vertex.uv.into());
                    self.strip_corner(position, uv, vertex.color.into(), width, switches);
                }
            }
            Geometry::Meshes { mesh, particles, poses, lit, .. } => {
                for (particle, pose) in particles.iter().zip(poses) {
                    let (center, turn) =
                        (Vec3::from(particle.position), Quat::from_array(pose.rotation));
                    for index in mesh.triangles.iter().flatten().map(|&index| index as usize) {
                        let place = center
                            + turn * (Vec3::from(mesh.positions[index]) * Vec3::from(pose.scale));
                        let normal = turn * Vec3::from(mesh.normals[index]);
                        let light = if lit { light_on(lights, place, normal) } else { Vec3::ONE };
                        let tint = mesh.colors.get(index).copied().map_or(Vec4::ONE, Vec4::from);
                        self.corner(
                            place,
                            mesh.uvs[index].into(),
                            Vec4::from(particle.color) * tint * light.extend(1.0),
                        );
                    }
                }
            }
            _ => {}
        }
    }

    fn sprite(
        &mut self,
        particle: &Particle,
        detail: Option<&SpriteDetail>,
        facing: Facing,
        flipbook: Flipbook,
        billboard: &Billboard,
    ) {
        let frame = detail.map_or(0, |detail| detail.frame as u32);
        let cell =
            uvec2(frame % flipbook.columns, frame / flipbook.columns % flipbook.rows).as_vec2();
        let cells = uvec2(flipbook.columns, flipbook.rows).as_vec2();
        let corners = billboard.corners(facing, particle, detail);
        for corner in [0, 1, 2, 2, 1, 3] {
            let uv = (cell + Vec2::from(Billboard::UVS[corner])) / cells;
            self.corner(corners[corner].into(), uv, particle.color.into());
        }
    }

    fn corner(&mut self, position: Vec3, uv: Vec2, color: Vec4) {
        self.strip_corner(position, uv, color, 0.0, [false; 2]);
    }

    /// The color travels in the spare `normal`, where it can be brighter than white. The width
    /// travels in two bytes of `color`, as 2048 · (16 + its binary logarithm). The other two say
    /// whether u runs along the strip, and whether the texture repeats.
    fn strip_corner(
        &mut self,
        position: Vec3,
        uv: Vec2,
        color: Vec4,
        width: f32,
        switches: [bool; 2],
    ) {
        let [along_u, tiled] = switches.map(u8::from);
        let exponent = if width > 0.0 { width.log2() } else { 0.0 };
        let [high, low] = ((2048.0 * (16.0 + exponent)) as u16).to_be_bytes();
        self.mesh.indices.push(self.mesh.vertices.len() as u16);
        self.mesh.vertices.push(Vertex {
            position,
            uv,
            color: [high, low, along_u, tiled],
            normal: color,
        });
        if self.mesh.vertices.len() == MOST_VERTICES {
            self.flush();
        }
    }

    fn flush(&mut self) {
        draw_mesh(&self.mesh);
        self.mesh.vertices.clear();
        self.mesh.indices.clear();
    }
}

/// The light that a surface gets from the effects, and a little of the game's own.
pub fn light_on(lights: &Lights, place: Vec3, normal: Vec3) -> Vec3 {
    lights.points.iter().fold(vec3(0.04, 0.05, 0.07), |sum, light| {
        let toward = Vec3::from(light.position) - place;
        let falloff = light.falloff.at(toward.length().max(light.min_distance));
        sum + Vec3::from(light.color) * falloff * normal.dot(toward.normalize_or_zero()).max(0.0)
    })
}
