//! A collider as it stands and moves in one step, in the effect's space at the step's end.

use super::broad_phase::BoundingVolume;
use super::game_colliders::RayCast;
use super::simple_shape::SimpleShape;
use super::{ColliderForm, ColliderShape, GameColliders};
use crate::geometry::collision_mesh;
use crate::geometry::shapes::{self, Clearance, Contact, Nearest};
use crate::machine::{uniform, uniforms};
use crate::transform::{Pose, unit_or};
use crate::{Mesh, Plan};
use emberwire_nodes::plan::{Collider, LARGEST, Response, Shape};
use glam::{DMat3, DQuat, DVec3};
use std::sync::Arc;

/// A shape with its scale applied, about the origin.
#[derive(Clone)]
pub(super) enum Solid {
    Plane,
    Ball {
        radius: f64,
        inside: bool,
    },
    Disc {
        radius: f64,
    },
    Box {
        half: DVec3,
        inside: bool,
    },
    Mesh {
        mesh: Arc<Mesh>,
        scale: f64,
    },
    /// The game's ray cast. The obstacle's pose takes the world into the effect's space.
    Rays(RayCast),
}

#[derive(Clone)]
pub struct Obstacle {
    /// The index of the system's collider that it stands for.
    pub collider: usize,
    pub response: Response,
    pub volume: BoundingVolume,
    /// `None` for one that particles meet singly.
    pub simple: Option<SimpleShape>,
    /// Its largest coordinate in meters, which decides how thick a skin survives rounding.
    pub extent: f64,
    pub(super) solid: Solid,
    /// Where it is at the step's end, and at its start if it moves.
    pub(super) end: Pose,
    pub(super) start: Option<Pose>,
    pub(super) rotation: DMat3,
    /// Only while the effect turns or grows: the effect's change in this step, and the obstacle's
    /// start without it. Interpolating the two apart keeps an effect's colliders rigid among
    /// themselves.
    in_turning_effect: Option<[Pose; 2]>,
}

/// What places a system's colliders in one step.
pub struct ColliderPlacement<'a> {
    pub plan: &'a Plan,
    /// The shared values at the end of the step before, and at the end of this one.
    pub before: &'a [f64],
    pub after: &'a [f64],
    /// Where the effect was at those moments.
    pub placement_before: &'a Pose,
    pub placement: &'a Pose,
    /// From the effect's space at the step's start to that at its end, for particles that stay behind.
    pub drift: Option<Pose>,
    pub game: &'a GameColliders,
    pub step_seconds: f64,
    /// From the step's end to that of the `advance`.
    pub seconds_left: f64,
}

fn bounded(number: f64) -> f64 {
    number.clamp(-f64::from(LARGEST), LARGEST.into())
}

fn pose_of(collider: &Collider, shared: &[f64]) -> Pose {
    Pose {
        position: uniforms(collider.position, shared).map(bounded).into(),
        rotation: unit_or(DQuat::from_array(uniforms(collider.rotation, shared)), DQuat::IDENTITY),
        scale: bounded(uniform(collider.scale, shared)).max(1e-9),
    }
}

impl ColliderShape {
    /// One of a plan's colliders in the effect's space, unless the game supplies it.
    pub(crate) fn of(
        collider: &Collider,
        plan: &Plan,
        shared: &[f64],
        to_world: &Pose,
    ) -> Option<Self> {
        let (form, inside) = match collider.shape {
            Shape::Plane => (ColliderForm::Plane, false),
            Shape::Sphere { inside } => (ColliderForm::Sphere, inside),
            Shape::Disc => (ColliderForm::Disc, false),
            Shape::Box { half_size, inside } => (
                ColliderForm::Box {
                    half_size: uniforms(half_size, shared).map(|half| bounded(half) as f32),
                },
                inside,
            ),
            Shape::Mesh(mesh) => (ColliderForm::Mesh(plan.meshes[mesh as usize].clone()), false),
            Shape::Game => return None,
        };
        Some(Self {
            inside,
            ..Self::new(form, to_world.after(&pose_of(collider, shared)).to_transform())
        })
    }

