//! The renderer for OpenGL, built on three-d.

mod batches;
mod eye;
mod film;
mod gl;
mod lighting;
mod media;
mod painter;
mod scenery;
mod shaders;
mod solids;
mod stereo;
mod texels;

pub use eye::{view, viewer};

use super::{RenderError, Stage};
use crate::{Blend, DrawList, Lights};
use eye::Eye;
use film::Film;
use gl::Sampled;
use lighting::Lighting;
use painter::{Painter, Pass};
use scenery::Scenery;
use stereo::Side;
use three_d::{Context, DepthTexture2D, Viewer, Viewport};

/// Renders a game's own objects.
type Scene<'a> = &'a mut dyn FnMut(&dyn Viewer);

/// Draws [`DrawList`]s, with one draw call for each batch.
///
/// It makes shaders, textures and targets when it first needs them, and none in a steady frame.
/// Use it and drop it while its GL context is current.
pub struct Renderer {
    painter: Painter,
    scenery: Scenery,
    film: Option<Film>,
    game_lights: Lights,
    lighting: Lighting,
}

impl Renderer {
    /// A renderer for this context.
    pub fn new(context: &Context) -> Result<Self, RenderError> {
        Ok(Self {
            painter: Painter::new(context)?,
            scenery: Scenery::new(),
            film: None,
            game_lights: Lights::default(),
            lighting: Lighting::default(),
        })
    }

    /// Sets the game's own lights. With those of the draw list, they shade meshes, sheets, the
    /// ground and the colliders.
    pub fn set_lights(&mut self, lights: &Lights) {
        self.game_lights.ambient = lights.ambient;
        self.game_lights.points.clone_from(&lights.points);
    }

    /// Adds the particles to the target that is being written, hidden by what is in its depth
    /// buffer. Call it after the game's opaque objects.
    ///
    /// It follows the viewer's tone mapping and color mapping. Edges are soft only with
    /// `scene_depth`: a copy of the target's depth, of the target's size.
    pub fn draw(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        scene_depth: Option<&DepthTexture2D>,
    ) -> Result<(), RenderError> {
        self.lighting.gather(list.lights(), &self.game_lights);
        let eye = Eye::of(viewer);
        let depth = scene_depth.map(Sampled::Foreign);
        let pass = Pass { eye: &eye, lighting: &self.lighting, depth, overdraw: false };
        let _caller = self.painter.device.borrow_from_caller();
        self.painter.begin_frame();
        self.painter.opaque_batches(list, &pass)?;
        self.painter.blended_batches(list, &pass)
    }

    /// Draws the particles on a stage, in linear half-float, and develops the picture into the
    /// target that is being written, at the viewer's viewport. That target needs no depth buffer.
    pub fn render(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        stage: &Stage,
    ) -> Result<(), RenderError> {
        self.picture(list, &Eye::of(viewer), stage, None)
    }

    /// Like [`render`](Self::render), with a game's own objects on the stage. `scene` renders
    /// them with the viewer that it is given, once for each eye.
    pub fn render_with(
        &mut self,
        list: &DrawList,
        viewer: &impl Viewer,
        stage: &Stage,
        mut scene: impl FnMut(&dyn Viewer),
    ) -> Result<(), RenderError> {
        self.picture(list, &Eye::of(viewer), stage, Some(&mut scene))
    }

    fn picture(
        &mut self,
        list: &DrawList,
        viewer: &Eye,
        stage: &Stage,
        mut scene: Option<Scene>,
    ) -> Result<(), RenderError> {
        let Self { painter, scenery, film, game_lights, lighting } = self;
        let size = [viewer.viewport.width, viewer.viewport.height];
        if size.contains(&0) {
            return Ok(());
        }
        lighting.gather(list.lights(), game_lights);
        let caller = painter.device.borrow_from_caller();
        painter.begin_frame();
        film.take_if(|film| film.viewport() != Viewport::new_at_origo(size[0], size[1]));
        let film = match film {
            Some(film) => film,
            None => film.insert(Film::new(&painter.device, size)?),
        };
        let has_edges = scene.is_some()
            || Scenery::has_edges(stage)
            || list.batches().any(|batch| batch.material.blend == Blend::Opaque);
        let needs_depth =
            !stage.lines.is_empty() || list.batches().any(|batch| batch.material.softness > 0.0);

        for side in Side::all(stage) {
            let eye = viewer.on_film(side.offset(stage), stage.focus);
            let mut pass = Pass { eye: &eye, lighting, depth: None, overdraw: stage.overdraw };

            // Only solids are multisampled: blended particles smooth their own edges.
            let multisampled = has_edges && stage.antialias && !stage.overdraw;
            film.begin(&painter.device, stage, multisampled)?;
            scenery.solids(painter, stage, &pass)?;
            if let Some(scene) = &mut scene {
                scene(&eye);
                film.bind_for_solids(multisampled);
            }
            scenery.floors(painter, stage, &pass)?;
            if stage.overdraw {
                painter.device.clear([0.0; 4], None);
            }
            painter.opaque_batches(list, &pass)?;
            film.end_solids(multisampled, needs_depth);

            pass.depth = Some(film.depth());
            painter.blended_batches(list, &pass)?;
            film.develop(painter, stage, side, viewer, &caller)?;
            scenery.lines(painter, stage, side, &pass, viewer.viewport)?;
        }
        Ok(())
    }
}
