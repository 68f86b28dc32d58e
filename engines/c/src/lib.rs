//! Emberwire plays particle effects in any game.
//!
//! An effect is a shared asset. A world plays instances of effects. A draw list is what a camera sees
//! of a world: draw it with your own renderer, with our shaders, or with our OpenGL renderer.
//! Y is up, the axes are right-handed, and a unit is a meter. Colors are linear, with straight alpha.
//! Matrices are column by column. Text is UTF-8, and ends with a zero.
//!
//! ERRORS. A function that can fail returns an EwResult, and then ew_error_message says why. A call
//! that fails writes no output. A null pointer, a stale handle, an index out of range and a damaged file
//! are all errors. Any other pointer must be valid for what its type says. A time or a factor is held within
//! its range, and ignored if it is no number.
//!
//! HANDLES. An id is never used again, so a handle of what is gone gives EW_RESULT_STALE_HANDLE. A
//! handle of all zeros names nothing, and may be freed. You own what a function with _new or _load in its
//! name gives you, and every EwBuffer, until you pass it to its _free. They may be freed in any
//! order. Instances belong to their world.
//!
//! POINTERS. The library keeps none that you pass, but for the callback and `user` of
//! ew_world_set_ray_cast. It owns every one that it gives, and each says how long it is valid.
//!
//! STRUCTS. One that begins with `size` may grow at its end in a later version. Set `size` to its sizeof
//! before you pass it in or have it filled. In one that you pass in, zero is every field's default,
//! unless it has an _init function. In an array, the first one's `size` is the stride.
//! The others never change. Enumerations may gain values.
//!
//! THREADS. Any function may be called on any thread. Effects may be used by many at once, and so may
//! a world or a list that is only read. A call that would have to wait for another, or that comes from a
//! callback about the same object, gives EW_RESULT_BUSY. An EwGlRenderer is used and freed only
//! while its context is current. A callback must return: no exception or longjmp may leave it.
#![expect(
    unsafe_op_in_unsafe_fn,
    clippy::missing_safety_doc,
    reason = "every function has the one contract above, and only `pointers` reads or writes through one"
)]

mod error;
mod pointers;
mod registry;

mod buffer;
mod math;
mod version;

mod effect;

mod world;

mod colliders;
mod instance;

mod lights;
mod resources;
mod view;

mod batches;
mod shaders;

mod draw_calls;

mod draw_list;

mod gl;