    fn solid(&self, scale: f64) -> Option<Solid> {
        Some(match &self.form {
            ColliderForm::Plane => Solid::Plane,
            ColliderForm::Sphere => Solid::Ball { radius: scale, inside: self.inside },
            ColliderForm::Disc => Solid::Disc { radius: scale },
            ColliderForm::Box { half_size } => {
                let half =
                    half_size.map(|half| f64::from(crate::simd::finite_number(half).abs()) * scale);
                Solid::Box { half: half.into(), inside: self.inside }
            }
            ColliderForm::Mesh(mesh) => {
                Solid::Mesh { mesh: collision_mesh(mesh).bounds().map(|_| mesh.clone())?, scale }
            }
        })
    }
}

impl ColliderPlacement<'_> {
    pub fn place(&self, colliders: &[Collider], obstacles: &mut Vec<Obstacle>) {
        obstacles.clear();
        for (index, collider) in colliders.iter().enumerate() {
            let mut add = |solid: Option<Solid>, start: Pose, end: Pose| {
                obstacles.extend(solid.map(|solid| {
                    Obstacle::new(index, collider.response, solid, start, end, self.drift)
                }));
            };
            if let Some(shape) = ColliderShape::of(collider, self.plan, self.after, &Pose::IDENTITY)
            {
                let end = pose_of(collider, self.after);
                add(shape.solid(end.scale), pose_of(collider, self.before), end);
                continue;
            }
            let (world_before, world) = (self.placement_before.inverse(), self.placement.inverse());
            for shape in self.game.shapes.iter().flat_map(|shapes| shapes.iter()) {
                let velocity = DVec3::from(
                    shape.velocity.map(|speed| f64::from(crate::simd::finite_number(speed))),
                );
                let given = Pose::IDENTITY.updated(shape.transform);
                let earlier =
                    |seconds: f64| Pose { position: given.position - velocity * seconds, ..given };
                let end = world.after(&earlier(self.seconds_left));
                add(
                    shape.solid(end.scale),
                    world_before.after(&earlier(self.seconds_left + self.step_seconds)),
                    end,
                );
            }
            add(self.game.ray_cast.clone().map(Solid::Rays), world_before, world);
        }
    }
}

impl Obstacle {
    fn new(
        collider: usize,
        response: Response,
        solid: Solid,
        own_start: Pose,
        end: Pose,
        drift: Option<Pose>,
    ) -> Self {
        let start = drift.map_or(own_start, |drift| drift.after(&own_start));
        let turning = drift.filter(|drift| !drift.is_parallel_to(&Pose::IDENTITY));

        // What stands still in the world comes back from a moving effect's space with rounding.
        let is_still = start.position.abs_diff_eq(end.position, 1e-9) && start.is_parallel_to(&end);
        let start = (!is_still).then_some(start);
        let rotation = DMat3::from_quat(end.rotation);
        let extent = match solid {
            Solid::Plane => rotation.y_axis.abs().dot(end.position.abs()),
            _ => end.position.abs().max_element(),
        };
        let mut obstacle = Self {
            collider,
            response,
            volume: BoundingVolume::Everywhere,
            simple: None,
            extent,
            solid,
            end,
            start,
            rotation,
            in_turning_effect: turning.map(|drift| [drift, own_start]),
        };
        obstacle.volume = BoundingVolume::around(&obstacle);
        obstacle.simple = SimpleShape::of(&obstacle);
        obstacle
    }

    /// For a plane: normal · point, of any of its points.
    pub fn level(&self) -> f64 {
        self.rotation.y_axis.dot(self.end.position)
    }

    pub fn is_moving(&self) -> bool {
        self.start.is_some()
    }

    /// Whether it turns or grows, so that a straight path is a bent one as seen from it.
    #[inline]
    pub(super) fn bends_paths(&self) -> bool {
        self.start.as_ref().is_some_and(|start| !start.is_parallel_to(&self.end))
    }

    fn pose_at(&self, start: &Pose, moment: f64) -> Pose {
        match &self.in_turning_effect {
            Some([drift, start]) => {
                drift.lerp(&Pose::IDENTITY, moment).after(&start.lerp(&self.end, moment))
            }
            None => start.lerp(&self.end, moment),
        }
    }

    /// Where a point that is fixed to the obstacle at a moment of the step is at its end.
    #[inline]
    pub fn carry(&self, point: DVec3, moment: f64) -> DVec3 {
        self.start.as_ref().map_or(point, |start| {
            self.end.point(self.pose_at(start, moment).inverse().point(point))
        })
    }

