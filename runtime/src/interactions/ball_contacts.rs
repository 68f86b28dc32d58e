//! Collisions between particles, as balls that do not spin.

use super::apart;
use super::grid::{self, Grid, MOST_CANDIDATES, Point};
use super::solver::{Pair, SolverBody, State};
use glam::Vec3;

/// Balls are paired if they pass within this multiple of their radii, since a push from a third
/// may yet bring them together.
const MARGIN: f32 = 1.25;
/// The most pairs that one search adds for a ball. Twelve equal balls fit round another.
const MOST_PAIRS: usize = 16;
/// Meters per second. Balls that overlap, as at birth, are left parting no faster than this.
const PARTING_SPEED: f32 = 0.5;
/// The most that one substep moves two balls apart, as a share of their radii.
const HARDEST_PUSH: f32 = 0.1;

#[derive(Clone, Copy, Default)]
pub(super) struct BallMaterial {
    pub restitution: f32,
    pub friction: f32,
}

/// The pairs of balls that may touch in this step.
#[derive(Default)]
pub(super) struct Contacts {
    material: BallMaterial,
    pairs: Vec<Pair>,
    excess_pushes: Vec<ExcessPush>,
    grid: Grid,
    spare: Vec<SolverBody>,
    /// One for each body.
    paths: Vec<Path>,
    reaches: Vec<f32>,
}

/// A separation that gave two balls more than [`PARTING_SPEED`]. Unless a load presses them
/// together again within the substep, the excess is taken back.
struct ExcessPush {
    pair: Pair,
    normal: Vec3,
    /// The parting speed that it added.
    speed: f32,
}

/// A ball's swept path through the step.
#[derive(Clone, Copy)]
struct Path {
    middle: Vec3,
    /// From the middle to the end.
    half: Vec3,
    radius: f32,
    /// The radius of a sphere round the whole way.
    reach: f32,
}

impl Path {
    fn of(body: &SolverBody, seconds: f32) -> Self {
        let (half, radius) = (body.travel() * (seconds / 2.0), body.radius * MARGIN);
        Self {
            middle: body.position + half,
            half,
            radius,
            reach: radius + half.length_squared().sqrt(),
        }
    }

    #[inline(always)]
    fn meets(&self, other: &Self) -> bool {
        let (offset, half) = (other.middle - self.middle, other.half - self.half);
        let reach = self.reach + other.reach;
        offset.length_squared() < reach * reach && {
            let when = (-offset.dot(half) / half.length_squared().max(1e-30)).clamp(-1.0, 1.0);
            let radius = self.radius + other.radius;
            (offset + half * when).length_squared() < radius * radius
        }
    }
}

impl Contacts {
    pub fn clear(&mut self) {
        self.pairs.clear();
    }

    /// Finds the pairs, and reorders the bodies so that neighbors lie together in memory.
    ///
    /// One grid cannot serve a boulder and its pebbles, or a bullet and a heap. So the smaller
    /// paths get a grid of their own, the larger ones look into it, and then those take their turn.
    pub fn find(&mut self, material: BallMaterial, bodies: &mut Vec<SolverBody>, seconds: f32) {
        self.material = material;
        self.pairs.reserve(bodies.len() * MOST_PAIRS);
        self.excess_pushes.reserve(bodies.len() * MOST_PAIRS);
        self.trace(bodies, seconds);
        let mut level = self.next_level(0.0);
        self.fill_grid(bodies, level.unwrap_or(1.0), |_| true);
        self.spare.clear();
        self.spare.extend(self.grid.entries.iter().map(|entry| bodies[entry.index as usize]));
        std::mem::swap(bodies, &mut self.spare);
        self.trace(bodies, seconds);

        let mut done = 0.0;
        while let Some(largest) = level {
            self.fill_grid(bodies, largest, |reach| done < reach && reach <= largest);
            self.pair_within_grid();
            self.pair_larger_than(largest);
            done = largest;
            level = self.next_level(done);
        }
        self.pairs.iter().for_each(|pair| pair.wake(bodies));
    }

    fn trace(&mut self, bodies: &[SolverBody], seconds: f32) {
        self.paths.clear();
        self.paths.extend(bodies.iter().map(|body| Path::of(body, seconds)));
    }

    /// The largest reach of the next grid, which takes at least half of the paths above `done`.
    fn next_level(&mut self, done: f32) -> Option<f32> {
        self.reaches.clear();
        self.reaches.extend(self.paths.iter().map(|path| path.reach).filter(|&reach| reach > done));
        let middle = self.reaches.len().checked_sub(1)? / 2;
        let (_, &mut median, larger) = self.reaches.select_nth_unstable_by(middle, f32::total_cmp);
        Some(larger.iter().copied().filter(|&reach| reach <= 1.5 * median).fold(median, f32::max))
    }

    fn fill_grid(&mut self, bodies: &[SolverBody], largest: f32, takes: impl Fn(f32) -> bool) {
        let paths = self.paths.iter().enumerate().filter(|(_, path)| takes(path.reach));
        let points =
            paths.map(|(index, path)| Point { id: bodies[index].id, index, position: path.middle });
        // How far the balls of a pile overlap depends on the order of the pairs, so the pile rests only
        // if that order does. Rounding up to four significant bits keeps the cells as they are.
        self.grid.fill(f32::from_bits((2.0 * largest).min(1e30).to_bits() | 0xf_ffff), points);
    }

