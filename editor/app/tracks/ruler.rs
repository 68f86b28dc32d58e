//! The ruler, with the plot of live particles.

use super::axis::TimeAxis;
use crate::app::panels::count;
use crate::app::playback::{Counts, Timeline};
use crate::app::theme;
use egui::{Align2, Color32, FontId, Id, Painter, PointerButton, Rect, Sense, Stroke, Ui, pos2};

pub fn show(ui: &Ui, rect: Rect, axis: &TimeAxis, timeline: &mut Timeline) {
    let response =
        theme::name(ui.interact(rect, Id::new("ruler"), Sense::CLICK | Sense::DRAG), "Timeline");
    let time_at = |x: f32| axis.time_at(axis.screen.clamp(x));
    let is_held =
        response.clicked() || ui.input(|input| input.pointer.button_down(PointerButton::Primary));
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| is_held) {
        timeline.is_playing = false;
        if (time_at(pointer.x) * axis.step_rate).round() as u64 != timeline.step() {
            timeline.seek_to(time_at(pointer.x));
        }
    }
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 3.0, theme::FIELD);
    let step_at = |x: f32| (time_at(x) * axis.step_rate) as u64;
    paint_plot(&painter, rect, timeline.counts(), step_at);
    for (time, text) in axis.ticks().filter(|(time, _)| axis.x_of(*time) < rect.right() - 30.0) {
        let corner = pos2(axis.x_of(time) + 3.0, rect.top() + 1.0);
        painter.text(corner, Align2::LEFT_TOP, text, FontId::proportional(10.5), theme::FAINT);
    }
    if let Some(reached) = timeline.seeking() {
        let ahead = rect.with_min_x(axis.x_of(reached)).with_max_x(axis.x_of(timeline.time()));
        painter.rect_filled(ahead, 0.0, Color32::from_white_alpha(24));
    }
    let count_at = |x: f32| timeline.counts().at(step_at(x));
    if let Some((x, alive)) = response.hover_pos().and_then(|at| Some((at.x, count_at(at.x)?))) {
        response.on_hover_text_at_pointer(format!(
            "{} alive at {:.2} s",
            count(alive.into()),
            time_at(x)
        ));
    }
}

/// The lines of the ticks and of the steps, and the playhead, over the ruler and the tracks.
pub fn paint_lines(painter: &Painter, axis: &TimeAxis, now: f64) {
    let line = |x: f32, stroke: Stroke| _ = painter.vline(x, painter.clip_rect().y_range(), stroke);
    let faint = |time: f64, alpha| {
        line(axis.x_of(time), Stroke::new(1.0, Color32::from_white_alpha(alpha)))
    };
    axis.ticks().for_each(|(time, _)| faint(time, 14));
    if axis.points_per_step() >= 8.0 {
        let [first, last] = axis.times.map(|time| (time * axis.step_rate) as u64);
        (first..=last).for_each(|step| faint(step as f64 / axis.step_rate, 7));
    }
    if (axis.times[0]..=axis.times[1]).contains(&now) {
        line(
            axis.x_of(now).min(axis.screen.max - 1.0).max(axis.screen.min + 1.0),
            Stroke::new(2.0, Color32::WHITE),
        );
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
