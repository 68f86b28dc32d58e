//! The timeline's buttons, and its ruler with the plot of live particles.

use super::count;
use crate::app::commands::{Action, Command};
use crate::app::fields::NumberField;
use crate::app::playback::{Counts, Timeline};
use crate::app::theme;
use egui::{Align2, Color32, FontId, Id, Painter, Rect, Sense, Stroke, Ui, pos2, vec2};

pub const HEIGHT: f32 = 76.0;
/// The latest time that can be typed, in seconds.
const LATEST: f64 = 86_400.0;

pub fn show(ui: &mut Ui, timeline: &mut Timeline, commands: &mut Vec<Command>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let play = if timeline.is_playing { ("⏸", "Pause") } else { ("⏵", "Play") };
        for (action, (symbol, label), is_on) in [
            (Action::Restart, ("⏮", "Restart"), false),
            (Action::StepBack, ("⏪", "Step back"), false),
            (Action::Play, play, false),
            (Action::StepForward, ("⏩", "Step forward"), false),
            (Action::Loop, ("🔁", "Loop"), timeline.loops),
            (Action::NewSeed, ("🎲", "New seed"), false),
        ] {
            let keys = action.shortcut_text(ui);
            if theme::icon_button(ui, symbol, is_on, label, &keys).clicked() {
                commands.push(action.into());
            }
        }
        ui.add_space(4.0);
        show_numbers(ui, timeline);
    });
    show_ruler(ui, timeline);
}

fn show_numbers(ui: &mut Ui, timeline: &mut Timeline) {
    let field = |ui: &mut Ui, field: NumberField, hint: &str, width: f32, value: f64| {
        let (cell, response) = ui.allocate_exact_size(vec2(width, 20.0), Sense::hover());
        let changed = field.show_in(ui, Id::new(hint), cell, value);
        response.on_hover_text(hint);
        changed
    };
    let seconds = |name| NumberField::new(name).unit("s").limits([0.0, LATEST]);
    let time = theme::rounded(timeline.time(), if timeline.is_playing { 1 } else { 3 });
    if let Some(time) = field(ui, seconds("Time"), "The moment shown", 62.0, time) {
        timeline.is_playing = false;
        timeline.seek_to(time);
    }
    let speed = NumberField::new("Speed").unit("×").slider([0.0, 2.0]).limits([0.01, 16.0]);
    timeline.speed =
        field(ui, speed, "The speed of playback", 52.0, timeline.speed).unwrap_or(timeline.speed);
    if timeline.loops {
        ui.add_space(3.0);
        ui.weak("end");
        let hint = "Where the loop ends. At 0, it ends when the effect does.";
        let loop_end = seconds("Loop end").zero_means("auto");
        if let Some(end) = field(ui, loop_end, hint, 48.0, timeline.loop_end.unwrap_or(0.0)) {
            timeline.loop_end = Some(end).filter(|end| *end > 0.0);
        }
    }
    let alive = timeline.inspect(|instance| instance.alive()).unwrap_or(0);
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.add(egui::Label::new(format!("{} alive", count(alive as u64))).truncate());
    });
}

fn show_ruler(ui: &mut Ui, timeline: &mut Timeline) {
    let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
    let response = theme::name(response, "Timeline");
    // The scale holds still during a drag, in which the plot may grow.
    let held =
        ui.data(|data| data.get_temp(response.id)).filter(|_| response.is_pointer_button_down_on());
    let span: f64 = held.unwrap_or_else(|| timeline.span());
    ui.data_mut(|data| data.insert_temp(response.id, span));
    let time_at = |x: f32| f64::from(((x - rect.left()) / rect.width()).clamp(0.0, 1.0)) * span;
    let x_of = |time: f64| rect.left() + (time / span) as f32 * rect.width();
    if let Some(pointer) = response.interact_pointer_pos() {
        timeline.is_playing = false;
        if (time_at(pointer.x) * timeline.step_rate()).round() as u64 != timeline.step() {
            timeline.seek_to(time_at(pointer.x));
        }
    }

    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 3.0, theme::FIELD);
    let step_at = |x: f32| (time_at(x) * timeline.step_rate()) as u64;
    paint_plot(&painter, rect, timeline.counts(), step_at);

    let least = span * 56.0 / f64::from(rect.width().max(56.0));
    let decade = 10_f64.powf(least.log10().floor());
    let tick = [1.0, 2.0, 5.0]
        .map(|it| it * decade)
        .into_iter()
        .find(|it| *it >= least)
        .unwrap_or(10.0 * decade);
    for time in (0..)
        .map(|index| f64::from(index) * tick)
        .take_while(|time| x_of(*time) < rect.right() - 30.0)
    {
        painter.vline(x_of(time), rect.y_range(), Stroke::new(1.0, Color32::from_white_alpha(14)));
        let (corner, text) =
            (pos2(x_of(time) + 3.0, rect.top() + 1.0), format!("{} s", theme::number(time)));
        painter.text(corner, Align2::LEFT_TOP, text, FontId::proportional(10.5), theme::FAINT);
    }
    if let Some(reached) = timeline.seeking() {
        let ahead = rect.with_min_x(x_of(reached)).with_max_x(x_of(timeline.time()));
        painter.rect_filled(ahead, 0.0, Color32::from_white_alpha(24));
    }
    let playhead =
        x_of(timeline.time()).clamp(rect.left() + 1.0, (rect.right() - 1.0).max(rect.left() + 1.0));
    painter.vline(playhead, rect.y_range(), Stroke::new(2.0, Color32::WHITE));
    let count_at = |x: f32| timeline.counts().at(step_at(x));
    if let Some((x, alive)) = response.hover_pos().and_then(|at| Some((at.x, count_at(at.x)?))) {
        response.on_hover_text_at_pointer(format!(
            "{} alive at {:.2} s",
            count(alive.into()),
            time_at(x)
        ));
    }
}

/// What was counted before the last edit is gray, since a seek there will find something else.
fn paint_plot(painter: &Painter, rect: Rect, counts: &Counts, step_at: impl Fn(f32) -> u64) {
    let scale = (rect.height() - 15.0) / counts.most().max(1) as f32;
    let columns = (0..=rect.width() as u32 / 2).map(|column| rect.left() + 2.0 * column as f32);
    let top = |x: f32| {
        let y = rect.bottom() - 1.0 - scale * counts.at(step_at(x))? as f32;
        // No step is taken to get to the start, so it goes with the first one.
        Some((pos2(x + 1.0, y), counts.is_current(step_at(x).max(1))))
    };
    let tops: Vec<_> = columns.map_while(top).collect();
    for stretch in tops.chunk_by(|a, b| a.1 == b.1) {
        let (fill, line) =
            if stretch[0].1 { (theme::FILL, theme::ACCENT) } else { (theme::CARD, theme::FAINT) };
        let mut area = egui::Mesh::default();
        for (top, _) in stretch {
            let column = Rect::from_x_y_ranges(top.x - 1.0..=top.x + 1.0, top.y..=rect.bottom());
            area.add_colored_rect(column, fill);
        }
        painter.add(area);
        painter.line(stretch.iter().map(|(top, _)| *top).collect(), Stroke::new(1.0, line));
    }
}
