//! The effect as a game would draw it, with the shapes of its nodes over it.

mod framing;
mod handles;
mod lens;
mod node_shapes;
mod options;
mod parameters;
mod particle_shapes;
mod reader;
mod screen;
mod shapes;
mod sight;
mod sketch;
mod toolbar;

pub use lens::Lens;
pub use options::Options;
pub use screen::Screen;

use super::canvas::paint_tag;
use super::commands::{Action, Command};
use super::diagram::{Port, Selection};
use super::document::Edit;
use super::library::Library;
use super::playback::{Placement, Timeline, Trace, Version};
use super::preview::Preview;
use super::theme;
use crate::extent::Aabb;
use crate::fault::{Activity, Fault};
use egui::{Align2, Color32, Id, Pos2, Rect, Response, Sense, Stroke, Ui, UiBuilder, vec2};
use emberwire_nodes::Graph;
use emberwire_runtime::render::{Line, Stage};
use emberwire_runtime::{Camera, Instance};
use glam::Vec3;
use node_shapes::{NodeShape, NodeShapes};
use screen::Shot;
use sight::Sight;

/// Marks the picked particle and its path.
const PICKED: Color32 = Color32::from_rgb(90, 235, 255);

#[derive(Default)]
pub struct Viewport {
    pub camera: Camera,
    /// `None` where there is no GL, as in tests.
    pub screen: Option<Screen>,
    is_carrying: bool,
    is_showing_options: bool,
    aspect: f32,
    sight: Sight,
    shapes: NodeShapes,
    needs_framing: bool,
    /// What the 2D view was switched on from.
    camera_in_3d: Option<Camera>,
    drawn: Option<Drawn>,
    /// How many pictures have been called for.
    pub pictures: u64,
}

/// All that a picture of a paused effect depends on.
#[derive(PartialEq)]
struct Drawn {
    version: Version,
    /// The revision of the shapes, which also change with the camera and the viewport's size.
    shapes: u64,
    pointed: Option<usize>,
    options: Options,
    /// The picked particle's id, and the length of its path.
    trace: Option<(u32, usize)>,
    pixels_per_point: f32,
}

/// What the viewport shows.
pub struct Scene<'a> {
    pub graph: &'a Graph,
    pub selection: &'a Selection,
    pub preview: &'a mut Preview,
    pub library: &'a mut Library,
}