    /// The reverse of [`carry`](Self::carry).
    #[inline]
    pub fn carry_back(&self, point: DVec3, moment: f64) -> DVec3 {
        self.start.as_ref().map_or(point, |start| {
            self.pose_at(start, moment).point(self.end.inverse().point(point))
        })
    }

    /// The first contact of a path with the obstacle where it ends up.
    #[inline]
    pub(super) fn sweep(&self, from: DVec3, path: DVec3, clearance: Clearance) -> Option<Contact> {
        if matches!(self.solid, Solid::Plane) {
            let normal = self.rotation.y_axis;
            return shapes::sweep_plane(
                normal,
                normal.dot(from - self.end.position),
                path,
                clearance,
            );
        }
        self.sweep_turned(from, path, clearance)
    }

    fn sweep_turned(&self, from: DVec3, path: DVec3, clearance: Clearance) -> Option<Contact> {
        let to_local = self.rotation.transpose();
        let (from, path) = (to_local * (from - self.end.position), to_local * path);
        let contact = match &self.solid {
            Solid::Ball { radius, inside: true } => {
                shapes::sweep_inside_ball(*radius, from, path, clearance)
            }
            Solid::Box { half, inside: true } => {
                shapes::sweep_inside_box(*half, from, path, clearance)
            }
            Solid::Mesh { mesh, scale } => {
                let contact = collision_mesh(mesh).sweep(
                    from / *scale,
                    path / *scale,
                    clearance.scaled(1.0 / scale),
                )?;
                Some(Contact { depth: contact.depth * scale, ..contact })
            }
            Solid::Rays(cast) => self.sweep_ray(cast, from, path, clearance),
            _ => shapes::sweep_convex(from, path, clearance, |point| {
                self.nearest_local(point, clearance.skin, f64::INFINITY)
            }),
        }?;
        Some(Contact { normal: self.rotation * contact.normal, ..contact })
    }

    /// Treats the hit of the game's ray as a plane.
    fn sweep_ray(
        &self,
        cast: &RayCast,
        from: DVec3,
        path: DVec3,
        clearance: Clearance,
    ) -> Option<Contact> {
        let scale = self.end.scale;
        let to = from + path + path.try_normalize()? * (clearance.distance() + clearance.skin);
        let hit = cast((from / scale).as_vec3().into(), (to / scale).as_vec3().into())?;
        let (point, normal) = (
            glam::Vec3::from(hit.position).as_dvec3() * scale,
            glam::Vec3::from(hit.normal).as_dvec3().try_normalize()?,
        );
        let normal = if normal.dot(path) > 0.0 { -normal } else { normal };
        shapes::sweep_plane(normal, normal.dot(from - point), path, clearance)
            .filter(|_| point.is_finite())
    }

    fn nearest_local(&self, point: DVec3, skin: f64, reach: f64) -> Nearest {
        let flipped = |nearest: Nearest, inside: bool| {
            if inside {
                Nearest { distance: -nearest.distance, normal: -nearest.normal }
            } else {
                nearest
            }
        };
        match &self.solid {
            Solid::Plane => Nearest { distance: point.y, normal: DVec3::Y },
            Solid::Ball { radius, inside } => {
                flipped(shapes::nearest_on_ball(*radius, point), *inside)
            }
            Solid::Box { half, inside } => flipped(shapes::nearest_on_box(*half, point), *inside),
            Solid::Disc { radius } => shapes::nearest_on_disc(*radius, point, skin),
            Solid::Mesh { mesh, scale } => {
                let nearest = collision_mesh(mesh).nearest(point / *scale, reach / scale);
                Nearest { distance: nearest.distance * scale, ..nearest }
            }
            Solid::Rays(_) => Nearest::none(reach),
        }
    }
}

/// The nearest surface within `reach` meters, leaving out kill zones.
pub fn nearest_surface(obstacles: &[Obstacle], point: DVec3, reach: f64) -> Nearest {
    obstacles.iter().filter(|obstacle| obstacle.response != Response::Cull).fold(
        Nearest::none(reach),
        |best, obstacle| {
            let local = obstacle.nearest_local(
                obstacle.rotation.transpose() * (point - obstacle.end.position),
                0.0,
                best.distance.max(0.0),
            );
            if local.distance < best.distance {
                Nearest { normal: obstacle.rotation * local.normal, ..local }
            } else {
                best
            }
        },
    )
}
