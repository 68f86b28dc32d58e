//! The plan as text for people.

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
            writeln!(f, "{}", names.light(light))?;
        }
        self.systems.iter().try_for_each(|system| write_system(f, self, system))
    }
}

fn write_system(f: &mut Formatter<'_>, plan: &Plan, system: &System) -> fmt::Result {
    let names = Names { attributes: &system.attributes };
    let space = system.frame().map_or(format!("{:?}", system.space), |_| "Parent".into());
    writeln!(f, "\nsystem {} ({space} space)", system.name)?;
    let facts = [
        (system.is_scenery, "is scenery"),
        (system.frame().is_some_and(|frame| frame.rotates), "turns with its parent"),
        (system.frame().is_some_and(|frame| frame.scales), "scales with its parent"),
        (system.parent.is_some_and(|link| link.dies_with_parent), "dies with its parent"),
    ];
    facts.iter().filter(|(holds, _)| *holds).try_for_each(|(_, fact)| writeln!(f, "  {fact}"))?;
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
    writeln!(f, "  emits {}", names.emission(plan, &system.emission))?;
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
    for (what, operand) in
        [("holds its speed below", motion.max_speed), ("scales its travel by", motion.travel)]
    {
        operand
            .into_iter()
            .try_for_each(|operand| writeln!(f, "  {what} {}", names.one(operand)))?;
    }
    for interaction in &system.interactions {
        writeln!(f, "  interacts by {}", names.interaction(interaction))?;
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
        writeln!(f, "  fires {}", names.cause(event.cause))?;
        if let Some(pose) = &event.pose {
            names.program(f, "for its children", &pose.program, Operand::Attribute)?;
            let [position, scale, tint] =
                [pose.position, pose.scale, pose.tint].map(|part| names.list(part));
            let rotation = names.list(pose.rotation);
            writeln!(
                f,
                "  passes on the position ({position}), rotation ({rotation}), scale ({scale}) and tint ({tint})"
            )?;
        }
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
        renderer.material.iter().try_for_each(|material| write_material(f, &names, material))?;
    }
    Ok(())
}

fn write_material(f: &mut Formatter<'_>, names: &Names<'_>, material: &Material) -> fmt::Result {
    let one = |value: &MaterialValue| match *value {
        MaterialValue::Constant(number) => names.one(Operand::Constant(number)),
        MaterialValue::Shared(index) => names.one(Operand::Shared(index)),
        MaterialValue::Number(index) => {
            material.numbers.get(index as usize).map_or("?".into(), |&number| names.one(number))
        }
        MaterialValue::Surface(value) => format!("surface.{value:?}").to_lowercase(),
        MaterialValue::Result(index) => format!("m{index}"),
    };
    let list = |values: &[MaterialValue]| Vec::from_iter(values.iter().map(one)).join(", ");
    if !material.numbers.is_empty() {
        writeln!(f, "  each particle carries {}", names.list(material.numbers.iter().copied()))?;
    }
    writeln!(f, "  in its material")?;
    let mut next = 0;
    for MaterialOperation(function, inputs) in &material.operations {
        let results = next..next + function.output_count(&[]) as u32;
        next = results.end;
        let results = list(&Vec::from_iter(results.map(MaterialValue::Result)));
        writeln!(f, "    {results} = {}", call(*function, inputs.iter().map(one)))?;
    }
    let MaterialOutputs { color, offset, normal, distortion, .. } = &material.outputs;
    writeln!(f, "    color <- {}", list(color))?;
    offset.iter().try_for_each(|offset| writeln!(f, "    offset <- {}", list(offset)))?;
    normal.iter().try_for_each(|normal| writeln!(f, "    normal <- {}", list(normal)))?;
    distortion.iter().try_for_each(|shift| writeln!(f, "    distortion <- {}", list(shift)))
}

fn call(function: Function, inputs: impl Iterator<Item = String>) -> String {
    let inputs = Vec::from_iter(inputs);
    match function {
        Function::Add => inputs.join(" + "),
        Function::Subtract => inputs.join(" - "),
        Function::Multiply => inputs.join(" * "),
        Function::Divide => inputs.join(" / "),
        Function::Less => inputs.join(" < "),
        Function::Parameter(slot) => format!("parameter[{slot}]"),
        Function::SharedHash(_) => format!("hash({})", inputs.join(", ")),
        Function::Curve(curve) => format!("curve[{curve}]({})", inputs.join(", ")),
        _ => format!("{}({})", variant(&function), inputs.join(", ")),
    }
}

/// The name of an enum's variant, in lower case.
fn variant(value: &impl fmt::Debug) -> String {
    format!("{value:?}")
        .chars()
        .take_while(char::is_ascii_alphabetic)
        .collect::<String>()
        .to_lowercase()
}