impl Viewport {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut scene: Scene,
        options: &mut Options,
        commands: &mut Vec<Command>,
    ) {
        let rect = ui.available_rect_before_wrap();
        ui.set_clip_rect(rect);
        self.aspect = rect.aspect_ratio();
        let preview = &mut *scene.preview;
        if std::mem::take(&mut self.needs_framing) {
            self.frame_first(&preview.timeline);
        }
        let response = ui.interact(rect, Id::new("viewport"), Sense::CLICK | Sense::DRAG);
        let response = theme::name(response, "Viewport");
        let is_carried = self.is_carrying || ui.input(|input| input.modifiers.command);
        if is_carried && response.dragged_by(egui::PointerButton::Primary) {
            let placement = preview.timeline.placement();
            let by = Lens::new(&self.camera, rect).across(response.drag_delta(), placement.center);
            if by != Vec3::ZERO {
                preview.timeline.place(Placement { center: placement.center + by, ..placement });
            }
        } else {
            lens::steer(&mut self.camera, ui, &response);
        }
        let lens = Lens::new(&self.camera, rect);

        self.shapes.update(&mut scene, self.camera, rect, options.shapes);
        let pointed = response.hover_pos().and_then(|pointer| self.shapes.pointed(&lens, pointer));
        self.paint_picture(ui, rect, scene.preview, options, pointed);
        paint_marks(ui, rect, scene.preview, &lens);
        let held = ui.input(|input| input.pointer.press_origin().or(input.pointer.hover_pos()));
        if options.shapes && held.is_some_and(|pointer| rect.contains(pointer)) {
            parameters::show(ui, &mut scene, &lens, commands);
        }
        let Scene { graph, selection, preview, .. } = scene;
        for NodeShape { index, shape, .. } in
            self.shapes.list.iter().filter(|it| it.is_selected && selection.len() == 1)
        {
            for handle in &shape.handles {
                let input = Port::new(&graph.nodes[*index].id, handle.input);
                commands.extend(
                    handle
                        .show(ui, &shape.lens)
                        .map(|it| Edit::Set { input, value: Some(it) }.into()),
                );
            }
        }
        answer_click(
            ui,
            &response,
            &lens,
            pointed.map(|index| &graph.nodes[index].id),
            preview,
            commands,
        );

        self.offer_framing(ui, rect, &preview.timeline);
        if let Some(fault) = preview.timeline.fault() {
            show_fault(ui, rect, fault, commands);
        }

        let layout = egui::Layout::left_to_right(egui::Align::Min);
        let mut ui = ui.new_child(UiBuilder::new().max_rect(rect.shrink(6.0)).layout(layout));
        self.show_toolbar(&mut ui, options, &mut preview.timeline, commands);
    }

    fn offer_framing(&mut self, ui: &mut Ui, rect: Rect, timeline: &Timeline) {
        let Some(lost) = self.sight.look(timeline, self.camera, rect, ui.time()) else { return };
        let place = Rect::from_center_size(rect.center_top() + vec2(0.0, 46.0), vec2(280.0, 22.0));
        let text = egui::RichText::new("The particles are out of view: frame them");
        let button = egui::Button::new(text.color(theme::WARNING)).fill(theme::PANEL);
        if ui.place(place, button).clicked() {
            if sight::draws_meshes(timeline) {
                self.frame(timeline);
            } else {
                // With the effect's origin, or a lone rocket would leave the frame again at once.
                self.frame_box(
                    lost.union(Aabb::around(timeline.placement().center, Vec3::splat(0.1))),
                );
            }
            ui.request_repaint();
        }
    }

    fn stage(&self, options: &Options, preview: &Preview, pointed: Option<usize>) -> Stage {
        let mut stage = options.stage();
        (stage.ground, stage.grid, stage.focus) =
            (self.camera.ground, options.grid, self.camera.distance);
        if options.colliders {
            let colliders = preview.timeline.inspect(|instance| instance.colliders().collect());
            stage.colliders = colliders.unwrap_or_default();
        }
        let timeline = &preview.timeline;
        if options.figure || timeline.placement().motion.has_figure() {
            stage.colliders.extend(
                timeline.placement().figure(timeline.shown_step() as f64 / timeline.step_rate()),
            );
        }
        let mut add = |[start, end]: [Vec3; 2], color: Color32, alpha: f32| {
            let [red, green, blue, _] = color.to_normalized_gamma_f32();
            stage.lines.push(Line::new(start, end, [red, green, blue, alpha]));
        };
        for NodeShape { index, is_selected, shape, .. } in &self.shapes.list {
            let color = theme::family_tint(preview.diagram.cards[*index].family());
            let alpha = if *is_selected || pointed == Some(*index) { 1.0 } else { 0.22 };
            shape.lines.iter().for_each(|&line| add(line, color, alpha));
        }
        if let Some(trace) = &preview.trace {
            let now = preview.timeline.shown_step();
            for (ends, step) in trace.path.windows(2).zip(trace.first_step..) {
                add([ends[0], ends[1]], PICKED, if step < now { 1.0 } else { 0.45 });
            }
        }
        stage
    }

    fn paint_picture(
        &mut self,
        ui: &Ui,
        rect: Rect,
        preview: &Preview,
        options: &Options,
        pointed: Option<usize>,
    ) {
        let (timeline, pixels_per_point) = (&preview.timeline, ui.pixels_per_point());
        let drawn = (!timeline.is_playing || timeline.is_empty()).then(|| Drawn {
            version: timeline.version(),
            shapes: self.shapes.revision,
            pointed,
            options: options.clone(),
            trace: preview.trace.as_ref().map(|trace| (trace.id, trace.path.len())),
            pixels_per_point,
        });
        if drawn.is_none() || drawn != self.drawn {
            self.pictures += 1;
            self.drawn = drawn;
            let mut shot = Shot {
                view: Lens::new(&self.camera, rect).view(),
                camera: self.camera,
                stage: self.stage(options, preview, pointed),
                size: [0, 1]
                    .map(|axis| (rect.size()[axis] * pixels_per_point).round().max(1.0) as u32),
                checkerboard: options.checkerboard.then_some((20.0 * pixels_per_point).round()),
            };
            (shot.view.latest, shot.view.compact) = (!timeline.is_playing, true);
            shot.stage.lines.iter_mut().for_each(|line| line.width *= pixels_per_point);
            if let Some(screen) = &mut self.screen {
                timeline.read(Activity::Drawing, |instance| screen.draw(instance, &shot));
            }
        }
        let Some(screen) = self.screen.as_ref().filter(|_| timeline.fault().is_none()) else {
            return;
        };
        ui.painter().add(screen.callback(rect));
        if let Some(failure) = &screen.failure {
            paint_tag(
                ui.painter(),
                rect.center(),
                Align2::CENTER_CENTER,
                &failure.to_string(),
                theme::ERROR,
            );
        }
    }
}

