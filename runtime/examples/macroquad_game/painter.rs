//! Turns batches into macroquad's triangles, on the CPU. It leaves out soft edges, motion blur and
//! frame blending, and blends in sRGB. A faster renderer would upload the slices as instances.

use emberwire_runtime::render::Billboard;
use emberwire_runtime::{
    Blend, DrawList, Facing, Flipbook, Geometry, Lights, Particle, SpriteDetail, Texture, View,
};
use macroquad::miniquad::{BlendFactor, BlendState, BlendValue, Equation};
use macroquad::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// macroquad takes 5,000 indices at once.
const MOST_VERTICES: usize = 4_500;
/// As texture coordinates, from the top left.
const CORNERS: [Vec2; 6] = [Vec2::ZERO, Vec2::Y, Vec2::X, Vec2::X, Vec2::Y, Vec2::ONE];

pub struct Painter {
    materials: HashMap<Blend, Material>,
    /// By the address of their source, which is kept so that the address stays its own.
    textures: HashMap<*const Texture, (Arc<Texture>, Texture2D)>,
    dot: Texture2D,
    mesh: Mesh,
}

impl Painter {
    pub fn new() -> Result<Self, macroquad::Error> {
        let alpha = BlendFactor::Value(BlendValue::SourceAlpha);
        let rest = BlendFactor::OneMinusValue(BlendValue::SourceAlpha);
        let mut materials = HashMap::new();
        for (blend, equation, behind) in [
            (Blend::Additive, Equation::Add, BlendFactor::One),
            (Blend::Alpha, Equation::Add, rest),
            (Blend::Subtractive, Equation::ReverseSubtract, BlendFactor::One),
            (Blend::Opaque, Equation::Add, rest),
        ] {
            let pipeline_params = PipelineParams {
                color_blend: Some(BlendState::new(equation, alpha, behind)),
                depth_write: blend == Blend::Opaque,
                depth_test: Comparison::LessOrEqual,
                ..PipelineParams::default()
            };
            let (vertex, fragment) = (include_str!("particle.vert"), include_str!("particle.frag"));
            let parameters = MaterialParams { pipeline_params, ..MaterialParams::default() };
            materials
                .insert(blend, load_material(ShaderSource::Glsl { vertex, fragment }, parameters)?);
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

    pub fn draw(&mut self, list: &DrawList, camera: &Camera3D) {
        let view = View::new(camera.position, camera.target - camera.position);
        let eye = Eye { position: camera.position, billboard: Billboard::new(&view, camera.up) };
        for batch in list.batches() {
            let Some(material) = self.materials.get(&batch.material.blend) else { continue };
            gl_use_material(material);
            self.mesh.texture = batch.material.texture.as_ref().map(|texture| self.upload(texture));
            self.add(batch.geometry, &eye, list.lights());
            self.flush();
        }
        gl_use_default_material();
    }

    fn upload(&mut self, texture: &Arc<Texture>) -> Texture2D {
        let (width, height) = (texture.width as u16, texture.height as u16);
        let upload = || {
            (texture.clone(), Texture2D::from_rgba8(width, height, texture.pixels.as_flattened()))
        };
        self.textures.entry(Arc::as_ptr(texture)).or_insert_with(upload).1.clone()
    }

    fn add(&mut self, geometry: Geometry, eye: &Eye, lights: &Lights) {
        match geometry {
            Geometry::Points { particles, .. } => {
                self.mesh.texture = Some(self.dot.clone());
                particles.iter().for_each(|one| {
                    self.sprite(one, None, Facing::Screen, Flipbook::default(), eye)
                });
            }
            Geometry::Sprites { particles, details, facing, flipbook, .. } => {
                for (index, particle) in particles.iter().enumerate() {
                    self.sprite(particle, details.get(index), facing, flipbook, eye);
                }
            }
            Geometry::Lines { heads, tails, .. } => {
                for (head, tail) in heads.iter().zip(tails) {
                    let (from, to) = (Vec3::from(head.position), Vec3::from(tail.position));
                    let side = (to - from).cross(eye.position - from).normalize_or_zero();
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
            Geometry::Triangles { vertices, widths, indices, .. } => {
                for index in indices.iter().map(|&index| index as usize) {
                    let (vertex, width) = (vertices[index], widths[index]);
                    let (position, uv) = (vertex.position.into(), vertex.uv.into());
                    self.strip_corner(position, uv, vertex.color.into(), width);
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
        eye: &Eye,
    ) {
        let frame = detail.map_or(0, |detail| detail.frame as u32);
        let cell =
            uvec2(frame % flipbook.columns, frame / flipbook.columns % flipbook.rows).as_vec2();
        let cells = uvec2(flipbook.columns, flipbook.rows).as_vec2();
        let corners = eye.billboard.corners(facing, particle, detail);
        for corner in [0, 1, 2, 2, 1, 3] {
            let uv = (cell + Vec2::from(Billboard::UVS[corner])) / cells;
            self.corner(corners[corner].into(), uv, particle.color.into());
        }
    }

    fn corner(&mut self, position: Vec3, uv: Vec2, color: Vec4) {
        self.strip_corner(position, uv, color, 0.0);
    }

    /// The color travels in the spare `normal`, where it can be brighter than white. The width
    /// travels in two bytes of `color`, as 2048 · (16 + its binary logarithm).
    fn strip_corner(&mut self, position: Vec3, uv: Vec2, color: Vec4, width: f32) {
        let exponent = if width > 0.0 { width.log2() } else { 0.0 };
        let [high, low] = ((2048.0 * (16.0 + exponent)) as u16).to_be_bytes();
        self.mesh.indices.push(self.mesh.vertices.len() as u16);
        self.mesh.vertices.push(Vertex { position, uv, color: [high, low, 0, 0], normal: color });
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

struct Eye {
    position: Vec3,
    billboard: Billboard,
}

/// The light that a surface gets from the effects, and a little of the game's own.
pub fn light_on(lights: &Lights, place: Vec3, normal: Vec3) -> Vec3 {
    lights.points.iter().fold(vec3(0.04, 0.05, 0.07), |sum, light| {
        let toward = Vec3::from(light.position) - place;
        let falloff = light.falloff.at(toward.length().max(light.min_distance));
        sum + Vec3::from(light.color) * falloff * normal.dot(toward.normalize_or_zero()).max(0.0)
    })
}
