//! Turns a primitive into triangles: morphed, then skinned or placed by its node.

use super::accessor::{Accessors, Column};
use super::scene::Placement;
use super::schema::{Attributes, Material, Primitive, Root, TextureUse, Whole};
use super::{AssetError, DRACO, fault, unread_extension};
use crate::assets::builder::{Corner, FARTHEST, MeshBuilder, VertexTransform};
use glam::{DAffine2, DMat2, DMat4, DVec2, DVec4, Vec4Swizzles, dvec2};
use std::ops::RangeInclusive;
use std::rc::Rc;

/// Values of a primitive's `mode`. The others are points and lines.
const TRIANGLES: Whole = Whole(4);
const STRIP: Whole = Whole(5);
const FAN: Whole = Whole(6);

pub(super) fn triangle_count(root: &Root<'_>, primitive: &Primitive) -> Result<usize, AssetError> {
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    let (Some(&positions), TRIANGLES | STRIP | FAN) = (primitive.attributes.get("POSITION"), mode)
    else {
        return Ok(0);
    };
    let corners = root.accessors.get(primitive.indices.unwrap_or(positions))?.count.0;
    Ok(if mode == TRIANGLES { corners / 3 } else { corners.saturating_sub(2) })
}

pub(super) fn add(
    builder: &mut MeshBuilder,
    root: &Root<'_>,
    accessors: &mut Accessors<'_>,
    placement: &Placement<'_>,
    primitive: &Primitive,
) -> Result<(), AssetError> {
    let count = triangle_count(root, primitive)?;
    if count == 0 {
        return Ok(());
    }
    let vertices = Vertices::open(builder, root, accessors, placement, primitive)?;
    let indices = primitive.indices.map(|indices| accessors.open(indices, 1..=1)).transpose()?;
    for &transform in &placement.transforms {
        let rigid = VertexTransform::new(transform);
        let corner = |at: usize| {
            let vertex = indices.as_ref().map_or(at, |indices| indices.get(at).x as usize);
            if vertex >= vertices.count {
                let count = vertices.count;
                return Err(fault(format!(
                    "a triangle uses vertex {vertex}, but there are {count}"
                )));
            }
            let skinned = placement.joints.as_ref().and_then(|it| vertices.skinning(vertex, it));
            let corner = skinned.map_or(rigid, VertexTransform::new).apply(vertices.get(vertex));
            if corner.is_within_reach() {
                Ok(corner)
            } else {
                Err(fault(format!("vertex {vertex} is not a number within ±{FARTHEST:e}")))
            }
        };
        for n in 0..count {
            let [a, b, c] = match primitive.mode {
                Some(STRIP) => [n, n + 1 + n % 2, n + 2 - n % 2],
                Some(FAN) => [n + 1, n + 2, 0],
                _ => [3 * n, 3 * n + 1, 3 * n + 2],
            };
            builder.placed_triangle([corner(a)?, corner(b)?, corner(c)?]);
        }
    }
    Ok(())
}

/// The attributes of a primitive, or the differences that a morph target makes to them.
struct Shape {
    weight: f64,
    positions: Option<Rc<Column>>,
    normals: Option<Rc<Column>>,
    uvs: Option<Rc<Column>>,
    colors: Option<Rc<Column>>,
}

/// Four joints of each vertex.
struct Influences {
    joints: Rc<Column>,
    weights: Rc<Column>,
}

struct Vertices {
    count: usize,
    base: Shape,
    morphs: Vec<Shape>,
    influences: Vec<Influences>,
    uv_transform: Option<DAffine2>,
}

