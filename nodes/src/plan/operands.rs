//! Lists the operands of a plan's parts, for the compiler to fill in and validation to check.

use super::*;

/// Whether an operand may differ between particles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Varies {
    No,
    Yes,
}

pub(crate) trait Operands {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)>;
}

fn uniform<'a>(
    operands: impl IntoIterator<Item = &'a mut Operand>,
) -> Vec<(&'a mut Operand, Varies)> {
    operands.into_iter().map(|operand| (operand, Varies::No)).collect()
}

fn varying<'a>(
    operands: impl IntoIterator<Item = &'a mut Operand>,
) -> Vec<(&'a mut Operand, Varies)> {
    operands.into_iter().map(|operand| (operand, Varies::Yes)).collect()
}

impl Operands for Emission {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        match self {
            Self::Never => Vec::new(),
            Self::Steady { rate, per_meter, delay, duration } => {
                uniform([rate, per_meter, delay, duration])
            }
            Self::Bursts { count, variation, delay, spread, interval, repeats, .. } => {
                uniform([count, variation, delay, spread, interval, repeats])
            }
            Self::Events { count, .. } => varying([count]),
        }
    }
}

impl Operands for Motion {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        let always = self.acceleration.iter_mut().chain([&mut self.drag]);
        varying(always.chain(&mut self.max_speed).chain(&mut self.travel))
    }
}

impl Operands for Collider {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        let mut all =
            uniform(self.position.iter_mut().chain(&mut self.rotation).chain([&mut self.scale]));
        if let Shape::Box { half_size, .. } = &mut self.shape {
            all.extend(uniform(half_size));
        }
        all.extend(varying([
            &mut self.restitution,
            &mut self.friction,
            &mut self.particle_radius,
            &mut self.die_after,
        ]));
        all
    }
}

impl Operands for Interaction {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        match self {
            Self::Gravity { strength, softening, accuracy } => {
                uniform([strength, softening, accuracy])
            }
            Self::Repulsion { radius, strength } => uniform([radius, strength]),
            Self::Flock { radius, separation, alignment, cohesion } => {
                uniform([radius, separation, alignment, cohesion])
            }
            Self::Balls { restitution, friction } => uniform([restitution, friction]),
            Self::Springs { stiffness, damping, bending, length, .. } => {
                uniform([stiffness, damping, bending, length])
            }
        }
    }
}

impl Operands for Cause {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        match self {
            Self::Interval { rate, delay, repeats, .. } => {
                let most = repeats.as_mut().map(|repeats| &mut repeats.most);
                varying([rate].into_iter().chain(delay).chain(most))
            }
            Self::Condition { condition, .. } => varying([condition]),
            Self::Birth | Self::Death | Self::Hit(_) => Vec::new(),
        }
    }
}

impl Operands for ParentPose {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        let Self { program: _, position, rotation, scale, tint } = self;
        varying(position.iter_mut().chain(rotation).chain(scale).chain(tint))
    }
}

impl Operands for Renderer {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        let mut all = varying(self.color.iter_mut().chain([&mut self.size]));
        all.extend(uniform([&mut self.softness].into_iter().chain(&mut self.self_shadow)));
        all.extend(varying(self.material.iter_mut().flat_map(|material| &mut material.numbers)));
        all.extend(varying(self.position.iter_mut().flatten()));
        all.extend(match &mut self.form {
            Form::Lines { tail, tail_size, tail_color, .. } => {
                varying(tail.iter_mut().chain(tail_color).chain([tail_size]))
            }
            Form::Sprites { detail: Some(detail), .. } => {
                let SpriteDetail {
                    direction,
                    height,
                    motion,
                    angle,
                    frame,
                    rotation,
                    pivot,
                    is_mirrored,
                } = &mut **detail;
                let optional = rotation
                    .iter_mut()
                    .flatten()
                    .chain(pivot.iter_mut().flatten())
                    .chain(is_mirrored);
                varying(
                    direction
                        .iter_mut()
                        .chain(motion)
                        .chain([height, angle, frame])
                        .chain(optional),
                )
            }
            Form::Meshes { rotation, scale, pivot, .. } => {
                varying(rotation.iter_mut().chain(scale).chain(pivot.iter_mut().flatten()))
            }
            Form::Trails { strip, .. } | Form::Ribbon { strip, .. } => {
                varying(strip.side.iter_mut().flatten())
            }
            Form::Rings(ring) => {
                let Ring { rotation, scale, inner, outer, middle, colors, arc, fades, .. } =
                    &mut **ring;
                let pairs = [inner, outer, arc, fades].into_iter().flatten();
                varying(
                    rotation
                        .iter_mut()
                        .chain(scale)
                        .chain(pairs)
                        .chain([middle])
                        .chain(colors.as_flattened_mut()),
                )
            }
            Form::Glow { intensity, .. } => uniform([intensity]),
            Form::Points | Form::Sprites { .. } => Vec::new(),
        });
        all
    }
}

impl Operands for Light {
    fn operands(&mut self) -> Vec<(&mut Operand, Varies)> {
        match self {
            Self::Ambient { color } => uniform(color),
            Self::Sun { color, direction, .. } => uniform(color.iter_mut().chain(direction)),
            Self::Point { color, position, min_distance, .. } => {
                uniform(color.iter_mut().chain(position).chain([min_distance]))
            }
        }
    }
}
