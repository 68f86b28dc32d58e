//! Checks all that the runtime relies on, so that stepping and drawing cannot fail.

mod material;
mod media;
mod scope;

use super::*;
use crate::limits;
use scope::{Phase, Scope};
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
            let is_height = |height: f32| height > 0.0 && height.is_finite();
            require(camera.orthographic.is_none_or(is_height), "the camera shows nothing")?;
        }
        self.validate_media()?;
        self.samplers.iter().try_for_each(|sampler| self.validate_texture(sampler.texture))?;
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
        let programs = self.systems.iter().flat_map(System::programs);
        let renderers = self.systems.iter().flat_map(|system| &system.renderers);
        let materials = renderers.flat_map(|renderer| &renderer.material);
        self.shared.len()
            + programs.map(|program| program.operations.len() + program.stores.len()).sum::<usize>()
            + materials.map(|material| material.operations.len()).sum::<usize>()
    }

    fn validate_shared(&self) -> Result<Scope<'_>, PlanError> {
        let mut scope = Scope {
            plan: self,
            shared: 0,
            attributes: 0,
            kept: 0,
            event_slots: 0,
            span: false,
            spawn: false,
            registers: Vec::new(),
        };
        let parameter_slots: usize =
            self.parameters.iter().map(|parameter| parameter.default.len()).sum();
        for operation in &self.shared {
            let allowed = match operation.function {
                Function::Parameter(slot) => (slot as usize) < parameter_slots,
                Function::Id(_) | Function::Random(_) | Function::StepRandom(_) => false,
                Function::Hash(_) | Function::NearestSurface | Function::Light => false,
                function => operation.outputs.is_empty() && !function.reads_frame(),
            };
            require(allowed, "an operation cannot be shared")?;
            scope.shared += scope.inputs(operation)?;
        }
        Ok(scope)
    }

    /// The number of slots that the events of a source have, if one of the first `systems` or the
    /// game fires them.
    fn event_slots(&self, source: EventSource, systems: usize) -> Result<usize, PlanError> {
        let slots = match source {
            EventSource::System { system, event } => self.systems[..systems]
                .get(system as usize)
                .and_then(|system| system.events.get(event as usize))
                .map(|event| event.first_carried() + event.carried.len()),
            EventSource::Game(trigger) => {
                self.triggers.get(trigger as usize).map(|_| event_slot::COMMON)
            }
        };
        slots.ok_or_else(|| PlanError::Invalid("an event does not exist".into()))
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
        self.validate_parent(system)?;
        let born = Scope { event_slots, spawn: true, ..uniform.clone() }.program(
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
                Cause::Interval { due, repeats, .. } => {
                    alive.is_own_row(due)
                        && repeats.is_none_or(|repeats| alive.is_own_row(repeats.fired))
                }
                Cause::Condition { was, .. } => alive.is_own_row(was),
            };
            if let Some(pose) = &event.pose {
                alive.clone().program(&pose.program, Phase::Look, 0)?.part(&**pose)?;
            }
            require(exists, "an event's cause does not exist")?;
        }
        system.renderers.iter().try_for_each(|renderer| self.validate_renderer(renderer, &alive))
    }

    /// The system's source of events is known to exist.
    fn validate_parent(&self, system: &System) -> Checked {
        let Some(link) = system.parent else { return Ok(()) };
        let is_stored = system.attributes.iter().any(|one| one.name == attribute_name::PARENT);
        let is_sound = system.parent_event().is_some_and(|(parent, event)| {
            let parent = &self.systems[parent];
            link.frame.is_none()
                || (parent.space == system.space && parent.events[event].pose.is_some())
        });
        require(is_stored && is_sound, "its parent does not exist")?;
        at_most(self.parent_depth(system), limits::PARENT_DEPTH, "parents within parents")?;
        let meets_game = system.colliders.iter().any(|collider| collider.shape == Shape::Game);
        require(!(meets_game && link.frame.is_some()), "the game's colliders are not in its frame")
    }

    /// How many frames a system's particles lie within, or 1 more than the limit. Its parents are
    /// known to exist.
    pub(crate) fn parent_depth(&self, system: &System) -> usize {
        let parent = |system: &&System| {
            system.frame().and(system.parent_event()).map(|(parent, _)| &self.systems[parent])
        };
        std::iter::successors(Some(system), parent).take(limits::PARENT_DEPTH + 2).count() - 1
    }

    fn validate_texture(&self, texture: TextureSource) -> Checked {
        let is_missing = matches!(texture, TextureSource::Embedded(index) if index as usize >= self.textures.len());
        require(!is_missing, "a texture does not exist")
    }

    fn validate_renderer(&self, renderer: &Renderer, alive: &Scope<'_>) -> Checked {
        alive.clone().program(&renderer.look, Phase::Look, 0)?.part(renderer)?;
        renderer.texture.iter().try_for_each(|&texture| self.validate_texture(texture))?;
        renderer.material.iter().try_for_each(|material| alive.material(material))?;
        let channels = |curve: u32| Function::Curve(curve).output_count(&self.curves);
        let is_strip = |strip: Strip| {
            (0.0..=LARGEST).contains(&strip.tile_length)
                && (1..=limits::STRIP_SMOOTHING).contains(&strip.smooth)
        };
        let sound = match renderer.form {
            Form::Points | Form::Lines { .. } => true,
            Form::Sprites { flipbook: Flipbook { columns, rows, frames, .. }, .. } => {
                [columns, rows].iter().all(|side| (1..=limits::TEXTURE_SIDE).contains(side))
                    && frames.is_none_or(|frames| (1..=columns * rows).contains(&frames))
            }
            Form::Trails { seconds, points, width, tint, strip, .. } => {
                is_strip(strip)
                    && seconds > 0.0
                    && seconds <= LARGEST
                    && (2..=limits::TRAIL_POINTS).contains(&points)
                    && channels(width) == 1
                    && channels(tint) == 4
            }
            Form::Ribbon { columns, strip, tiles, .. } => {
                columns != Some(0)
                    && is_strip(strip)
                    && tiles.is_none_or(|row| alive.is_own_row(row) && strip.tile_length > 0.0)
            }
            Form::Rings(ref ring) => (1..=limits::RING_SEGMENTS).contains(&ring.segments),
            Form::Meshes { mesh, .. } => (mesh as usize) < self.meshes.len(),
            Form::Glow { count, .. } => (1..=limits::GLOW_LIGHTS).contains(&count),
        };
        require(sound, "a renderer's settings are out of range")
    }
}
