//! The two arrays of vectors that shaders read.
//!
//! | frame | holds |
//! |---|---|
//! | 0 | the eye, and the distance of the near plane |
//! | 1 to 3 | the camera's right, up and backward |
//! | 4 to 7 | the columns of the projection |
//! | 8 | the picture's size, and its corner in the target |
//! | 9 | the ambient light, and the number of point lights |
//! | 10 | the number of suns; the meters of a texel of the shadow map, and its side in texels; whether the ambient light is no stand-in |
//! | 11 to 13 | what takes a place to that map's column, row and depth |
//! | 14 to 21 | for each sun, its direction and its color |
//! | 22 on | for each point light, its place and its least distance squared; its color and its falloff; its cone |
//!
//! | batch | holds |
//! |---|---|
//! | 0 | the softness, the facing, whether lines have dots, and the last mipmap level |
//! | 1 | the flipbook's columns and rows, and those of the uploaded cells |
//! | 2 | the size of a frame and of a cell, in texels |
//! | 3 | the number of frames, whether u runs along strips, a compact ring's segments, and whether a compact trail faces the eye |
//! | 4 on | the material's |

use super::texels::Atlas;
use crate::draw::compact::{Compact, Records};
use crate::{
    Batch, Facing, Falloff, Flipbook, Geometry, Lights, PointLight, SunLight, TextureAxis, View,
};
use glam::{Vec2, Vec3, Vec4};

const MOST_SUNS: usize = 4;
const MOST_POINTS: usize = 32;
const FIRST_SUN: usize = 14;
const FIRST_POINT: usize = FIRST_SUN + 2 * MOST_SUNS;
pub(super) const FRAME_VECTORS: usize = FIRST_POINT + 3 * MOST_POINTS;
/// By the number that shaders know each by.
const FALLOFFS: [Falloff; 6] = [
    Falloff::None,
    Falloff::Inverse,
    Falloff::InverseSquare,
    Falloff::InverseCube,
    Falloff::InverseSqrt,
    Falloff::InverseLog,
];
/// Those that come before a material's.
pub(super) const BATCH_VECTORS: usize = 4;

/// The camera and the lights, as every [`Shader`](super::Shader) of one picture reads them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrameUniforms([[f32; 4]; FRAME_VECTORS]);

/// Fills slots with the brightest of some lights, and gives their number. A light's second vector
/// begins with its color.
fn keep_brightest<const VECTORS: usize>(
    slots: &mut [[[f32; 4]; VECTORS]],
    lights: impl Iterator<Item = [[f32; 4]; VECTORS]>,
) -> usize {
    let brightness = |light: &[[f32; 4]; VECTORS]| Vec3::from_slice(&light[1]).abs().element_sum();
    let mut count = 0;
    for light in lights.filter(|light| brightness(light) > 0.0) {
        let place = slots[..count].partition_point(|kept| brightness(kept) >= brightness(&light));
        if place < slots.len() {
            count = slots.len().min(count + 1);
            slots[place..count].rotate_right(1);
            slots[place] = light;
        }
    }
    count
}

impl FrameUniforms {
    /// How many [`vectors`](Self::vectors) there are.
    pub const VECTORS: usize = FRAME_VECTORS;
    pub(super) const DARK: Self = Self([[0.0; 4]; FRAME_VECTORS]);

    /// For the view that a list was filled with, and that list's lights; the view's are added.
    ///
    /// `projection` is column by column, from a space in which the camera looks along −Z. Its depth
    /// runs from −1 to 1 for GLSL, and otherwise between 0 and 1, in either direction. `near` is the
    /// distance of its near plane. `viewport` is the picture's x, y, width and height in the target.
    pub fn new(
        view: &View,
        projection: [f32; 16],
        near: f32,
        viewport: [u32; 4],
        lights: &Lights,
    ) -> Self {
        let backward = -Vec3::from(view.forward).normalize_or(Vec3::NEG_Z);
        let right = Vec3::from(view.up).cross(backward).normalize_or(Vec3::X);
        let mut uniforms = Self::DARK;
        uniforms.set_camera(
            view.eye.into(),
            [right, backward.cross(right), backward],
            projection,
            near,
        );
        uniforms.set_viewport(viewport.map(|number| number as f32));
        uniforms.set_lights([lights, &view.lights]);
        uniforms
    }

