//! A busy battle: instances of the twenty game effects that start and end all the time. The
//! benchmarks play it too.

use emberwire_runtime::{Effect, InstanceId, Transform, View, World};

const GRAPHS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/graphs");
const EFFECTS: [&str; 20] = [
    "sword_slash",
    "weapon_trail",
    "hit_impact",
    "muzzle_flash",
    "bullet_impact",
    "blast",
    "ground_slam",
    "laser_beam",
    "pixel_explosion",
    "fireball",
    "lightning",
    "ice_spikes",
    "heal",
    "shield",
    "portal",
    "magic_circle",
    "charge_up",
    "pickup",
    "water_splash",
    "torch",
];
/// An instance is stopped after so many frames, which ends the loops.
const PLAYING_FRAMES: u64 = 150;
/// The side of the square that they stand in, in meters.
const FIELD: f32 = 40.0;

/// A place for one instance after another of one effect.
struct Fighter {
    effect: Effect,
    id: Option<InstanceId>,
    /// The frame in which its instance starts.
    start: u64,
}

pub struct Battle {
    pub world: World,
    fighters: Vec<Fighter>,
    frame: u64,
    random: fastrand::Rng,
}

impl Battle {
    /// All instances have started after three seconds.
    pub fn new(instances: usize) -> Self {
        let effects = EFFECTS.map(|name| Effect::load(format!("{GRAPHS}/{name}.ron")).unwrap());
        let fighter = |effect: &Effect| Fighter { effect: effect.clone(), id: None, start: 0 };
        let fighters = effects.iter().cycle().take(instances).map(fighter).collect();
        let mut battle =
            Self { world: World::new(), fighters, frame: 0, random: fastrand::Rng::with_seed(0) };
        battle.restart();
        battle
    }

    /// In the same world.
    pub fn restart(&mut self) {
        (self.frame, self.random) = (0, fastrand::Rng::with_seed(1));
        for fighter in &mut self.fighters {
            fighter.id.take().into_iter().for_each(|id| _ = self.world.remove(id));
            fighter.start = self.random.u64(..180);
        }
    }

    /// From above the edge of the field, with all of it ahead.
    pub fn view() -> View {
        let mut view = View::new([0.0, 12.0, 35.0], [0.0, -0.32, -0.95]);
        view.compact = true;
        view
    }

    /// One frame at 60 Hz. An instance that has ended starts again somewhere else.
    pub fn advance(&mut self) {
        for fighter in self.fighters.iter_mut().filter(|fighter| fighter.start <= self.frame) {
            match fighter.id.filter(|&id| self.world.get(id).is_some()) {
                Some(id) if self.frame == fighter.start + PLAYING_FRAMES => self.world.release(id),
                Some(_) => {}
                None => {
                    let [x, z] = [(); 2].map(|()| (self.random.f32() - 0.5) * FIELD);
                    let id = self.world.play(&fighter.effect, Transform::at([x, 0.0, z]));
                    self.world.get_mut(id).unwrap().set_seed(self.random.u64(..));
                    (fighter.id, fighter.start) = (Some(id), self.frame);
                }
            }
        }
        self.world.advance(1.0 / 60.0);
        self.frame += 1;
    }
}
