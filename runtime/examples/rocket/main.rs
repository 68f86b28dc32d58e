//! A small three-d game: rockets trail smoke, and explode where they land. Click to fire one.
//!
//! The effects are exported plans. Export one again while the game runs, and the rockets in flight
//! carry on under it:
//!
//! ```sh
//! cd runtime/examples/effects
//! emberwire export exhaust.ron -o exhaust.plan.ron
//! ```

mod game;
mod scene;
mod watched;

use eframe::{egui, egui_glow};
use emberwire_runtime::DrawList;
use game::Game;
use scene::Scene;
use std::sync::{Arc, Mutex};

struct Window {
    game: Game,
    /// Shared with the paint callback. It is dropped on exit, while OpenGL is still there.
    picture: Arc<Mutex<Option<(Scene, DrawList)>>>,
}

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let (area, response) = ui.allocate_exact_size(ui.available_size(), egui::Sense::click());
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            let place = (pointer - area.center()) / area.height();
            self.game.fire_at(scene::ground_under(place.x, -place.y));
        }
        self.game.update(ui.input(|input| input.unstable_dt).min(0.1));

        if let Some((scene, list)) = &mut *self.picture.lock().unwrap() {
            self.game.effects.draw(&scene.view(), list);
            scene.place_rockets(self.game.rocket_transforms());
        }
        let picture = self.picture.clone();
        let paint = egui_glow::CallbackFn::new(move |info, _| {
            if let Some((scene, list)) = &mut *picture.lock().unwrap() {
                let pixels = info.viewport_in_pixels();
                let size = [pixels.width_px as u32, pixels.height_px as u32];
                if let Err(error) =
                    scene.render(list, [pixels.left_px, pixels.from_bottom_px], size)
                {
                    eprintln!("{error}");
                }
            }
        });
        ui.painter().add(egui::PaintCallback { rect: area, callback: Arc::new(paint) });

        let status =
            format!("Click to fire. {} particles.\n{}", self.game.effects.alive(), self.game.news);
        let (corner, font) = (area.min + egui::vec2(12.0, 10.0), egui::FontId::proportional(15.0));
        ui.painter().text(corner, egui::Align2::LEFT_TOP, status, font, egui::Color32::LIGHT_GRAY);
        ui.ctx().request_repaint();
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.picture.lock().unwrap().take();
    }
}

fn main() -> eframe::Result {
    let viewport = egui::ViewportBuilder::default().with_inner_size([960.0, 540.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let start = |creation: &eframe::CreationContext| {
        let scene = Scene::new(creation.gl.clone().ok_or("there is no OpenGL")?)?;
        let picture = Arc::new(Mutex::new(Some((scene, DrawList::default()))));
        Ok(Box::new(Window { game: Game::new()?, picture }) as Box<dyn eframe::App>)
    };
    eframe::run_native("Emberwire rockets", options, Box::new(start))
}
