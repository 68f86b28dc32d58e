//! The inputs and outputs of nodes: their types, and what a written value means to each.

mod declaration;
mod keys;
mod setting;

pub use declaration::{Input, Output, PortType};
pub use keys::{Curve, CurveKey, Gradient, GradientKey, Interpolation};
pub use setting::{Setting, SettingError};
