//! Colors, sizes and the way that names and numbers are written.

use egui::{Color32, CornerRadius, FontId, Response, RichText, Stroke, TextStyle, Ui, vec2};
use emberwire_nodes::{Family, PortType, Severity};

pub const CANVAS: Color32 = Color32::from_rgb(22, 23, 27);
pub const PANEL: Color32 = Color32::from_rgb(33, 35, 41);
pub const CARD: Color32 = Color32::from_rgb(44, 47, 55);
pub const FIELD: Color32 = Color32::from_rgb(24, 25, 30);
pub const LINE: Color32 = Color32::from_rgb(62, 66, 77);
pub const TEXT: Color32 = Color32::from_rgb(232, 234, 240);
pub const LABEL: Color32 = Color32::from_rgb(192, 197, 208);
pub const FAINT: Color32 = Color32::from_rgb(140, 146, 160);
pub const ACCENT: Color32 = Color32::from_rgb(255, 158, 66);
/// Shows where a number stands in its usual range.
pub const BAR: Color32 = Color32::from_rgb(204, 126, 58);
/// The back of what is switched on.
pub const FILL: Color32 = Color32::from_rgb(104, 66, 38);
pub const ERROR: Color32 = Color32::from_rgb(255, 105, 105);
pub const WARNING: Color32 = Color32::from_rgb(240, 205, 90);
pub const AXES: [Color32; 3] = [
    Color32::from_rgb(240, 90, 95),
    Color32::from_rgb(130, 215, 80),
    Color32::from_rgb(80, 150, 250),
];

pub const NOTE: Color32 = Color32::from_rgb(50, 46, 34);
pub const FRAME_COLORS: [(&str, [u8; 3]); 7] = [
    ("Blue", [90, 127, 184]),
    ("Orange", [196, 124, 60]),
    ("Green", [88, 156, 104]),
    ("Violet", [146, 104, 190]),
    ("Red", [190, 84, 92]),
    ("Teal", [64, 156, 160]),
    ("Gray", [128, 132, 142]),
];

pub fn frame_color([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The color of a node's header.
pub fn family_color(family: Option<Family>) -> Color32 {
    let [red, green, blue] = match family {
        Some(Family::Emitter) => [168, 78, 36],
        Some(Family::Source) => [140, 106, 30],
        Some(Family::Birth) => [88, 120, 42],
        Some(Family::Force) => [32, 118, 104],
        Some(Family::Interaction) => [30, 110, 140],
        Some(Family::Collision) => [52, 92, 164],
        Some(Family::Event) => [160, 52, 88],
        Some(Family::Look) => [126, 68, 156],
        Some(Family::Light) => [128, 122, 62],
        Some(Family::Renderer) => [82, 72, 176],
        Some(Family::Value) => [72, 80, 98],
        Some(Family::Material) => [150, 62, 132],
        Some(Family::Group) => [48, 110, 66],
        _ => [96, 60, 60],
    };
    Color32::from_rgb(red, green, blue)
}

/// A family's color, light enough for lines and text.
pub fn family_tint(family: Option<Family>) -> Color32 {
    let color = family_color(family);
    let lift = 240.0 / f32::from(color.r().max(color.g()).max(color.b()));
    let [red, green, blue] = [color.r(), color.g(), color.b()].map(|c| (f32::from(c) * lift) as u8);
    Color32::from_rgb(red, green, blue).lerp_to_gamma(Color32::WHITE, 0.2)
}

pub fn port_color(port_type: PortType) -> Color32 {
    match port_type {
        PortType::Particles => Color32::from_rgb(255, 196, 120),
        PortType::Event => Color32::from_rgb(255, 110, 160),
        PortType::Material => Color32::from_rgb(110, 225, 150),
        PortType::Number => Color32::from_rgb(130, 205, 235),
        PortType::Vector => Color32::from_rgb(160, 145, 255),
        PortType::Color => Color32::from_rgb(225, 225, 90),
        _ => Color32::from_rgb(175, 182, 195),
    }
}

pub fn severity_color(severity: Severity) -> Color32 {
    if severity == Severity::Error { ERROR } else { WARNING }
}

pub fn install(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(16.0));
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.5));
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(12.0));
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.4;
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.tooltip_width = 340.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.extreme_bg_color = FIELD;
        visuals.faint_bg_color = Color32::from_rgb(39, 41, 48);
        visuals.weak_text_color = Some(FAINT);
        visuals.selection.bg_fill = FILL;
        visuals.selection.stroke = Stroke::new(1.0, Color32::from_rgb(255, 214, 170));
        visuals.hyperlink_color = ACCENT;
        visuals.error_fg_color = ERROR;
        visuals.warn_fg_color = WARNING;
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = LABEL;
        widgets.noninteractive.bg_stroke.color = Color32::from_rgb(50, 53, 62);
        for (widget, fill) in [
            (&mut widgets.inactive, Color32::from_rgb(52, 55, 65)),
            (&mut widgets.hovered, Color32::from_rgb(68, 72, 85)),
            (&mut widgets.active, Color32::from_rgb(82, 87, 102)),
            (&mut widgets.open, Color32::from_rgb(60, 64, 75)),
        ] {
            (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
            widget.fg_stroke.color = TEXT;
            widget.corner_radius = CornerRadius::same(3);
            widget.expansion = 0.0;
        }
    });
}

/// A name from the catalogue as a heading: `rate_emitter` is "Rate emitter".
pub fn title(name: &str) -> String {
    sentence(&name.replace('_', " "))
}

/// The text with a capital at its start.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A number with up to four significant digits after its whole part, and no trailing zeros.
pub fn number(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e9).contains(&value.abs()) {
        return format!("{value:.2e}").replace(".00e", "e");
    }
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 4.0) as usize;
    let text = format!("{:.decimals$}", value + 0.0);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').into() }
}

/// The components of a value, with commas between them.
pub fn numbers<T: Copy + Into<f64>>(components: &[T]) -> String {
    components.iter().map(|&it| number(rounded(it.into(), 4))).collect::<Vec<_>>().join(", ")
}

/// What a drag writes into a file: few digits, and no negative zero.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// Gives a widget the name that screen readers and tests know it by.
pub fn name(response: Response, name: impl std::fmt::Display) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_label(name.to_string());
        if node.role() == egui::accesskit::Role::Unknown {
            node.set_role(egui::accesskit::Role::Button);
        }
        let [x0, y0, x1, y1] = [
            response.rect.left(),
            response.rect.top(),
            response.rect.right(),
            response.rect.bottom(),
        ]
        .map(f64::from);
        node.set_bounds(egui::accesskit::Rect { x0, y0, x1, y1 });
    });
    response
}

/// A button that shows a symbol, and says what it does when pointed at.
pub fn icon_button(ui: &mut Ui, symbol: &str, is_on: bool, label: &str, hint: &str) -> Response {
    let button = egui::Button::new(symbol).selected(is_on).min_size(vec2(26.0, 20.0));
    let hint = if hint.is_empty() { label.to_owned() } else { format!("{label}  ({hint})") };
    name(ui.add(button), label).on_hover_text(hint)
}

pub fn section(ui: &mut Ui, heading: &str) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new(heading.to_uppercase()).small().color(FAINT));
        let rest = ui.available_rect_before_wrap();
        ui.painter().hline(rest.x_range(), rest.center().y, Stroke::new(1.0, LINE));
    });
}