/// Stands in place of the picture.
fn show_fault(ui: &mut Ui, rect: Rect, fault: &Fault, commands: &mut Vec<Command>) {
    let place = rect.shrink2(vec2(rect.width() * 0.12, rect.height() * 0.25));
    let layout = egui::Layout::top_down(egui::Align::Center);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(place).layout(layout));
    egui::Frame::popup(ui.style()).inner_margin(12.0).show(&mut ui, |ui| {
        ui.colored_label(theme::ERROR, fault.to_string());
        ui.label("Your edits are kept. The effect starts again with the next one.");
        if ui.button("Restart the effect").clicked() {
            commands.push(Action::Restart.into());
        }
    });
}

/// The ring round the picked particle, and why the picture may not be what the graph says.
fn paint_marks(ui: &Ui, rect: Rect, preview: &Preview, lens: &Lens) {
    let timeline = &preview.timeline;
    let picked = preview.trace.as_ref().and_then(|trace| trace.place_at(timeline.shown_step()));
    if let Some(center) = picked.and_then(|place| lens.project(place)) {
        ui.painter().circle_stroke(center, 8.0, Stroke::new(3.5, Color32::BLACK));
        ui.painter().circle_stroke(center, 8.0, Stroke::new(1.5, PICKED));
    }
    let notes = [
        (
            preview.is_behind && !timeline.is_empty(),
            "The graph has errors: this is its last good version",
            theme::ERROR,
        ),
        (
            preview.is_behind && timeline.is_empty(),
            "The graph has errors, so nothing plays yet",
            theme::ERROR,
        ),
        (preview.hides_some, "Solo: other renderers are hidden", theme::WARNING),
        (
            timeline.needs_restart(),
            "Live particles were born before this edit: restart with R",
            theme::WARNING,
        ),
        (timeline.seeking().is_some(), "Seeking…", theme::LABEL),
    ];
    let mut corner = rect.left_bottom() + vec2(6.0, -6.0);
    for (_, text, color) in notes.into_iter().filter(|(holds, ..)| *holds) {
        corner.y = paint_tag(ui.painter(), corner, Align2::LEFT_BOTTOM, text, color).top() - 3.0;
    }
}

/// A click selects a shape's node, or else picks a particle. With Alt it passes through shapes.
fn answer_click(
    ui: &Ui,
    response: &Response,
    lens: &Lens,
    pointed: Option<&String>,
    preview: &mut Preview,
    commands: &mut Vec<Command>,
) {
    let pointed = pointed.filter(|_| !ui.input(|input| input.modifiers.alt));
    if let (Some(id), Some(pointer)) =
        (pointed.filter(|_| !response.dragged()), response.hover_pos())
    {
        paint_tag(ui.painter(), pointer + vec2(14.0, 12.0), Align2::LEFT_TOP, id, theme::TEXT);
    }
    let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) else {
        return;
    };
    if let Some(id) = pointed {
        return commands.push(Command::Select(id.clone()));
    }
    preview.trace = preview.timeline.inspect(|instance| pick(instance, lens, pointer)).flatten();
    if preview.trace.is_some() {
        preview.timeline.pause_exactly();
        commands.push(Command::ShowParticle);
    }
    ui.request_repaint();
}

/// The visible particle whose middle is nearest the pointer, among those that are under it.
fn pick(instance: &Instance, lens: &Lens, pointer: Pos2) -> Option<Trace> {
    let candidates = instance.systems().enumerate().flat_map(|(index, system)| {
        instance.particles(index).into_iter().filter_map(move |particle| {
            let place = Vec3::from(particle.position);
            let distance = lens.project(place)?.distance(pointer);
            let radius = (particle.size / 2.0 / lens.scale_at(place)).max(10.0);
            (distance < radius && particle.color[3] > 0.0).then_some((
                distance,
                system.emitter,
                particle.id,
            ))
        })
    });
    let (_, emitter, id) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Trace::new(emitter, id))
}