impl Vertices {
    fn open(
        builder: &mut MeshBuilder,
        root: &Root<'_>,
        accessors: &mut Accessors<'_>,
        placement: &Placement<'_>,
        primitive: &Primitive,
    ) -> Result<Self, AssetError> {
        let attributes = &primitive.attributes;
        let is_draco = primitive.extensions.as_ref().is_some_and(|it| it.contains_key(DRACO));
        if is_draco && root.accessors.get(attributes["POSITION"])?.buffer_view.is_none() {
            return Err(unread_extension(DRACO));
        }
        let positions = accessors.open(attributes["POSITION"], 3..=3)?;
        let count = positions.count;

        let material = primitive.material.filter(|&index| index >= 0.0);
        let material = material.and_then(|index| root.materials.get(Whole(index as usize)).ok());
        let uv_name = |texture: &TextureUse| format!("TEXCOORD_{}", uv_set(texture));
        let texture =
            material.and_then(main_texture).filter(|it| attributes.contains_key(&uv_name(it)));
        let uv_name = texture.map_or("TEXCOORD_0".into(), uv_name);

        // A mesh can do without any of these.
        let mut open = |from: &Attributes, name: &str, components: RangeInclusive<usize>| {
            let column = accessors.open(*from.get(name)?, components).and_then(|column| {
                if column.count >= count { Ok(column) } else { Err(fault("it is too short")) }
            });
            builder.optional(name, column)
        };
        let base = Shape {
            weight: 1.0,
            positions: Some(positions),
            normals: open(attributes, "NORMAL", 3..=3),
            uvs: open(attributes, &uv_name, 2..=2),
            colors: open(attributes, "COLOR_0", 3..=4),
        };
        let targets = primitive.targets.iter().flatten().zip(placement.weights);
        let morphs = targets.filter(|(_, weight)| **weight != 0.0).map(|(target, &weight)| Shape {
            weight: weight.into(),
            positions: open(target, "POSITION", 3..=3),
            normals: base.normals.as_ref().and_then(|_| open(target, "NORMAL", 3..=3)),
            uvs: open(target, &uv_name, 2..=2),
            colors: open(target, "COLOR_0", 3..=4),
        });
        let morphs = morphs.collect();
        let influences = (0..).take_while(|_| placement.joints.is_some()).map_while(|set: u32| {
            let joints = open(attributes, &format!("JOINTS_{set}"), 4..=4)?;
            Some(Influences {
                joints,
                weights: open(attributes, &format!("WEIGHTS_{set}"), 4..=4)?,
            })
        });
        let influences = influences.collect();
        Ok(Self { count, base, morphs, influences, uv_transform: texture.and_then(uv_transform) })
    }

    /// In the mesh's own space.
    fn get(&self, vertex: usize) -> Corner {
        let read = |column: &Option<Rc<Column>>| {
            column.as_ref().map_or(DVec4::ZERO, |column| column.get(vertex))
        };
        let mut corner = Corner {
            position: read(&self.base.positions).xyz(),
            normal: read(&self.base.normals).xyz(),
            uv: read(&self.base.uvs).xy(),
            color: self.base.colors.as_ref().map_or(DVec4::ONE, |colors| {
                let color = colors.fractions(vertex);
                if colors.components == 3 { color.with_w(1.0) } else { color }
            }),
        };
        for morph in &self.morphs {
            corner.position += morph.weight * read(&morph.positions).xyz();
            corner.normal += morph.weight * read(&morph.normals).xyz();
            corner.uv += morph.weight * read(&morph.uvs).xy();
            corner.color += morph.weight * read(&morph.colors);
        }
        corner.uv = self.uv_transform.map_or(corner.uv, |it| it.transform_point2(corner.uv));
        corner
    }

    /// The weighted mean of a vertex's joints, if it has any.
    fn skinning(&self, vertex: usize, joints: &[DMat4]) -> Option<DMat4> {
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for set in &self.influences {
            let weights = set.weights.fractions(vertex).to_array();
            for (joint, weight) in set.joints.get(vertex).to_array().into_iter().zip(weights) {
                if let Some(&matrix) = joints.get(joint as usize).filter(|_| weight > 0.0) {
                    sum += matrix * weight;
                    total += weight;
                }
            }
        }
        (total > 0.0).then(|| sum / total)
    }
}

/// The texture that a particle's own stands in for: the base color's, or else any on the first set
/// of coordinates, since a quantized file gives them all the transform that restores those.
fn main_texture(material: &Material) -> Option<&TextureUse> {
    let (metallic, glossy) =
        (&material.pbr_metallic_roughness, &material.extensions.specular_glossiness);
    let others = [
        &material.emissive_texture,
        &material.normal_texture,
        &metallic.metallic_roughness_texture,
        &material.occlusion_texture,
    ];
    (metallic.base_color_texture.as_ref())
        .or(glossy.base_color_texture.as_ref())
        .or_else(|| others.into_iter().flatten().find(|texture| uv_set(texture) == 0))
}

fn uv_set(texture: &TextureUse) -> usize {
    texture.extensions.transform.as_ref().and_then(|it| it.tex_coord).unwrap_or(texture.tex_coord).0
}

/// Scales, then turns, then moves. V points down, so counter-clockwise takes +U toward −V.
fn uv_transform(texture: &TextureUse) -> Option<DAffine2> {
    let transform = texture.extensions.transform.as_ref()?;
    let (sin, cos) = libm::sincos(transform.rotation);
    let scale = transform.scale.map_or(DVec2::ONE, DVec2::from);
    let linear = DMat2::from_cols(dvec2(cos, -sin) * scale.x, dvec2(sin, cos) * scale.y);
    Some(DAffine2::from_mat2_translation(linear, transform.offset.into()))
}
