//! The surfaces that a particle touches at one point, and the motion that they leave it.

use glam::DVec3;

const MOST_WALLS: usize = 4;
/// Walls that close in at a narrower angle than about 1 in this many crush, and do not squirt.
const MOST_LEVERAGE: f64 = 30.0;

/// A vector is allowed if its part along the normal is at least a bound.
#[derive(Clone, Copy, Default)]
pub struct Wall {
    pub normal: DVec3,
    /// The bounds for a velocity, and for the path that is left of the step.
    pub speed: f64,
    pub way: f64,
}

#[derive(Default)]
pub struct Corner {
    walls: [Wall; MOST_WALLS],
    count: usize,
}

impl Corner {
    #[inline]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// The oldest wall makes room.
    #[inline]
    pub fn add(&mut self, wall: Wall) {
        if self.count == MOST_WALLS {
            self.walls.rotate_left(1);
            self.count -= 1;
        }
        self.walls[self.count] = wall;
        self.count += 1;
    }

    #[inline]
    pub fn set_last_way(&mut self, way: f64) {
        self.walls[self.count - 1].way = way;
    }

    /// The allowed velocity that is nearest to the wanted one, unless the walls crush.
    #[inline]
    pub fn velocity(&self, wanted: DVec3) -> Option<DVec3> {
        self.nearest(wanted, |wall| wall.speed)
    }

    /// The same for a path.
    #[inline]
    pub fn path(&self, wanted: DVec3) -> Option<DVec3> {
        self.nearest(wanted, |wall| wall.way)
    }

    #[inline]
    fn nearest(&self, wanted: DVec3, bound: fn(&Wall) -> f64) -> Option<DVec3> {
        match &self.walls[..self.count] {
            [wall] => Some(wanted + wall.normal * (bound(wall) - wall.normal.dot(wanted)).max(0.0)),
            walls => among(walls, wanted, bound),
        }
    }
}

/// If a further wall forbids the best vector so far, the new best one lies on that wall. So the
/// search narrows from space to a wall, to a crease of two, and to a corner of three.
fn among(walls: &[Wall], wanted: DVec3, bound: fn(&Wall) -> f64) -> Option<DVec3> {
    let size = walls.iter().fold(wanted.length(), |size, wall| size.max(bound(wall).abs()));
    let lack = |wall: &Wall, vector: DVec3| bound(wall) - wall.normal.dot(vector);
    let forbids = |wall: &Wall, vector: DVec3| lack(wall, vector) > 1e-12 * size;
    let onto = |wall: &Wall, vector: DVec3, along: DVec3| {
        let slope = wall.normal.dot(along);
        (slope.abs() > 1e-14).then(|| vector + along * (lack(wall, vector) / slope))
    };
    let mut best = wanted;
    for (first, wall) in walls.iter().enumerate() {
        if !forbids(wall, best) {
            continue;
        }
        let on_wall = onto(wall, wanted, wall.normal)?;
        best = on_wall;
        for (second, other) in walls[..first].iter().enumerate() {
            if !forbids(other, best) {
                continue;
            }
            let crease = wall.normal.cross(other.normal);
            best = onto(other, on_wall, crease.cross(wall.normal))?;
            for third in &walls[..second] {
                if forbids(third, best) {
                    best = onto(third, best, crease)?;
                }
            }
        }
    }
    (best.length() <= MOST_LEVERAGE * size).then_some(best)
}