    /// What to upload.
    pub fn vectors(&self) -> &[[f32; 4]] {
        &self.0
    }

    pub(super) fn set_camera(
        &mut self,
        eye: Vec3,
        axes: [Vec3; 3],
        projection: [f32; 16],
        near: f32,
    ) {
        let vectors = &mut self.0;
        vectors[0] = eye.extend(near).into();
        vectors[1..4].copy_from_slice(&axes.map(|axis| axis.extend(0.0).into()));
        vectors[4..8].copy_from_slice(projection.as_chunks().0);
    }

    pub(super) fn set_viewport(&mut self, [x, y, width, height]: [f32; 4]) {
        self.0[8] = [width, height, x, y];
    }

    /// Keeps the brightest. Of the suns, the brightest that casts shadows comes first.
    pub(super) fn set_lights(&mut self, sets: [&Lights; 2]) {
        let sun = |sun: &SunLight| {
            [
                Vec3::from(sun.direction).extend(f32::from(sun.casts_shadows)).into(),
                Vec3::from(sun.color).extend(0.0).into(),
            ]
        };
        let point = |light: &PointLight| {
            let falloff = FALLOFFS.iter().position(|&it| it == light.falloff).unwrap_or(2) as f32;
            [
                Vec3::from(light.position).extend(light.min_distance.max(1e-3).powi(2)).into(),
                Vec3::from(light.color).extend(falloff).into(),
                light.cone.map_or(Vec4::W, |cone| cone.plane).into(),
            ]
        };
        let (suns, points) = self.0[FIRST_SUN..].split_at_mut(FIRST_POINT - FIRST_SUN);
        let (suns, points) = (suns.as_chunks_mut().0, points.as_chunks_mut().0);
        let sun_count = keep_brightest(suns, sets.iter().flat_map(|set| &set.suns).map(sun));
        if let Some(caster) =
            suns[..sun_count].iter().position(|[direction, _]| direction[3] != 0.0)
        {
            suns.swap(0, caster);
        }
        let point_count =
            keep_brightest(points, sets.iter().flat_map(|set| &set.points).map(point));
        // With no ambient light a white one stands in, so that a new mesh renderer shows something.
        // Beside a sun it is dim, so that shadows show.
        let ambient = Vec3::from(sets[0].ambient) + Vec3::from(sets[1].ambient);
        let stand_in = Vec3::splat(if sun_count > 0 { 0.15 } else { 0.8 });
        self.0[9] = if ambient == Vec3::ZERO { stand_in } else { ambient }
            .extend(point_count as f32)
            .into();
        (self.0[10][0], self.0[10][3]) = (sun_count as f32, f32::from(ambient != Vec3::ZERO));
    }

    /// What `ew_lit` multiplies a surface's color by, for triangles that no shader of ours draws.
    pub(super) fn light_on(&self, place: Vec3, normal: Vec3) -> Vec3 {
        let vector = |index: usize| Vec4::from(self.0[index]);
        let key = normal.dot(Vec3::new(-0.35, 0.76, 0.55)).max(0.0);
        let mut sum = vector(9).truncate() * (0.42 + 0.2 * normal.y + 0.5 * key);
        for at in (FIRST_SUN..).step_by(2).take(vector(10).x as usize) {
            sum += vector(at + 1).truncate() * (-normal.dot(vector(at).truncate())).max(0.0);
        }
        for at in (FIRST_POINT..).step_by(3).take(vector(9).w as usize) {
            let [spot, color, cone] = [at, at + 1, at + 2].map(vector);
            let to_light = spot.truncate() - place;
            let (squared, toward) = (to_light.length_squared(), to_light.normalize_or_zero());
            let falloff = FALLOFFS[color.w as usize].at(squared.max(spot.w).sqrt());
            let (slant, within) =
                (normal.dot(toward).max(0.0), 0.5 * (1.0 - squared / spot.w).max(0.0));
            let cone = cone.dot((-toward).extend(1.0)).clamp(0.0, 1.0);
            sum += color.truncate() * (falloff * cone * cone * (slant + (1.0 - slant) * within));
        }
        sum
    }
}