fn event_number(slot: usize) -> String {
    use event_slot::*;
    let part = |name: &str, first: usize, letters: &str| {
        format!("event.{name}.{}", &letters[slot - first..][..1])
    };
    match slot {
        POSITION..VELOCITY => part("position", POSITION, "xyz"),
        VELOCITY..NORMAL => part("velocity", VELOCITY, "xyz"),
        NORMAL..COLOR => part("normal", NORMAL, "xyz"),
        COLOR..AGE => part("color", COLOR, "rgba"),
        AGE => "event.age".into(),
        ID => "event.id".into(),
        COMMON.. => format!("event.carried[{}]", slot - COMMON),
    }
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
            Operand::Event(slot) => event_number(slot as usize),
            Operand::Span => "span".into(),
            Operand::Spawn(value) => format!("spawn.{}", variant(&value)),
        }
    }

    fn list(&self, operands: impl IntoIterator<Item = Operand>) -> String {
        operands.into_iter().map(|operand| self.one(operand)).collect::<Vec<_>>().join(", ")
    }

    /// Those that are always 0 are left out.
    fn named(&self, operands: &[(&str, Operand)]) -> String {
        let set = operands.iter().filter(|(_, operand)| *operand != Operand::ZERO);
        set.map(|&(name, operand)| format!(", {name} {}", self.one(operand))).collect()
    }

    fn light(&self, light: &Light) -> String {
        match *light {
            Light::Ambient { color } => format!("ambient light of color ({})", self.list(color)),
            Light::Sun { color, direction, .. } => {
                format!("sun of color ({}) along ({})", self.list(color), self.list(direction))
            }
            Light::Point { color, position, .. } => {
                format!("point light of color ({}) at ({})", self.list(color), self.list(position))
            }
        }
    }

    fn emission(&self, plan: &Plan, emission: &Emission) -> String {
        match *emission {
            Emission::Never => "nothing".into(),
            Emission::Steady { rate, per_meter, delay, duration } => {
                let rest = [("per meter", per_meter), ("delay", delay), ("duration", duration)];
                format!("{} per second{}", self.one(rate), self.named(&rest))
            }
            Emission::Bursts { count, variation, delay, spread, interval, repeats, .. } => {
                let rest = [
                    ("variation", variation),
                    ("delay", delay),
                    ("spread", spread),
                    ("interval", interval),
                    ("repeats", repeats),
                ];
                format!("a burst of {}{}", self.one(count), self.named(&rest))
            }
            Emission::Events { source, count, .. } => {
                let source = match source {
                    EventSource::System { system, .. } => {
                        plan.systems.get(system as usize).map(|system| &system.name)
                    }
                    EventSource::Game(trigger) => plan.triggers.get(trigger as usize),
                };
                format!(
                    "{} for each event from {}",
                    self.one(count),
                    source.map_or("?", |name| name)
                )
            }
        }
    }

    fn interaction(&self, interaction: &Interaction) -> String {
        let operands: &[_] = match *interaction {
            Interaction::Gravity { strength, softening, accuracy } => {
                &[("strength", strength), ("softening", softening), ("accuracy", accuracy)]
            }
            Interaction::Repulsion { radius, strength } => {
                &[("radius", radius), ("strength", strength)]
            }
            Interaction::Flock { radius, separation, alignment, cohesion } => &[
                ("radius", radius),
                ("separation", separation),
                ("alignment", alignment),
                ("cohesion", cohesion),
            ],
            Interaction::Balls { restitution, friction } => {
                &[("restitution", restitution), ("friction", friction)]
            }
            Interaction::Springs { stiffness, damping, bending, length, .. } => &[
                ("stiffness", stiffness),
                ("damping", damping),
                ("bending", bending),
                ("length", length),
            ],
        };
        variant(interaction) + &self.named(operands)
    }

    fn cause(&self, cause: Cause) -> String {
        match cause {
            Cause::Birth => "at birth".into(),
            Cause::Death => "at death".into(),
            Cause::Hit(collider) => format!("on hitting its collider {}", u64::from(collider) + 1),
            Cause::Interval { rate, delay, repeats, .. } => {
                let most = repeats.map(|repeats| repeats.most).unwrap_or_default();
                let rest = [("delay", delay.unwrap_or_default()), ("repeats", most)];
                format!("{} times per second{}", self.one(rate), self.named(&rest))
            }
            Cause::Condition { condition, .. } => {
                format!("when {} becomes true", self.one(condition))
            }
        }
    }

    fn call(&self, operation: &Operation) -> String {
        call(operation.function, operation.inputs.iter().map(|&input| self.one(input)))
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
