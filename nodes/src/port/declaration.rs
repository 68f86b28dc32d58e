//! The inputs and outputs of a kind.

use super::{Curve, Gradient, Setting};

/// What a port holds or carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PortType {
    /// A chain of particles.
    Particles,
    /// Events.
    Event,
    /// A number.
    Number,
    /// Three numbers.
    Vector,
    /// Linear red, green and blue, and straight alpha.
    Color,
    /// A number, a vector or a color: whichever it is given.
    Any,
    /// On or off.
    Bool,
    /// One of [`Input::choices`].
    Choice,
    /// A name or a formula.
    Text,
    /// A number that depends on another.
    Curve,
    /// A color that depends on a number.
    Gradient,
    /// A list of places.
    Points,
    /// The path of an image, or one of [`Input::choices`].
    Texture,
    /// The path of a mesh, or one of [`Input::choices`].
    Mesh,
    /// The path of a graph.
    Graph,
    /// What colors each pixel of a renderer.
    Material,
}

impl PortType {
    /// Whether value wires carry this type.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Vector | Self::Color | Self::Any)
    }

    /// Whether an output of this type can feed an input of that type.
    pub fn fits(self, input: Self) -> bool {
        match (self, input) {
            (Self::Vector | Self::Color, Self::Number) => false,
            (Self::Particles | Self::Event | Self::Material | Self::Curve | Self::Gradient, _) => {
                self == input
            }
            _ => self.is_value() && input.is_value(),
        }
    }

    /// The type in one lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Particles => "particles",
            Self::Event => "event",
            Self::Number => "number",
            Self::Vector => "vector",
            Self::Color => "color",
            Self::Any => "value",
            Self::Bool => "switch",
            Self::Choice => "choice",
            Self::Text => "text",
            Self::Curve => "curve",
            Self::Gradient => "gradient",
            Self::Points => "points",
            Self::Texture => "texture",
            Self::Mesh => "mesh",
            Self::Graph => "graph",
            Self::Material => "material",
        }
    }
}

/// An input of a kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The name that graph files use.
    pub name: String,
    /// What it takes.
    pub port_type: PortType,
    /// What it means.
    pub help: String,
    /// What it is when a graph sets nothing; `None` for particles, events and materials.
    pub default: Option<Setting>,
    /// The unit, such as `m/s`, or nothing.
    pub unit: &'static str,
    /// The words that a choice takes. For text, a texture or a mesh: the built-in names.
    pub choices: Vec<&'static str>,
    /// The span that a slider covers. Values outside it are allowed.
    pub slider: Option<[f64; 2]>,
    /// A number outside these is an error, and a wired one is held within them.
    pub limits: [f64; 2],
    /// Whether the number is a whole one.
    pub whole: bool,
    /// Whether it is rarely used, so that an editor can tuck it away.
    pub advanced: bool,
    /// Whether it can change in every step, but not between particles.
    pub per_step: bool,
    /// Whether it takes a wire.
    pub wirable: bool,
    /// What it reads in place of its default while it has neither a wire nor a value, such as
    /// `life`.
    pub unwired: Option<&'static str>,
}

impl Input {
    pub(crate) fn new(
        name: &str,
        port_type: PortType,
        default: Option<Setting>,
        help: &str,
    ) -> Self {
        Self {
            name: name.into(),
            port_type,
            help: help.into(),
            default,
            unit: "",
            choices: Vec::new(),
            slider: None,
            limits: [f64::NEG_INFINITY, f64::INFINITY],
            whole: false,
            advanced: false,
            per_step: false,
            wirable: port_type.fits(port_type),
            unwired: None,
        }
    }

    pub(crate) fn particles() -> Self {
        Self::new("particles", PortType::Particles, None, "The particles to work on.")
    }

    pub(crate) fn event(help: &str) -> Self {
        Self::new("event", PortType::Event, None, help)
    }

    /// A number.
    pub fn number(name: &str, default: f64, help: &str) -> Self {
        Self::new(name, PortType::Number, Some(Setting::Number(default)), help)
    }

    /// A vector.
    pub fn vector(name: &str, default: [f64; 3], help: &str) -> Self {
        Self::new(name, PortType::Vector, Some(Setting::Vector(default)), help)
    }

    /// A color.
    pub fn color(name: &str, default: [f64; 4], help: &str) -> Self {
        Self::new(name, PortType::Color, Some(Setting::Color(default)), help)
    }