#[cfg(feature = "three-d")]
impl FrameUniforms {
    /// With this in place of the stand-in, or of any ambient light that is dimmer.
    pub(super) fn with_least_ambient(mut self, least: Vec3) -> Self {
        let ambient = least.max(Vec3::from_slice(&self.0[9]) * self.0[10][3]);
        self.0[9] = ambient.extend(self.0[9][3]).into();
        self
    }

    /// The direction of the sun that casts shadows, if any.
    pub(super) fn shadow_direction(&self) -> Option<Vec3> {
        (self.0[10][0] > 0.0 && self.0[FIRST_SUN][3] != 0.0)
            .then(|| Vec3::from_slice(&self.0[FIRST_SUN]))
    }

    pub(super) fn set_shadow_map(&mut self, rows: [Vec4; 3], texel_meters: f32, side: u32) {
        (self.0[10][1], self.0[10][2]) = (texel_meters, side as f32);
        self.0[11..FIRST_SUN].copy_from_slice(&rows.map(Into::into));
    }
}

pub(super) fn flipbook_of(geometry: Geometry<'_>) -> Flipbook {
    if let Geometry::Sprites { flipbook, .. } = geometry { flipbook } else { Flipbook::default() }
}

/// The texture's axis that runs along strips, and whether it repeats.
pub(super) fn strip_axis(geometry: Geometry<'_>) -> Option<(TextureAxis, bool)> {
    match geometry {
        Geometry::Triangles { along, tiled, .. }
        | Geometry::Compact(Compact(Records::Trails { along, tiled, .. })) => Some((along, tiled)),
        _ => None,
    }
}

/// `atlas` and `last_level` are those of the renderer's texture.
pub(super) fn of_batch<'a>(
    batch: Batch<'a>,
    atlas: Option<Atlas>,
    last_level: u32,
) -> impl Iterator<Item = [f32; 4]> + use<'a> {
    let Flipbook { columns, rows, frames, .. } = flipbook_of(batch.geometry);
    let facing = match batch.geometry {
        Geometry::Sprites { facing: Facing::Camera, .. } => 1.0,
        Geometry::Sprites { facing: Facing::Along, .. } => 2.0,
        Geometry::Sprites { facing: Facing::Across, .. } => 3.0,
        _ => 0.0,
    };
    let has_dots = matches!(batch.geometry, Geometry::Lines { dots: true, .. });
    let runs_along_u = strip_axis(batch.geometry).is_some_and(|(along, _)| along == TextureAxis::U);
    let (segments, faces_eye) = match batch.geometry {
        Geometry::Compact(Compact(Records::Rings { segments, .. })) => (segments, false),
        Geometry::Compact(Compact(Records::Trails { faces_eye, .. })) => (0, faces_eye),
        _ => (0, false),
    };
    let [cells, frame, cell] = atlas.map_or([Vec2::ONE; 3], |atlas| {
        [atlas.grid.as_vec2(), atlas.frame_size(), atlas.cell_size()]
    });
    let fixed: [[f32; 4]; BATCH_VECTORS] = [
        [batch.material.softness, facing, has_dots.into(), last_level as f32],
        [columns as f32, rows as f32, cells.x, cells.y],
        [frame.x, frame.y, cell.x, cell.y],
        [
            frames.unwrap_or(columns * rows) as f32,
            runs_along_u.into(),
            segments as f32,
            faces_eye.into(),
        ],
    ];
    let constants = batch.material.bound.as_ref().map_or(&[][..], |bound| &bound.constants);
    let mut numbers = batch.uniforms.iter().chain(constants).copied().peekable();
    let vector =
        move || numbers.peek().is_some().then(|| [(); 4].map(|()| numbers.next().unwrap_or(0.0)));
    fixed.into_iter().chain(std::iter::from_fn(vector))
}
