//! A bounding-volume hierarchy with four children to a node, which are tested at once.

use crate::compact_sort;
use glam::{BVec4A, DVec3, Vec3, Vec4};

/// The most triangles in a leaf.
const LEAF: usize = 2;

#[derive(Clone, Copy)]
pub struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| Self {
            min: all.min.min(point),
            max: all.max.max(point),
        })
    }
}

/// A node, or `count` triangles from `first`.
#[derive(Clone, Copy, Default)]
struct Child {
    first: u32,
    count: u32,
}

#[derive(Clone)]
struct Node {
    /// For each axis, of each child.
    min: [Vec4; 3],
    max: [Vec4; 3],
    children: [Child; 4],
    /// One bit for each child that exists.
    used: u32,
}

#[derive(Default)]
pub struct Bvh {
    nodes: Vec<Node>,
}

impl Bvh {
    /// Reorders the triangles, so that each leaf's stand together.
    pub fn new(triangles: &mut [[Vec3; 3]]) -> Self {
        let mut bvh = Self::default();
        bvh.add(triangles, 0);
        bvh
    }

    /// Halving keeps the depth below 16 for any number of triangles that a mesh may have.
    fn add(&mut self, triangles: &mut [[Vec3; 3]], mut first: usize) -> u32 {
        let index = self.nodes.len();
        let mut node = Node {
            min: [Vec4::ZERO; 3],
            max: [Vec4::ZERO; 3],
            children: Default::default(),
            used: 0,
        };
        self.nodes.push(node.clone());
        for (place, part) in halve(triangles)
            .into_iter()
            .flat_map(halve)
            .enumerate()
            .filter(|(_, part)| !part.is_empty())
        {
            let extent = Aabb::of(part.as_flattened().iter().copied());
            for axis in 0..3 {
                (node.min[axis][place], node.max[axis][place]) =
                    (extent.min[axis], extent.max[axis]);
            }
            node.used |= 1 << place;
            node.children[place] = match part.len() {
                count @ ..=LEAF => Child { first: first as u32, count: count as u32 },
                _ => Child { first: self.add(part, first), count: 0 },
            };
            first += part.len();
        }
        self.nodes[index] = node;
        index as u32
    }

    /// Visits the triangles whose boxes come within `reach` of a path. A visit gives the share of
    /// the path that is still of interest.
    #[inline]
    pub fn along(&self, from: DVec3, path: DVec3, reach: f64, mut visit: impl FnMut(usize) -> f64) {
        // The padding covers the rounding to f32.
        let reach = (reach + 1e-6 * (from.abs() + path.abs()).max_element()) as f32;
        let (from, path) = (from.as_vec3(), path.as_vec3());
        let per_length =
            path.to_array().map(|length| 1.0 / length.abs().max(1e-20).copysign(length));
        self.search(
            |node| {
                let (mut entry, mut exit) = (Vec4::ZERO, Vec4::ONE);
                for axis in 0..3 {
                    let low = (node.min[axis] - (from[axis] + reach)) * per_length[axis];
                    let high = (node.max[axis] - (from[axis] - reach)) * per_length[axis];
                    (entry, exit) = (entry.max(low.min(high)), exit.min(low.max(high)));
                }
                (entry, entry.cmple(exit))
            },
            |triangle| visit(triangle) as f32 + 1e-6,
        );
    }

    /// Visits the triangles whose boxes are near a point. A visit gives the distance that is still
    /// of interest.
    pub fn around(&self, point: DVec3, reach: f64, mut visit: impl FnMut(usize) -> f64) {
        let point = point.as_vec3();
        let widest = Vec4::splat((reach * reach) as f32);
        self.search(
            |node| {
                let gap = |axis: usize| {
                    (node.min[axis] - point[axis]).max(point[axis] - node.max[axis]).max(Vec4::ZERO)
                };
                let square = gap(0) * gap(0) + gap(1) * gap(1) + gap(2) * gap(2);
                (square, square.cmple(widest))
            },
            |triangle| visit(triangle).powi(2) as f32,
        );
    }

    /// `test` ranks a node's children and says which to enter. `visit` gives the highest rank that
    /// is still worth entering.
    #[inline]
    fn search(&self, test: impl Fn(&Node) -> (Vec4, BVec4A), mut visit: impl FnMut(usize) -> f32) {
        let mut stack = [(0u32, 0f32); 64];
        let (mut depth, mut worst) = (self.nodes.len().min(1), f32::INFINITY);
        while depth > 0 {
            depth -= 1;
            let (index, rank) = stack[depth];
            if rank > worst {
                continue;
            }
            let node = &self.nodes[index as usize];
            let (ranks, entered) = test(node);
            let (ranks, mut rest) = (ranks.to_array(), entered.bitmask() & node.used);
            while rest != 0 {
                let place = rest.trailing_zeros() as usize % 4;
                rest &= rest - 1;
                let Child { first, count } = node.children[place];
                if count == 0 {
                    stack[depth] = (first, ranks[place]);
                    depth += 1;
                } else if ranks[place] <= worst {
                    (first..first + count).for_each(|triangle| worst = visit(triangle as usize));
                }
            }
        }
    }
}

/// Splits at the median along the axis on which the triangles' centers spread most.
fn halve(triangles: &mut [[Vec3; 3]]) -> [&mut [[Vec3; 3]]; 2] {
    let center = |[a, b, c]: &[Vec3; 3]| *a + *b + *c;
    if triangles.len() <= LEAF {
        return [triangles, &mut []];
    }
    let spread = Aabb::of(triangles.iter().map(center));
    let (axis, middle) = ((spread.max - spread.min).max_position(), triangles.len() / 2);
    // The order must not depend on the sort's algorithm, so equal centers go by all their bits.
    let bits = |triangle: &[Vec3; 3]| triangle.map(|corner| corner.to_array().map(f32::to_bits));
    let order = |a: &[Vec3; 3], b: &[Vec3; 3]| {
        center(a)[axis].total_cmp(&center(b)[axis]).then_with(|| bits(a).cmp(&bits(b)))
    };
    if middle <= 2 * LEAF {
        compact_sort::by(triangles, order);
    } else {
        triangles.select_nth_unstable_by(middle, order);
    }
    triangles.split_at_mut(middle).into()
}
