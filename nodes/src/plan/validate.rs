//! Checks all that the runtime relies on, so that stepping and drawing cannot fail.

use super::operands::{Operands, Varies};
use super::*;
use crate::limits;
use std::collections::HashSet;

type Checked = Result<(), PlanError>;

fn require(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(PlanError::Invalid(fault.into())) }
}

fn at_most(count: usize, limit: usize, what: &'static str) -> Checked {
    if count <= limit { Ok(()) } else { Err(PlanError::Limit { what, limit }) }
}

fn all_differ<'a>(mut names: impl Iterator<Item = &'a String>) -> bool {
    let mut seen = HashSet::new();
    names.all(|name| seen.insert(name))
}

fn are_colors(colors: &[[f32; 4]]) -> bool {
    colors.iter().all(|&[red, green, blue, alpha]| {
        let is_light = |light| (0.0..=limits::BRIGHTEST).contains(&light);
        is_light(red) && is_light(green) && is_light(blue) && (0.0..=1.0).contains(&alpha)
    })
}

/// Which program an operation stands in.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Count,
    Birth,
    Kept,
    Step,
    After,
    Look,
}

/// What operands can refer to.
#[derive(Clone)]
struct Scope<'a> {
    plan: &'a Plan,
    shared: usize,
    attributes: usize,
    kept: usize,
    event_slots: usize,
    span: bool,
    /// Which registers have been written.
    registers: Vec<bool>,
}

impl Plan {
    /// Finds the first thing that would keep the plan from playing.
    #[doc(hidden)]
    pub fn validate(&self) -> Checked {
        require((1..=PLAN_VERSION).contains(&self.plan_version), "its version does not exist")?;
        require(self.steps_per_second > 0, "it has no steps per second")?;
        at_most(
            self.steps_per_second as usize,
            limits::STEPS_PER_SECOND as usize,
            "steps per second",
        )?;
        let parts = |system: &System| {
            1 + system.renderers.len()
                + system.colliders.len()
                + system.events.len()
                + system.interactions.len()
        };
        let parts =
            self.systems.iter().map(parts).sum::<usize>() + self.lights.len() + self.reports.len();
        at_most(parts + self.triggers.len() + self.parameters.len(), 2 * limits::NODES, "parts")?;
        at_most(self.operation_count(), limits::OPERATIONS, "operations")?;
        let capacity = self
            .systems
            .iter()
            .fold(0usize, |sum, system| sum.saturating_add(system.capacity as usize));
        at_most(capacity, limits::PARTICLES, "particles of capacity")?;
        require(
            all_differ(self.systems.iter().map(|system| &system.name)),
            "two systems share a name",
        )?;
        require(
            all_differ(self.parameters.iter().map(|parameter| &parameter.name)),
            "two parameters share a name",
        )?;
        require(all_differ(self.triggers.iter()), "two of the game's events share a name")?;
        for Parameter { default, min, max, .. } in &self.parameters {
            let finite = default.iter().chain([min, max]).all(|number| number.is_finite());
            require(
                finite && matches!(default.len(), 1 | 3 | 4),
                "a parameter is not a number, a vector or a color",
            )?;
        }
        if let Some(camera) = &self.camera {
            require(
                camera.eye().iter().chain([&camera.fov]).all(|number| number.is_finite()),
                "the camera is not finite",
            )?;
        }
        self.validate_media()?;
        let scope = self.validate_shared()?;
        for light in &self.lights {
            scope.part(light)?;
        }
        for report in &self.reports {
            self.event_slots(report.source, self.systems.len())?;
        }
        for (index, system) in self.systems.iter().enumerate() {
            self.validate_system(index, &scope).map_err(|error| match error {
                PlanError::Invalid(fault) => {
                    PlanError::Invalid(format!("in system {:?}, {fault}", system.name))
                }
                other => other,
            })?;
        }
        require(self.plan_version >= self.required_version(), "it holds more than its version can")
    }

