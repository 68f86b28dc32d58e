//! Real Bevy apps on a software device. `tests/run bevy`, at the top of the repository, runs them.

mod assets;
mod cameras;
mod game;
mod gpu_work;
mod lights;
mod log;
mod picture;
mod pictures;
mod playback;
mod sorting;
