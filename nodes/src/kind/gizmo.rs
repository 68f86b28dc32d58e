//! The shapes that nodes show in a viewport.

/// A shape, with the names of the inputs that place it. A rotation is in degrees about X, then Y,
/// then Z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is the name of the input that plays that part")]
pub enum Gizmo {
    /// A marker.
    Point { position: &'static str },
    /// A segment.
    Line { start: &'static str, end: &'static str },
    /// A path through points.
    Path { points: &'static str },
    /// A ball.
    Sphere { center: &'static str, radius: &'static str },
    /// A circle.
    Disc { center: &'static str, normal: &'static str, radius: &'static str },
    /// A plane without edges.
    Plane { point: &'static str, normal: &'static str },
    /// A box of these full lengths.
    Box { center: &'static str, size: &'static str, rotation: &'static str },
    /// A rectangle with the X and Z of the size.
    Rectangle { center: &'static str, size: &'static str, rotation: &'static str },
    /// Points about a center.
    Grid { center: &'static str, counts: &'static str, spacing: &'static str },
    /// A mesh.
    Mesh { mesh: &'static str, position: &'static str, rotation: &'static str, scale: &'static str },
    /// A cone of this half-angle, from where the chain's sources put particles.
    Cone { direction: &'static str, angle: &'static str },
    /// An arrow from where the chain's sources put particles.
    Arrow { vector: &'static str },
    /// A line that things turn about.
    Axis { center: &'static str, axis: &'static str },
    /// The part of a circle from its +X through these degrees, right-handed about its normal.
    Sector { center: &'static str, normal: &'static str, radius: &'static str, arc: &'static str },
    /// A turn about a particle's own Y, then X, then Z.
    Turn { angles: &'static str },
    /// A direction from where the chain's sources put particles, or a point, as a choice says.
    Heading { toward: &'static str, direction: &'static str, point: &'static str },
    /// An arc about a particle's +Y, with a radius in multiples of its size.
    Arc { radius: &'static str, start: &'static str, end: &'static str },
    /// The point of a particle's shape that stands at its position, in multiples of its size.
    Pivot { pivot: &'static str },
}