    fn operation_count(&self) -> usize {
        let in_system = |system: &System| {
            let count = match &system.emission {
                Emission::Events { program, .. } => Some(program),
                _ => None,
            };
            let looks = system.renderers.iter().map(|renderer| &renderer.look);
            let programs = [&system.birth, &system.kept, &system.step, &system.after]
                .into_iter()
                .chain(count)
                .chain(looks);
            programs.map(|program| program.operations.len() + program.stores.len()).sum::<usize>()
        };
        self.shared.len() + self.systems.iter().map(in_system).sum::<usize>()
    }

    fn validate_media(&self) -> Checked {
        for curve in &self.curves {
            at_most(curve.pieces.len(), 4 * limits::KEYS, "pieces in a curve")?;
            require(
                (1..=4).contains(&curve.channels()),
                "a curve has no channels, or more than four",
            )?;
            let starts = || curve.pieces.iter().map(|piece| piece.start).chain([curve.end]);
            require(
                starts().all(f32::is_finite) && starts().is_sorted(),
                "a curve's pieces are out of order",
            )?;
            let is_whole = |piece: &Piece| {
                piece.cubics.len() == curve.channels()
                    && piece.cubics.as_flattened().iter().all(|factor| factor.is_finite())
            };
            require(curve.pieces.iter().all(is_whole), "a curve has a broken piece")?;
        }
        let mut bytes = 0;
        for mesh in &self.meshes {
            at_most(mesh.triangles.len(), limits::TRIANGLES, "triangles in a mesh")?;
            bytes += mesh.byte_count();
            // A mesh that the runtime has prepared was checked then.
            if mesh.derived.0.get().is_some() {
                continue;
            }
            let vertices = mesh.positions.len();
            require(!mesh.triangles.is_empty(), "a mesh has no triangles")?;
            require(
                mesh.normals.len() == vertices
                    && mesh.uvs.len() == vertices
                    && [0, vertices].contains(&mesh.colors.len()),
                "a mesh's lists differ in length",
            )?;
            require(
                mesh.triangles.as_flattened().iter().all(|&index| (index as usize) < vertices),
                "a triangle's corner does not exist",
            )?;
            let numbers = [
                mesh.positions.as_flattened(),
                mesh.normals.as_flattened(),
                mesh.uvs.as_flattened(),
            ];
            require(
                numbers.into_iter().flatten().all(|number| number.abs() <= LARGEST),
                "a mesh is not finite",
            )?;
            require(are_colors(&mesh.colors), "a mesh's colors are out of range")?;
        }
        for texture in &self.textures {
            at_most(
                texture.width.max(texture.height) as usize,
                limits::TEXTURE_SIDE as usize,
                "pixels along a texture's side",
            )?;
            let pixels = (texture.width * texture.height) as usize;
            at_most(pixels, limits::TEXTURE_PIXELS, "pixels in a texture")?;
            require(
                pixels > 0
                    && pixels == texture.pixels.len()
                    && [0, pixels].contains(&texture.hdr_pixels.len()),
                "a texture's pixels do not match its size",
            )?;
            require(are_colors(&texture.hdr_pixels), "a texture's HDR pixels are out of range")?;
            bytes += texture.byte_count();
        }
        at_most(bytes, limits::MEDIA_BYTES, "bytes of textures and meshes")
    }