    fn pair_within_grid(&mut self) {
        let Self { grid, paths, pairs, .. } = self;
        let mut cursor = grid.cursor(0);
        for (place, entry) in grid.entries.iter().enumerate() {
            let (a, full) = (entry.index as usize, pairs.len() + MOST_PAIRS);
            // The first four runs hold only earlier entries.
            let later =
                cursor.around(place)[4..].iter().map(|run| run.start.max(place + 1)..run.end);
            grid::sample(later, MOST_CANDIDATES / 2, place, |other| {
                let b = grid.entries[other].index as usize;
                if pairs.len() < full && paths[a].meets(&paths[b]) {
                    pairs.push(Pair::new(a, b));
                }
            });
        }
    }

    fn pair_larger_than(&mut self, largest: f32) {
        let Self { grid, paths, pairs, .. } = self;
        let larger = paths.iter().enumerate().filter(|(_, path)| path.reach > largest);
        // A few large balls may each touch every small one. Many large ones share that budget.
        let share = (grid.entries.len() / larger.clone().count().max(1)).max(1);
        for (a, path) in larger {
            let full = pairs.len() + MOST_PAIRS * share;
            let runs = grid
                .within(path.middle - (path.reach + largest), path.middle + (path.reach + largest));
            grid::sample(runs, MOST_CANDIDATES * share, a, |other| {
                let b = grid.entries[other].index as usize;
                if pairs.len() < full && path.meets(&paths[b]) {
                    pairs.push(Pair::new(a, b));
                }
            });
        }
    }

    /// Bounces the balls that have met in the substep just moved, from the moment that they met.
    pub fn bounce(&self, bodies: &mut [SolverBody], substep: f32) {
        let BallMaterial { restitution, friction } = self.material;
        for pair in &self.pairs {
            let Some([a, b]) = pair.of(bodies) else { continue };
            let travel = b.travel() - a.travel();
            // An approach slower than what forces add in two steps is a resting contact, not a
            // bounce.
            let resting = 4.0 * a.kick.length_squared().max(b.kick.length_squared());
            let start = b.position - a.position - travel * substep;
            let Some(when) = meeting(start, travel, a.radius + b.radius, substep, resting) else {
                continue;
            };
            let normal = (start + travel * when).normalize_or_zero();
            let (relative, mobility) = (b.velocity - a.velocity, a.inverse_mass + b.inverse_mass);
            let approach = -relative.dot(normal);
            if approach <= resting.sqrt() || mobility == 0.0 {
                continue;
            }
            let blow = approach * (1.0 + restitution);
            let impulse =
                (normal * blow - limited(relative + normal * approach, friction * blow)) / mobility;
            for (change, ball) in [(-impulse * a.inverse_mass, a), (impulse * b.inverse_mass, b)] {
                ball.velocity += change;
                ball.position += change * (substep - when);
                ball.state = State::Moved;
            }
        }
    }

    /// Moves overlapping balls apart, with Coulomb friction.
    pub fn separate(&mut self, bodies: &mut [SolverBody], substep: f32) {
        let rate = 1.0 / substep;
        for pair in &self.pairs {
            let Some([a, b]) = pair.of(bodies) else { continue };
            let (offset, radius) = (b.position - a.position, a.radius + b.radius);
            let mobility = a.inverse_mass + b.inverse_mass;
            if offset.length_squared() >= radius * radius || mobility == 0.0 {
                continue;
            }
            let (normal, distance) = apart(offset, [a.id, b.id]);
            let relative = b.velocity - a.velocity;
            let parting = relative.dot(normal);
            let push = (radius - distance).min(HARDEST_PUSH * radius);
            let slip =
                limited((relative - normal * parting) * substep, self.material.friction * push);
            let amount = (normal * push - slip) * (1.0 / mobility);
            a.correct(-amount, rate);
            b.correct(amount, rate);
            a.load = a.load.max(b.load).max(a.kick.length_squared()).max(b.kick.length_squared());
            b.load = a.load;
            if parting + push * rate > PARTING_SPEED {
                self.excess_pushes.push(ExcessPush { pair: *pair, normal, speed: push * rate });
            }
        }
    }

    /// Removes what is left of the excess speed that separating gave.
    pub fn damp_pushes(&mut self, bodies: &mut [SolverBody]) {
        for ExcessPush { pair, normal, speed } in self.excess_pushes.drain(..) {
            let Some([a, b]) = pair.of(bodies) else { continue };
            let excess =
                ((b.velocity - a.velocity).dot(normal) - PARTING_SPEED).max(0.0).min(speed);
            let impulse = normal * (excess / (a.inverse_mass + b.inverse_mass));
            a.velocity += impulse * a.inverse_mass;
            b.velocity -= impulse * b.inverse_mass;
        }
    }
}

/// When within some seconds a point that closes in on the origin first comes within `radius` of
/// it. One whose squared speed is at most `resting` does not count.
#[inline(always)]
fn meeting(start: Vec3, velocity: Vec3, radius: f32, seconds: f32, resting: f32) -> Option<f32> {
    let (closing, gap) = (-start.dot(velocity), start.length_squared() - radius * radius);
    let speed_squared = velocity.length_squared();
    let discriminant = closing * closing - speed_squared * gap;
    let root = discriminant.abs().sqrt();
    // One branch that is seldom taken, in place of four that cannot be predicted.
    let margin = closing
        .min(discriminant)
        .min(speed_squared - resting)
        .min(seconds * (closing + root) - gap);
    (margin > 0.0).then(|| gap.max(0.0) / (closing + root))
}

#[inline(always)]
fn limited(vector: Vec3, length: f32) -> Vec3 {
    let squared = vector.length_squared();
    if squared > length * length { vector * (length / squared.sqrt()) } else { vector }
}
