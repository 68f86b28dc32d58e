//! The contact manifold: the planes that a particle touches at once, and the motion that they
//! allow.

use glam::DVec3;

const MOST_PLANES: usize = 4;
/// Planes that meet at less than about 1 / this many radians stop a particle. Otherwise they would
/// squeeze it out at a speed without bound.
const MOST_LEVERAGE: f64 = 30.0;

/// A constraint on a vector v: normal · v ≥ a bound.
#[derive(Clone, Copy, Default)]
pub struct ContactPlane {
    pub normal: DVec3,
    /// The bound for a velocity, in m/s, and for the path that is left of the step, in meters.
    pub speed: f64,
    pub distance: f64,
}

#[derive(Default)]
pub struct ContactManifold {
    planes: [ContactPlane; MOST_PLANES],
    count: usize,
}

impl ContactManifold {
    #[inline]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// If the manifold is full, the oldest plane is dropped.
    #[inline]
    pub fn add(&mut self, plane: ContactPlane) {
        if self.count == MOST_PLANES {
            self.planes.rotate_left(1);
            self.count -= 1;
        }
        self.planes[self.count] = plane;
        self.count += 1;
    }

    #[inline]
    pub fn set_last_distance(&mut self, distance: f64) {
        self.planes[self.count - 1].distance = distance;
    }

    /// The allowed velocity that is nearest to the wanted one. `None` if the particle is wedged.
    #[inline]
    pub fn velocity(&self, wanted: DVec3) -> Option<DVec3> {
        self.nearest(wanted, |plane| plane.speed)
    }

    /// The same for a path.
    #[inline]
    pub fn path(&self, wanted: DVec3) -> Option<DVec3> {
        self.nearest(wanted, |plane| plane.distance)
    }

    #[inline]
    fn nearest(&self, wanted: DVec3, bound: fn(&ContactPlane) -> f64) -> Option<DVec3> {
        match &self.planes[..self.count] {
            [plane] => {
                Some(wanted + plane.normal * (bound(plane) - plane.normal.dot(wanted)).max(0.0))
            }
            planes => among(planes, wanted, bound),
        }
    }
}

/// Projects a vector onto the intersection of half-spaces, one at a time. If a further plane
/// forbids the best vector so far, the new best one lies on that plane. So the search narrows from
/// space to a plane, to the edge of two, and to the corner of three.
fn among(planes: &[ContactPlane], wanted: DVec3, bound: fn(&ContactPlane) -> f64) -> Option<DVec3> {
    let size = planes.iter().fold(wanted.length(), |size, plane| size.max(bound(plane).abs()));
    let lack = |plane: &ContactPlane, vector: DVec3| bound(plane) - plane.normal.dot(vector);
    let forbids = |plane: &ContactPlane, vector: DVec3| lack(plane, vector) > 1e-12 * size;
    let onto = |plane: &ContactPlane, vector: DVec3, along: DVec3| {
        let slope = plane.normal.dot(along);
        (slope.abs() > 1e-14).then(|| vector + along * (lack(plane, vector) / slope))
    };
    let mut best = wanted;
    for (first, plane) in planes.iter().enumerate() {
        if !forbids(plane, best) {
            continue;
        }
        let on_plane = onto(plane, wanted, plane.normal)?;
        best = on_plane;
        for (second, other) in planes[..first].iter().enumerate() {
            if !forbids(other, best) {
                continue;
            }
            let crease = plane.normal.cross(other.normal);
            best = onto(other, on_plane, crease.cross(plane.normal))?;
            for third in &planes[..second] {
                if forbids(third, best) {
                    best = onto(third, best, crease)?;
                }
            }
        }
    }
    (best.length() <= MOST_LEVERAGE * size).then_some(best)
}