    /// A number, a vector or a color.
    pub fn any(name: &str, default: f64, help: &str) -> Self {
        Self::new(name, PortType::Any, Some(Setting::Number(default)), help)
    }

    /// A switch.
    pub fn switch(name: &str, default: bool, help: &str) -> Self {
        Self::new(name, PortType::Bool, Some(Setting::Bool(default)), help)
    }

    /// One of some words. The first is the default.
    pub fn choice(name: &str, choices: &[&'static str], help: &str) -> Self {
        let default = choices.first().copied().unwrap_or_default();
        Self::worded(name, PortType::Choice, default, help).suggest(choices)
    }

    /// A curve.
    pub fn curve(name: &str, default: Curve, help: &str) -> Self {
        Self::new(name, PortType::Curve, Some(Setting::Curve(default)), help)
    }

    /// A gradient.
    pub fn gradient(name: &str, default: Gradient, help: &str) -> Self {
        Self::new(name, PortType::Gradient, Some(Setting::Gradient(default)), help)
    }

    pub(crate) fn text(name: &str, default: &str, help: &str) -> Self {
        Self::worded(name, PortType::Text, default, help)
    }

    pub(crate) fn texture(default: &str) -> Self {
        let help = "A PNG, JPEG, TGA, DDS, EXR, HDR, WebP, TIFF or BMP file, relative to the graph, or a built-in texture.";
        let names = Vec::from_iter(crate::assets::texture_names());
        Self::worded("texture", PortType::Texture, default, help).suggest(&names)
    }

    pub(crate) fn mesh(default: &str) -> Self {
        let help = "An OBJ, glTF or FBX file, relative to the graph, or a built-in mesh. A file keeps its own size and origin, and a particle's size or the node's scale multiplies it.";
        Self::worded("mesh", PortType::Mesh, default, help).suggest(crate::assets::BUILT_IN_MESHES)
    }

    pub(crate) fn worded(name: &str, port_type: PortType, default: &str, help: &str) -> Self {
        Self::new(name, port_type, Some(Setting::Text(default.into())), help)
    }

    pub(crate) fn suggest(self, choices: &[&'static str]) -> Self {
        Self { choices: choices.to_vec(), ..self }
    }

    /// Sets the unit.
    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// Sets the span of the slider.
    pub fn slider(self, low: f64, high: f64) -> Self {
        Self { slider: Some([low, high]), ..self }
    }

    /// Refuses numbers below `low`.
    pub fn at_least(self, low: f64) -> Self {
        Self { limits: [low, self.limits[1]], ..self }
    }

    /// Refuses numbers outside a span, which the slider covers unless it has its own.
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { limits: [low, high], slider: self.slider.or(Some([low, high])), ..self }
    }

    /// Marks the number as a whole one.
    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    /// Marks the input as rarely used.
    pub fn advanced(self) -> Self {
        Self { advanced: true, ..self }
    }

    /// Refuses wires that differ between particles.
    pub fn per_step(self) -> Self {
        Self { per_step: true, ..self }
    }

    /// Refuses all wires.
    pub fn fixed(self) -> Self {
        Self { wirable: false, ..self }
    }

    pub(crate) fn unwired(self, what: &'static str) -> Self {
        Self { unwired: Some(what), ..self }
    }

    pub(crate) fn variation(&self) -> Self {
        let default = match self.port_type {
            PortType::Vector => Setting::Vector([0.0; 3]),
            PortType::Color => Setting::Color([0.0; 4]),
            _ => Setting::Number(0.0),
        };
        Self {
            name: format!("{}_variation", self.name),
            help: format!("How far `{}` varies to either side, evenly.", self.name),
            default: Some(default),
            slider: self.slider.map(|[low, high]| [0.0, (high - low) / 2.0]),
            limits: [f64::NEG_INFINITY, f64::INFINITY],
            advanced: true,
            ..self.clone()
        }
    }
}

/// An output of a kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The name that wires use.
    pub name: String,
    /// What it carries.
    pub port_type: PortType,
    /// What it means.
    pub help: String,
}

impl Output {
    /// An output of any type.
    pub fn new(name: &str, port_type: PortType, help: &str) -> Self {
        Self { name: name.into(), port_type, help: help.into() }
    }

    pub(crate) fn particles() -> Self {
        Self::new("particles", PortType::Particles, "The particles, for the next node.")
    }
}
