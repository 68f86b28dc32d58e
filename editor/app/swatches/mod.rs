//! The previews on cards: a picture of what depends on the surface, and a plot of what depends on
//! life or time. The runtime computes them, so they are what an effect gets.

mod sampler;

use super::diagram::Diagram;
use super::fields::{displayed, paint_checkerboard};
use super::library::Library;
use super::playback::{Timeline, Version};
use super::theme;
use crate::fault::{self, Activity};
use egui::{
    Align2, Color32, ColorImage, Context, FontId, Painter, Rect, Stroke, TextureHandle,
    TextureOptions, Vec2, pos2, vec2,
};
use emberwire_nodes::{Graph, PortType, Variation};
use sampler::{LIFETIME, SIDE, Sampler};
use std::collections::HashMap;

const SAMPLES: usize = 128;

/// Where a sample lies, from 0 to 1. At even steps, a fast wave would pass for a slow one.
pub fn share(sample: usize) -> f64 {
    let last = SAMPLES - 1;
    let jitter = ((sample * (last - sample)) as f64 * std::f64::consts::SQRT_2).fract();
    (sample as f64 + jitter) / last as f64
}

pub enum Look {
    Missing,
    Picture {
        pixels: Vec<Color32>,
        texture: TextureHandle,
    },
    /// Along a life, or along some seconds. One sample is a constant.
    Plot {
        samples: Vec<Vec<f32>>,
        seconds: Option<f64>,
        is_color: bool,
    },
}

struct Swatch {
    excerpt: Option<Graph>,
    /// The preview's revision when `excerpt` was last compared.
    revision: u64,
    /// The library's count of forgotten files.
    files: u64,
    sampler: Option<Sampler>,
    version: Option<Version>,
    look: Look,
}

/// By the id of their node.
#[derive(Default)]
pub struct Swatches {
    by_node: HashMap<String, Swatch>,
    time: f64,
}

/// What swatches are made from.
pub struct Subject<'a> {
    pub revision: u64,
    pub graph: &'a Graph,
    pub diagram: &'a Diagram,
    pub timeline: &'a Timeline,
    /// The seconds that the timeline covers.
    pub span: f64,
}

impl Swatches {
    /// Brings those in some part of the canvas up to date.
    pub fn update(
        &mut self,
        context: &Context,
        subject: &Subject,
        sight: Rect,
        library: &mut Library,
    ) {
        let Subject { revision, graph, diagram, timeline, .. } = *subject;
        let mut earlier = std::mem::take(&mut self.by_node);
        self.time = timeline.time();
        let cards = diagram.cards.iter().enumerate().take_while(|_| sight.is_positive());
        for (index, card) in
            cards.filter(|(_, card)| card.has_preview && card.rect.intersects(sight))
        {
            let (excerpt, files) = (|| sampler::excerpt(graph, diagram, index), library.forgotten);
            let is_current = |it: &Swatch| {
                it.files == files && (it.revision == revision || it.excerpt == excerpt())
            };
            let mut swatch = earlier.remove(&card.id).filter(is_current).unwrap_or_else(|| {
                let excerpt = excerpt();
                let made =
                    fault::catch(Activity::Loading, || Sampler::new(excerpt.as_ref()?, library));
                Swatch {
                    excerpt,
                    revision,
                    files,
                    sampler: made.ok().flatten(),
                    version: None,
                    look: Look::Missing,
                }
            });
            swatch.revision = revision;
            if swatch.version.replace(timeline.version()) != Some(timeline.version())
                && fault::catch(Activity::Drawing, || swatch.sample(context, subject)).is_err()
            {
                (swatch.sampler, swatch.look) = (None, Look::Missing);
            }
            self.by_node.insert(card.id.clone(), swatch);
        }
    }

    pub fn look(&self, node: &str) -> &Look {
        self.by_node.get(node).map_or(&Look::Missing, |swatch| &swatch.look)
    }