    fn validate_shared(&self) -> Result<Scope<'_>, PlanError> {
        let mut scope = Scope {
            plan: self,
            shared: 0,
            attributes: 0,
            kept: 0,
            event_slots: 0,
            span: false,
            registers: Vec::new(),
        };
        let parameter_slots: usize =
            self.parameters.iter().map(|parameter| parameter.default.len()).sum();
        for operation in &self.shared {
            let allowed = match operation.function {
                Function::Parameter(slot) => (slot as usize) < parameter_slots,
                Function::Id(_) | Function::Random(_) | Function::StepRandom(_) => false,
                Function::Hash(_) | Function::NearestSurface | Function::Light => false,
                _ => operation.outputs.is_empty(),
            };
            require(allowed, "an operation cannot be shared")?;
            scope.shared += scope.inputs(operation)?;
        }
        Ok(scope)
    }

    /// The number of slots that the events of a source have, if one of the first `systems` or the
    /// game fires them.
    fn event_slots(&self, source: EventSource, systems: usize) -> Result<usize, PlanError> {
        let carried = match source {
            EventSource::System { system, event } => self.systems[..systems]
                .get(system as usize)
                .and_then(|system| system.events.get(event as usize))
                .map(|event| event.carried.len()),
            EventSource::Game(trigger) => self.triggers.get(trigger as usize).map(|_| 0),
        };
        carried
            .map(|carried| event_slot::CARRIED + carried)
            .ok_or_else(|| PlanError::Invalid("an event does not exist".into()))
    }

    fn validate_system(&self, index: usize, uniform: &Scope<'_>) -> Checked {
        let system = &self.systems[index];
        let attributes = system.attributes.len();
        at_most(attributes + system.constants.len(), limits::ATTRIBUTES, "attributes")?;
        at_most(system.kept.stores.len(), limits::ATTRIBUTES, "kept values")?;
        let all = || system.attributes.iter().chain(&system.constants);
        let core =
            system.attributes.iter().take(CORE_ATTRIBUTES.len()).map(|attribute| &attribute.name);
        require(core.eq(CORE_ATTRIBUTES.iter()), "a core attribute is missing")?;
        require(all_differ(all().map(|attribute| &attribute.name)), "two attributes share a name")?;
        require(
            all().all(|attribute| attribute.initial.abs() <= LARGEST),
            "an attribute is not finite",
        )?;

        let mut event_slots = 0;
        if let Emission::Events { source, program, .. } = &system.emission {
            event_slots = self.event_slots(*source, index)?;
            Scope { event_slots, ..uniform.clone() }
                .program(program, Phase::Count, 0)?
                .part(&system.emission)?;
        } else {
            uniform.part(&system.emission)?;
        }
        let born = Scope { event_slots, ..uniform.clone() }.program(
            &system.birth,
            Phase::Birth,
            attributes,
        )?;
        system.discard.iter().try_for_each(|&operand| born.operand(operand))?;
        let kept = system.kept.stores.len();
        require(
            system.kept.stores.iter().map(|store| store.to as usize).eq(0..kept),
            "the kept values are out of order",
        )?;
        Scope { shared: 0, ..uniform.clone() }.program(&system.kept, Phase::Kept, kept)?;

        let alive = Scope { attributes, kept, ..uniform.clone() };
        let stepped =
            Scope { span: true, ..alive.clone() }.program(&system.step, Phase::Step, attributes)?;
        stepped.part(&system.motion)?;
        for collider in &system.colliders {
            stepped.part(collider)?;
            if let Shape::Mesh(mesh) = collider.shape {
                require((mesh as usize) < self.meshes.len(), "a collider's mesh does not exist")?;
            }
        }
        for interaction in &system.interactions {
            uniform.part(interaction)?;
            require(
                !matches!(interaction, Interaction::Springs { columns: Some(0), .. }),
                "a grid has no columns",
            )?;
        }
        let moved = alive.clone().program(&system.after, Phase::After, 0)?;
        system.kill.iter().try_for_each(|&operand| moved.operand(operand))?;
        for event in &system.events {
            moved.part(&event.cause)?;
            at_most(event.carried.len(), limits::ATTRIBUTES, "attributes")?;
            event.carried.iter().try_for_each(|&operand| {
                Scope { attributes, shared: 0, ..uniform.clone() }.operand(operand)
            })?;
            let exists = match event.cause {
                Cause::Birth | Cause::Death => true,
                Cause::Hit(collider) => (collider as usize) < system.colliders.len(),
                Cause::Interval { due: row, .. } | Cause::Condition { was: row, .. } => {
                    (CORE_ATTRIBUTES.len()..attributes).contains(&(row as usize))
                }
            };
            require(exists, "an event's cause does not exist")?;
        }
        system.renderers.iter().try_for_each(|renderer| self.validate_renderer(renderer, &alive))
    }

    fn validate_renderer(&self, renderer: &Renderer, alive: &Scope<'_>) -> Checked {
        alive.clone().program(&renderer.look, Phase::Look, 0)?.part(renderer)?;
        if let Some(TextureSource::Embedded(texture)) = renderer.texture {
            require((texture as usize) < self.textures.len(), "a texture does not exist")?;
        }
        let channels = |curve: u32| Function::Curve(curve).output_count(&self.curves);
        let sound = match renderer.form {
            Form::Points | Form::Lines { .. } => true,
            Form::Sprites { flipbook, .. } => [flipbook.columns, flipbook.rows]
                .iter()
                .all(|side| (1..=limits::TEXTURE_SIDE).contains(side)),
            Form::Trails { seconds, points, width, tint } => {
                seconds > 0.0
                    && seconds <= LARGEST
                    && (2..=limits::TRAIL_POINTS).contains(&points)
                    && channels(width) == 1
                    && channels(tint) == 4
            }
            Form::Ribbon { columns } => columns != Some(0),
            Form::Meshes { mesh, .. } => (mesh as usize) < self.meshes.len(),
            Form::Glow { count, .. } => (1..=limits::GLOW_LIGHTS).contains(&count),
        };
        require(sound, "a renderer's settings are out of range")
    }
}

