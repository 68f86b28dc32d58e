//! Each node against a closed form, a distribution or a brute-force version.

mod birth;
mod emitters;
mod forces;
mod influence;
mod look;
mod math;
mod noise;
mod registry;
mod shading;
mod sources;
mod values;
mod velocities;
