//! Makes pictures of an instance on a context of its own.

use super::headless::Headless;
use super::player::{Fade, Frame, Scene};
use super::{BakeError, Settings, cross_fade};
use emberwire_runtime::render::{self, Renderer, Stage};
use emberwire_runtime::{Camera, DrawList};
use image::RgbaImage;
use three_d::{Interpolation, Texture2D, Viewport, Wrapping};

pub(super) struct Studio {
    renderer: Renderer,
    target: Texture2D,
    stage: Stage,
    colliders: bool,
    camera: Camera,
    list: DrawList,
    /// Last, so that it is dropped after what was made with it.
    _context: Headless,
}

impl Studio {
    pub(super) fn new(settings: &Settings) -> Result<Self, BakeError> {
        let headless = Headless::new()?;
        let context = headless.three_d()?;
        let ([width, height], nearest) = (settings.size, Interpolation::Nearest);
        let edge = Wrapping::ClampToEdge;
        let mut stage = settings.stage.clone();
        stage.lines.clear();
        stage.colliders.clear();
        Ok(Self {
            renderer: Renderer::new(&context)?,
            target: Texture2D::new_empty::<[u8; 4]>(
                &context, width, height, nearest, nearest, None, edge, edge,
            ),
            colliders: settings.colliders && !stage.transparent,
            stage,
            camera: Camera::default(),
            list: DrawList::default(),
            _context: headless,
        })
    }

    pub(super) fn aim(&mut self, camera: Camera) {
        self.camera = camera;
        self.stage.focus = camera.distance;
        self.stage.ground = camera.ground && !self.stage.transparent;
    }

    pub(super) fn picture(&mut self, frame: &Frame) -> Result<RgbaImage, BakeError> {
        let mut picture = self.draw(&frame.scene)?;
        if let Some(Fade { scene, weight }) = &frame.fade {
            cross_fade::mix(&mut picture, &self.draw(scene)?, *weight);
        }
        Ok(picture)
    }

    fn draw(&mut self, scene: &Scene) -> Result<RgbaImage, BakeError> {
        let (width, height) = (self.target.width(), self.target.height());
        let viewer = render::viewer(&self.camera, Viewport::new_at_origo(width, height));
        let mut view = render::view(&viewer);
        (view.latest, view.compact) = (scene.is_latest, true);
        scene.world.draw(&view, &mut self.list);
        if let Some((_, instance)) = scene.world.iter().next().filter(|_| self.colliders) {
            self.stage.colliders = instance.colliders().collect();
        }
        let target = self.target.as_color_target(None);
        target.write(|| self.renderer.render(&self.list, &viewer, &self.stage))?;
        let pixels = target.read::<[u8; 4]>().into_flattened();
        Ok(RgbaImage::from_raw(width, height, pixels).expect("all of the target was read"))
    }
}