    pub fn paint(&self, painter: &Painter, node: &str, rect: Rect, font: FontId) {
        painter.rect_filled(rect, 3.0, theme::FIELD);
        match self.look(node) {
            Look::Missing => {
                painter.text(
                    rect.center(),
                    Align2::CENTER_CENTER,
                    "No preview",
                    font,
                    theme::FAINT,
                );
            }
            Look::Picture { texture, .. } => {
                let square = Rect::from_center_size(rect.center(), Vec2::splat(rect.height()));
                paint_checkerboard(painter, square);
                painter.image(
                    texture.id(),
                    square,
                    Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0)),
                    Color32::WHITE,
                );
            }
            Look::Plot { samples, seconds, is_color } => {
                let plot = rect.shrink2(vec2(3.0, font.size + 3.0));
                let write = |align: Align2, text: String| {
                    let at = align.pos_in_rect(&rect.shrink2(vec2(3.0, 1.0)));
                    painter.text(at, align, text, font.clone(), theme::LABEL);
                };
                if *is_color {
                    paint_colors(painter, plot, samples);
                } else if samples.len() > 1 {
                    let [low, high] = paint_lines(painter, plot, samples);
                    write(Align2::LEFT_TOP, theme::number(theme::rounded(high.into(), 2)));
                    write(Align2::LEFT_BOTTOM, theme::number(theme::rounded(low.into(), 2)));
                }
                match (&samples[..], seconds) {
                    ([_], _) if *is_color => {}
                    ([constant], _) => write(Align2::CENTER_CENTER, theme::numbers(constant)),
                    (_, None) => write(Align2::RIGHT_BOTTOM, "life".into()),
                    (_, Some(seconds)) => {
                        write(
                            Align2::RIGHT_BOTTOM,
                            format!("{} s", theme::number(theme::rounded(*seconds, 2))),
                        );
                        let now =
                            plot.left() + plot.width() * (self.time / seconds).min(1.0) as f32;
                        painter.vline(now, plot.y_range(), Stroke::new(1.0, theme::TEXT));
                    }
                }
            }
        }
    }
}

impl Swatch {
    fn sample(&mut self, context: &Context, &Subject { timeline, span, .. }: &Subject) {
        let Some(sampler) = &mut self.sampler else { return };
        let (is_changed, time) = (sampler.follow_parameters(timeline), timeline.time());
        if sampler.variation == Variation::Surface {
            let colors = sampler.picture((time / span.min(LIFETIME)).fract(), time).into_iter();
            let mut pixels = Vec::from_iter(colors.map(|color| displayed(color.map(f64::from))));
            pixels.resize(SIDE * SIDE, Color32::TRANSPARENT);
            if !matches!(&self.look, Look::Picture { pixels: shown, .. } if *shown == pixels) {
                let image = ColorImage::new([SIDE; 2], pixels.clone());
                let texture = context.load_texture("swatch", image, TextureOptions::LINEAR);
                self.look = Look::Picture { pixels, texture };
            }
            return;
        }
        let seconds = (sampler.variation == Variation::Time).then_some(span);
        if is_changed || !matches!(self.look, Look::Plot { seconds: shown, .. } if shown == seconds)
        {
            let is_color = sampler.port_type == PortType::Color;
            let shares = (0..SAMPLES).map(share);
            let samples =
                shares.map(|share| sampler.value(share, share * seconds.unwrap_or(LIFETIME)));
            self.look = samples.collect::<Option<Vec<_>>>().map_or(Look::Missing, |mut samples| {
                if samples.iter().all(|sample| *sample == samples[0]) {
                    samples.truncate(1);
                }
                Look::Plot { samples, seconds, is_color }
            });
        }
    }
}

fn paint_colors(painter: &Painter, plot: Rect, samples: &[Vec<f32>]) {
    paint_checkerboard(painter, plot);
    let (mut mesh, width) = (egui::Mesh::default(), plot.width() / samples.len() as f32);
    for (index, sample) in samples.iter().enumerate() {
        let column = Rect::from_min_size(
            plot.min + Vec2::X * width * index as f32,
            vec2(width, plot.height()),
        );
        mesh.add_colored_rect(
            column,
            displayed(std::array::from_fn(|channel| sample[channel].into())),
        );
    }
    painter.add(mesh);
}

/// Returns the lowest and the highest value.
fn paint_lines(painter: &Painter, plot: Rect, samples: &[Vec<f32>]) -> [f32; 2] {
    let widen = |[low, high]: [f32; 2], &value: &f32| [low.min(value), high.max(value)];
    let [low, high] = samples.iter().flatten().fold([f32::MAX, f32::MIN], widen);
    let colors: &[Color32] = if samples[0].len() == 1 { &[theme::ACCENT] } else { &theme::AXES };
    for (component, &color) in colors.iter().enumerate() {
        let point = |(index, sample): (usize, &Vec<f32>)| {
            plot.lerp_inside(vec2(share(index) as f32, (high - sample[component]) / (high - low)))
        };
        painter.line(samples.iter().enumerate().map(point).collect(), Stroke::new(1.4, color));
    }
    [low, high]
}