impl Scope<'_> {
    fn operand(&self, operand: Operand) -> Checked {
        let exists = match operand {
            Operand::Constant(number) => number.abs() <= 1e30,
            Operand::Shared(index) => (index as usize) < self.shared,
            Operand::Register(index) => self.registers.get(index as usize) == Some(&true),
            Operand::Attribute(index) => (index as usize) < self.attributes,
            Operand::Kept(index) => (index as usize) < self.kept,
            Operand::Event(index) => (index as usize) < self.event_slots,
            Operand::Span => self.span,
        };
        if exists { Ok(()) } else { Err(PlanError::Invalid(format!("{operand:?} cannot be read"))) }
    }

    fn part(&self, part: &(impl Operands + Clone)) -> Checked {
        part.clone().operands().into_iter().try_for_each(|(operand, varies)| {
            require(
                varies == Varies::Yes || operand.is_uniform(),
                "a value must be the same for all particles",
            )?;
            self.operand(*operand)
        })
    }

    /// Checks an operation's inputs, and gives the number of its results.
    fn inputs(&self, operation: &Operation) -> Result<usize, PlanError> {
        require(
            operation.inputs.len() == operation.function.input_count(),
            "an operation has the wrong number of inputs",
        )?;
        operation.inputs.iter().try_for_each(|&input| self.operand(input))?;
        if let Function::MeshPoint(mesh) = operation.function {
            require((mesh as usize) < self.plan.meshes.len(), "a mesh does not exist")?;
        }
        let results = operation.function.output_count(&self.plan.curves);
        require(results > 0, "a curve does not exist")?;
        Ok(results)
    }

    /// The scope after a program that may store to `targets` places.
    fn program(
        mut self,
        program: &Program,
        phase: Phase,
        targets: usize,
    ) -> Result<Self, PlanError> {
        at_most(program.register_count(), limits::REGISTERS, "registers")?;
        self.registers = vec![false; program.register_count()];
        for operation in &program.operations {
            let allowed = match operation.function {
                Function::Time | Function::Parameter(_) | Function::Placement => false,
                Function::SharedHash(_) => false,
                Function::NearestSurface => phase == Phase::Step,
                Function::Light => phase == Phase::Look,
                Function::StepRandom(_) => phase != Phase::Kept,
                _ => true,
            };
            require(allowed, "an operation stands in the wrong program")?;
            require(
                self.inputs(operation)? == operation.outputs.len(),
                "an operation has the wrong number of results",
            )?;
            for &output in &operation.outputs {
                require(
                    !operation.inputs.contains(&Operand::Register(output)),
                    "an operation overwrites its input",
                )?;
                self.registers[output as usize] = true;
            }
        }
        for store in &program.stores {
            require((store.to as usize) < targets, "a store goes nowhere")?;
            self.operand(store.from)?;
        }
        Ok(self)
    }
}
