//! The plan as text for people.

use super::operands::Operands;
use super::*;
use std::fmt::{self, Formatter};

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "plan {:?}: seed {}, {} steps per second",
            self.name, self.seed, self.steps_per_second
        )?;
        for parameter in &self.parameters {
            writeln!(f, "parameter {} = {:?}", parameter.name, parameter.default)?;
        }
        let names = Names { attributes: &[] };
        if !self.shared.is_empty() {
            writeln!(f, "\nonce per step")?;
        }
        let mut next = 0;
        for operation in &self.shared {
            let count = operation.function.output_count(&self.curves) as u32;
            writeln!(
                f,
                "    {} = {}",
                names.list((next..next + count).map(Operand::Shared)),
                names.call(operation)
            )?;
            next += count;
        }
        for light in &self.lights {
            writeln!(f, "light: {}", names.part(light))?;
        }
        self.systems.iter().try_for_each(|system| write_system(f, system))
    }
}

fn write_system(f: &mut Formatter<'_>, system: &System) -> fmt::Result {
    let names = Names { attributes: &system.attributes };
    writeln!(f, "\nsystem {} ({:?} space)", system.name, system.space)?;
    writeln!(
        f,
        "  stores {}",
        names.list((0..system.attributes.len() as u32).map(Operand::Attribute))
    )?;
    for constant in &system.constants {
        writeln!(f, "  {} is always {}", constant.name, constant.initial)?;
    }
    if let Emission::Events { program, .. } = &system.emission {
        names.program(f, "per event", program, Operand::Attribute)?;
    }
    writeln!(f, "  emits {}", names.part(&system.emission))?;
    names.program(f, "at birth", &system.birth, Operand::Attribute)?;
    names.program(f, "kept from birth", &system.kept, Operand::Kept)?;
    names.program(f, "in each step", &system.step, Operand::Attribute)?;
    let motion = &system.motion;
    writeln!(
        f,
        "  accelerates by ({}), drag {}",
        names.list(motion.acceleration),
        names.one(motion.drag)
    )?;
    for interaction in &system.interactions {
        writeln!(f, "  interacts by {}", names.part(interaction))?;
    }
    for collider in &system.colliders {
        writeln!(
            f,
            "  meets a {} at ({}): {:?}",
            variant(&collider.shape),
            names.list(collider.position),
            collider.response
        )?;
    }
    names.program(f, "after moving", &system.after, Operand::Attribute)?;
    if let Some(kill) = system.kill {
        writeln!(f, "  dies if {}", names.one(kill))?;
    }
    for event in &system.events {
        writeln!(f, "  fires on {}", names.part(&event.cause))?;
    }
    for renderer in &system.renderers {
        names.program(f, "when drawing", &renderer.look, Operand::Attribute)?;
        let (size, color) = (names.one(renderer.size), names.list(renderer.color));
        writeln!(
            f,
            "  {} draws {} of size {size} and color ({color}), {:?}",
            renderer.name,
            variant(&renderer.form),
            renderer.blend
        )?;
    }
    Ok(())
}

/// The name of an enum's variant, in lower case.
fn variant(value: &impl fmt::Debug) -> String {
    format!("{value:?}")
        .chars()
        .take_while(char::is_ascii_alphabetic)
        .collect::<String>()
        .to_lowercase()
}

struct Names<'a> {
    attributes: &'a [Attribute],
}

impl Names<'_> {
    fn one(&self, operand: Operand) -> String {
        match operand {
            Operand::Constant(number) => (number as f32).to_string(),
            Operand::Shared(index) => format!("s{index}"),
            Operand::Register(index) => format!("r{index}"),
            Operand::Attribute(index) => {
                self.attributes.get(index as usize).map_or("?", |attribute| &attribute.name).into()
            }
            Operand::Kept(index) => format!("k{index}"),
            Operand::Event(index) => format!("event[{index}]"),
            Operand::Span => "span".into(),
        }
    }

    fn list(&self, operands: impl IntoIterator<Item = Operand>) -> String {
        operands.into_iter().map(|operand| self.one(operand)).collect::<Vec<_>>().join(", ")
    }

    fn part(&self, part: &(impl Operands + Clone + fmt::Debug)) -> String {
        format!(
            "{}({})",
            variant(part),
            self.list(part.clone().operands().into_iter().map(|(operand, _)| *operand))
        )
    }

    fn call(&self, operation: &Operation) -> String {
        let inputs = operation.inputs.iter().copied();
        let sign = match operation.function {
            Function::Add => " + ",
            Function::Subtract => " - ",
            Function::Multiply => " * ",
            Function::Divide => " / ",
            Function::Less => " < ",
            Function::Parameter(slot) => return format!("parameter[{slot}]"),
            Function::Curve(curve) => return format!("curve[{curve}]({})", self.list(inputs)),
            function => return format!("{}({})", variant(&function), self.list(inputs)),
        };
        inputs.map(|input| self.one(input)).collect::<Vec<_>>().join(sign)
    }

    fn program(
        &self,
        f: &mut Formatter<'_>,
        title: &str,
        program: &Program,
        target: fn(u32) -> Operand,
    ) -> fmt::Result {
        if !program.is_empty() {
            writeln!(f, "  {title}")?;
        }
        for operation in &program.operations {
            let outputs = operation.outputs.iter().copied().map(Operand::Register);
            writeln!(f, "    {} = {}", self.list(outputs), self.call(operation))?;
        }
        program.stores.iter().try_for_each(|store| {
            writeln!(f, "    {} <- {}", self.one(target(store.to)), self.one(store.from))
        })
    }
}
