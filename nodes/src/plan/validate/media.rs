//! Checks a plan's curves, meshes and textures.

use super::{Checked, at_most, require};
use crate::limits;
use crate::plan::{LARGEST, Piece, Plan};

fn are_colors(colors: &[[f32; 4]]) -> bool {
    colors.iter().all(|&[red, green, blue, alpha]| {
        let is_light = |light| (0.0..=limits::BRIGHTEST).contains(&light);
        is_light(red) && is_light(green) && is_light(blue) && (0.0..=1.0).contains(&alpha)
    })
}

impl Plan {
    pub(super) fn validate_media(&self) -> Checked {
        for curve in &self.curves {
            at_most(curve.pieces.len(), 4 * limits::KEYS, "pieces in a curve")?;
            require(
                (1..=4).contains(&curve.channels()),
                "a curve has no channels, or more than four",
            )?;
            let starts = || curve.pieces.iter().map(|piece| piece.start).chain([curve.end]);
            require(
                starts().all(f32::is_finite) && starts().is_sorted(),
                "a curve's pieces are out of order",
            )?;
            let is_whole = |piece: &Piece| {
                piece.cubics.len() == curve.channels()
                    && piece.cubics.as_flattened().iter().all(|factor| factor.is_finite())
            };
            require(curve.pieces.iter().all(is_whole), "a curve has a broken piece")?;
        }
        let mut bytes = 0;
        for mesh in &self.meshes {
            at_most(mesh.triangles.len(), limits::TRIANGLES, "triangles in a mesh")?;
            bytes += mesh.byte_count();
            // A mesh that the runtime has prepared was checked then.
            if mesh.derived.0.get().is_some() {
                continue;
            }
            let vertices = mesh.positions.len();
            require(!mesh.triangles.is_empty(), "a mesh has no triangles")?;
            require(
                mesh.normals.len() == vertices
                    && mesh.uvs.len() == vertices
                    && [0, vertices].contains(&mesh.colors.len()),
                "a mesh's lists differ in length",
            )?;
            require(
                mesh.triangles.as_flattened().iter().all(|&index| (index as usize) < vertices),
                "a triangle's corner does not exist",
            )?;
            let numbers = [
                mesh.positions.as_flattened(),
                mesh.normals.as_flattened(),
                mesh.uvs.as_flattened(),
            ];
            require(
                numbers.into_iter().flatten().all(|number| number.abs() <= LARGEST),
                "a mesh is not finite",
            )?;
            require(are_colors(&mesh.colors), "a mesh's colors are out of range")?;
        }
        for texture in &self.textures {
            at_most(
                texture.width.max(texture.height) as usize,
                limits::TEXTURE_SIDE as usize,
                "pixels along a texture's side",
            )?;
            let pixels = (texture.width * texture.height) as usize;
            at_most(pixels, limits::TEXTURE_PIXELS, "pixels in a texture")?;
            require(
                pixels > 0
                    && pixels == texture.pixels.len()
                    && [0, pixels].contains(&texture.hdr_pixels.len()),
                "a texture's pixels do not match its size",
            )?;
            require(are_colors(&texture.hdr_pixels), "a texture's HDR pixels are out of range")?;
            bytes += texture.byte_count();
        }
        at_most(bytes, limits::MEDIA_BYTES, "bytes of textures and meshes")
    }
}
