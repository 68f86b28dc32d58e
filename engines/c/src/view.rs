//! Cameras, and what a draw list is filled for.

use crate::effect::EwOrbit;
use crate::error::{Error, EwResult, Result, call};
use crate::lights::{EwPointLight, EwSunLight};
use crate::math::positive;
use crate::pointers::{self, Growing, Output};
use crate::world::EwInstance;
use emberwire_runtime::View;
use emberwire_runtime::glam::Mat4;
use emberwire_runtime::render::three_d::{Viewer, Viewport};
use emberwire_runtime::render::{self, MatrixCamera};
use std::ffi::c_void;

/// A rectangle of a target, in pixels. For OpenGL it starts at the lower left.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwViewport {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

/// Gives an instance's group, or a negative number to hide it and its lights.
pub type EwGroupOf = Option<unsafe extern "C" fn(user: *mut c_void, instance: EwInstance) -> i32>;

/// Where a world is seen from, and how.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwView {
    pub size: usize,
    /// From the world to a space in which the camera looks along -Z, with +Y up.
    pub view: [f32; 16],
    /// From there to the screen. Its depth runs from -1 at the near plane to 1 for our OpenGL renderer and
    /// for GLSL. For the other languages it runs between 0 and 1, in either direction.
    pub projection: [f32; 16],
    /// The picture's place in the target. Our shaders and our renderer draw nothing while it is empty.
    pub viewport: EwViewport,
    /// Leaves out the systems that lie outside the picture, if it is above 0. It is how far, in meters
    /// before an effect's scale, what is drawn may reach from a particle's center.
    pub culling_margin: f32,
    /// Expands every geometry into EW_GEOMETRY_PLAIN_TRIANGLES, so that one pair of shaders draws all.
    /// Those have no materials, soft edges or motion blur. It concerns only ew_draw_list_batch.
    pub plain_triangles: bool,
    /// Draws the state after the last step. Otherwise drawing interpolates, one step behind.
    pub latest: bool,
    /// Gives trails and rings as small records, which are several times faster to fill and to upload. Our
    /// renderer and ew_draw_list_call draw them; ew_draw_list_batch leaves them out. `plain_triangles`
    /// turns it off.
    pub compact: bool,
    /// The game's ambient light, which is added to the effects' for all that is lit.
    pub ambient: [f32; 3],
    /// The game's point lights.
    pub point_lights: *const EwPointLight,
    /// How many there are.
    pub point_light_count: usize,
    /// The game's suns.
    pub suns: *const EwSunLight,
    /// How many there are.
    pub sun_count: usize,
    /// If it is not null, the groups come in rising order, each sorted and batched by itself. So the game
    /// can draw transparent things of its own between them.
    pub group_of: EwGroupOf,
    /// What `group_of` is given.
    pub user: *mut c_void,
}

unsafe impl Growing for EwView {}

impl From<EwViewport> for Viewport {
    fn from(EwViewport { x, y, width, height }: EwViewport) -> Self {
        Self { x, y, width, height }
    }
}

impl EwView {
    pub fn camera(&self) -> Result<MatrixCamera> {
        MatrixCamera::new(self.view, self.projection, self.viewport.into()).ok_or_else(|| {
            Error::invalid("the view's `view` and `projection` must be finite, and have an inverse")
        })
    }

    /// Replaces a view, and keeps the memory of its lights.
    pub unsafe fn write(&self, camera: &MatrixCamera, view: &mut View) -> Result<()> {
        let mut lights = std::mem::replace(view, render::view(camera)).lights;
        lights.ambient = self.ambient;
        lights.points.clear();
        lights.suns.clear();
        for light in pointers::read_all(self.point_lights, self.point_light_count, "point_lights")?
        {
            lights.points.push(light?.light()?);
        }
        for sun in pointers::read_all(self.suns, self.sun_count, "suns")? {
            lights.suns.push(sun?.into());
        }
        if let Some(margin) = positive(self.culling_margin) {
            let matrix =
                Mat4::from_cols_array(&self.projection) * Mat4::from_cols_array(&self.view);
            *view = view.clone().with_culling(matrix.to_cols_array(), margin);
        }
        (view.lights, view.latest) = (lights, self.latest);
        view.compact = self.compact && !self.plain_triangles;
        Ok(())
    }
}

/// Sets a view's two matrices, for OpenGL, and its viewport. It leaves the rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_view_orbit(
    view: *mut EwView,
    orbit: *const EwOrbit,
    viewport: EwViewport,
) -> EwResult {
    call(|| {
        let (given, orbit) = (pointers::read_sized(view, "view")?, pointers::read(orbit, "orbit")?);
        let numbers = [orbit.distance, orbit.yaw, orbit.pitch, orbit.fov, orbit.orthographic];
        if !numbers.into_iter().chain(<[f32; 3]>::from(orbit.target)).all(f32::is_finite) {
            return Err(Error::invalid("`orbit` has a number that is not finite"));
        }
        let camera = render::viewer(&orbit.into(), viewport.into());
        let [matrix, projection] =
            [Viewer::view(&camera), Viewer::projection(&camera)].map(|it| *it.as_ref());
        Output::sized(view, "view")?.set(EwView { view: matrix, projection, viewport, ..given })
    })
}
