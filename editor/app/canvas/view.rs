//! Between the document's coordinates and the screen's.

use egui::{FontId, Painter, Pos2, Rect, Response, Ui, Vec2, pos2};

const ZOOMS: [f32; 2] = [0.05, 2.0];

#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The canvas on the screen.
    pub screen: Rect,
    /// The place in the document that is at the middle of the canvas.
    center: Pos2,
    pub zoom: f32,
}

impl Default for View {
    fn default() -> Self {
        Self { screen: Rect::ZERO, center: Pos2::ZERO, zoom: 1.0 }
    }
}

impl View {
    pub fn on_screen(&self, place: Pos2) -> Pos2 {
        self.screen.center() + (place - self.center) * self.zoom
    }

    pub fn rect_on_screen(&self, rect: Rect) -> Rect {
        Rect::from_min_max(self.on_screen(rect.min), self.on_screen(rect.max))
    }

    pub fn in_document(&self, point: Pos2) -> Pos2 {
        self.center + (point - self.screen.center()) / self.zoom
    }

    /// Sizes come in steps, since each one takes room in the font atlas.
    pub fn font(&self, size: f32) -> FontId {
        FontId::proportional((size * self.zoom * 2.0).round().max(2.0) / 2.0)
    }

    pub fn in_sight(&self) -> Rect {
        Rect::from_center_size(self.center, self.screen.size() / self.zoom)
    }

    pub fn look_at(&mut self, place: Pos2) {
        self.center = place;
    }

    /// Whether the text of cards can be read. Otherwise they give way to the overview.
    pub fn shows_detail(&self) -> bool {
        self.zoom > 0.54
    }

    /// What is at the top left stays there, as when the list of problems opens below.
    pub fn resize(&mut self, screen: Rect) {
        self.center += (screen.size() - self.screen.size()) / 2.0 / self.zoom;
        self.screen = screen;
    }

    pub fn pan(&mut self, by: Vec2) {
        self.center -= by / self.zoom;
    }

    pub fn frame(&mut self, bounds: Rect) {
        let room = self.screen.size() - Vec2::splat(40.0);
        self.zoom = (room / bounds.size()).min_elem().clamp(ZOOMS[0], 1.1);
        self.center = bounds.center();
    }

    /// Pans as little as will bring a box into sight.
    pub fn reveal(&mut self, bounds: Rect) {
        let (shown, room) = (self.rect_on_screen(bounds), self.screen.shrink(24.0));
        let by = (room.min - shown.min).max((room.max - shown.max).min(Vec2::ZERO));
        self.pan(by);
    }

    /// The wheel zooms about the pointer; sideways scrolling pans.
    pub fn follow_wheel(&mut self, ui: &Ui, canvas: &Response) {
        let Some(pointer) = ui.pointer_hover_pos().filter(|_| canvas.contains_pointer()) else {
            return;
        };
        let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
        let held = self.in_document(pointer);
        self.zoom = (self.zoom * pinch * (scroll.y * 0.003).exp()).clamp(ZOOMS[0], ZOOMS[1]);
        self.pan(pointer - self.on_screen(held) + Vec2::X * scroll.x);
    }

    pub fn paint_grid(&self, painter: &Painter) {
        let spacing = 40.0 * (0.6 / self.zoom).log2().ceil().max(0.0).exp2() * self.zoom;
        let origin = self.on_screen(Pos2::ZERO);
        let lines = |from: f32, to: f32, origin: f32| {
            let first = from + (origin - from).rem_euclid(spacing);
            (0..=((to - from) / spacing) as u32).map(move |line| first + line as f32 * spacing)
        };
        let color = egui::Color32::from_rgb(42, 44, 52);
        let mut dots = egui::Mesh::default();
        for x in lines(self.screen.left(), self.screen.right(), origin.x) {
            for y in lines(self.screen.top(), self.screen.bottom(), origin.y) {
                let dot = Rect::from_center_size(pos2(x, y).round(), Vec2::splat(2.0));
                dots.add_colored_rect(dot, color);
            }
        }
        painter.add(dots);
    }
}
