//! Counts the calls that reach the driver, by standing between it and the renderer.
#![expect(unsafe_code, reason = "the driver's functions are C function pointers")]

use super::darkroom::{Darkroom, play};
use super::headless::Headless;
use emberwire_runtime::Instance;
use emberwire_runtime::render::{Line, Stage};
use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::sync::Arc;

thread_local! {
    static DRAWS: Cell<usize> = const { Cell::new(0) };
    static OBJECTS: Cell<usize> = const { Cell::new(0) };
}

/// Makes `counted`, which gives a counting stand-in for each listed function.
macro_rules! stand_ins {
    ($($name:literal: $counter:ident ($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        fn counted(name: &CStr, real: *const c_void) -> *const c_void {
            $(if name == $name {
                thread_local!(static REAL: Cell<*const c_void> = const { Cell::new(std::ptr::null()) });
                extern "system" fn stand_in($($argument: $type),*) $(-> $result)? {
                    type Function = extern "system" fn($($type),*) $(-> $result)?;
                    $counter.set($counter.get() + 1);
                    // SAFETY: this is the signature that OpenGL gives the function of that name.
                    let real = unsafe { std::mem::transmute::<*const c_void, Function>(REAL.get()) };
                    real($($argument),*)
                }
                REAL.set(real);
                return stand_in as *const c_void;
            })*
            real
        }
    };
}

stand_ins! {
    c"glDrawArrays": DRAWS(mode: u32, first: i32, count: i32);
    c"glDrawArraysInstanced": DRAWS(mode: u32, first: i32, count: i32, copies: i32);
    c"glDrawElements": DRAWS(mode: u32, count: i32, kind: u32, offset: usize);
    c"glDrawElementsInstanced": DRAWS(mode: u32, count: i32, kind: u32, offset: usize, copies: i32);
    c"glGenBuffers": OBJECTS(count: i32, names: *mut u32);
    c"glGenTextures": OBJECTS(count: i32, names: *mut u32);
    c"glGenFramebuffers": OBJECTS(count: i32, names: *mut u32);
    c"glGenRenderbuffers": OBJECTS(count: i32, names: *mut u32);
    c"glGenVertexArrays": OBJECTS(count: i32, names: *mut u32);
    c"glGenSamplers": OBJECTS(count: i32, names: *mut u32);
    c"glCreateShader": OBJECTS(kind: u32) -> u32;
    c"glCreateProgram": OBJECTS() -> u32;
}

fn watched_room() -> Darkroom {
    let headless = Headless::new().unwrap();
    let load = |name: &CStr| counted(name, headless.function(name));
    // SAFETY: the context is current, and each stand-in calls the function that it stands for.
    let functions = unsafe { three_d::context::Context::from_loader_function_cstr(load) };
    Darkroom::on(three_d::Context::from_gl_context(Arc::new(functions)).unwrap(), headless)
}

/// The draw calls and the new objects of one frame, without those of three-d's target.
fn count(room: &mut Darkroom, instance: &Instance, whole_picture: bool) -> (usize, usize) {
    let list = room.list(instance);
    let frame = || {
        DRAWS.set(0);
        OBJECTS.set(0);
        match whole_picture {
            true => room.renderer.render(&list, &room.camera, &room.stage),
            false => room.renderer.draw(&list, &room.camera, None),
        }
    };
    room.target.as_color_target(None).write(frame).unwrap();
    (DRAWS.get(), OBJECTS.get())
}

const RENDERERS: [&str; 6] = [
    "point_renderer",
    "line_renderer",
    r#"sprite_renderer "texture": "smoke", "blend": "alpha", "softness": 0.1"#,
    "trail_renderer",
    "ribbon_renderer",
    r#"mesh_renderer "blend": "opaque""#,
];

fn chain(renderer: &str) -> [&str; 4] {
    ["rate_emitter", "random_velocity", r#"sphere_collider "center": 2"#, renderer]
}

#[test]
fn each_renderer_is_one_draw_call() {
    let mut room = watched_room();
    for renderer in RENDERERS {
        assert_eq!(count(&mut room, &play(&chain(renderer), 30), false).0, 1, "{renderer}");
    }
}

#[test]
fn a_steady_frame_makes_no_object() {
    let mut room = watched_room();
    let mut instance = play(&RENDERERS.map(chain).concat(), 10);
    room.stage = Stage::default();
    (room.stage.ground, room.stage.grid) = (true, true);
    room.stage.colliders = instance.colliders().collect();
    room.stage.lines.push(Line::new([0.0; 3], [1.0; 3], [1.0; 4]));
    let (draws, objects) = count(&mut room, &instance, true);
    assert!(objects > 20, "only {objects} objects were seen in the first frame");
    for _ in 0..3 {
        instance.run_steps(20);
        assert_eq!(count(&mut room, &instance, true), (draws, 0));
    }
}
