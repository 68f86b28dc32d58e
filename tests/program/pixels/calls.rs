//! Counts the calls that reach the driver, by standing between it and the renderer.
#![expect(unsafe_code, reason = "the driver's functions are C function pointers")]

use super::headless::Headless;
use super::offscreen::{Offscreen, play};
use super::sketch::with_shipped;
use emberwire_runtime::Instance;
use emberwire_runtime::render::{Line, Stage};
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::ffi::{CStr, c_void};
use std::sync::Arc;

thread_local! {
    static DRAWS: Cell<usize> = const { Cell::new(0) };
    static OBJECTS: Cell<usize> = const { Cell::new(0) };
    static PROGRAMS: Cell<usize> = const { Cell::new(0) };
    static COPIES: Cell<usize> = const { Cell::new(0) };
    /// Each buffer with each target that it has been bound to, and the bytes that each holds.
    static BINDINGS: RefCell<HashSet<(u32, u32)>> = RefCell::default();
    static BOUND: Cell<u32> = const { Cell::new(0) };
    static BYTES: RefCell<HashMap<u32, isize>> = RefCell::default();
}

fn add_one(counter: &'static std::thread::LocalKey<Cell<usize>>) {
    counter.set(counter.get() + 1);
}

fn note_binding(buffer: u32, target: u32) {
    BOUND.set(buffer);
    BINDINGS.with_borrow_mut(|bindings| bindings.extend((buffer != 0).then_some((buffer, target))));
}

/// Makes `counted`, which gives a stand-in that takes note of each listed function.
macro_rules! stand_ins {
    ($($name:literal ($($argument:ident: $type:ty),*) $(-> $result:ty)? => $note:expr;)*) => {
        fn counted(name: &CStr, real: *const c_void) -> *const c_void {
            $(if name == $name {
                thread_local!(static REAL: Cell<*const c_void> = const { Cell::new(std::ptr::null()) });
                extern "system" fn stand_in($($argument: $type),*) $(-> $result)? {
                    type Function = extern "system" fn($($type),*) $(-> $result)?;
                    $note;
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
    c"glDrawArrays"(mode: u32, first: i32, count: i32) => add_one(&DRAWS);
    c"glDrawArraysInstanced"(mode: u32, first: i32, count: i32, copies: i32) => add_one(&DRAWS);
    c"glDrawElements"(mode: u32, count: i32, kind: u32, offset: usize) => add_one(&DRAWS);
    c"glDrawElementsInstanced"(mode: u32, count: i32, kind: u32, offset: usize, copies: i32) => add_one(&DRAWS);
    c"glGenBuffers"(count: i32, names: *mut u32) => add_one(&OBJECTS);
    c"glGenTextures"(count: i32, names: *mut u32) => add_one(&OBJECTS);
    c"glGenFramebuffers"(count: i32, names: *mut u32) => add_one(&OBJECTS);
    c"glGenRenderbuffers"(count: i32, names: *mut u32) => add_one(&OBJECTS);
    c"glGenVertexArrays"(count: i32, names: *mut u32) => add_one(&OBJECTS);
    c"glGenSamplers"(count: i32, names: *mut u32) => add_one(&OBJECTS);
    c"glCreateShader"(kind: u32) -> u32 => add_one(&OBJECTS);
    c"glCreateProgram"() -> u32 => add_one(&OBJECTS);
    c"glLinkProgram"(program: u32) => add_one(&PROGRAMS);
    c"glBlitFramebuffer"(a: i32, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, mask: u32, filter: u32)
        => add_one(&COPIES);
    c"glBindBuffer"(target: u32, buffer: u32) => note_binding(buffer, target);
    c"glBufferData"(target: u32, size: isize, data: usize, usage: u32)
        => BYTES.with_borrow_mut(|bytes| bytes.insert(BOUND.get(), size));
}

fn watched_room() -> Offscreen {
    let headless = Headless::new().unwrap();
    let load = |name: &CStr| counted(name, headless.function(name));
    // SAFETY: the context is current, and each stand-in calls the function that it stands for.
    let functions = unsafe { three_d::context::Context::from_loader_function_cstr(load) };
    Offscreen::on(three_d::Context::from_gl_context(Arc::new(functions)).unwrap(), headless)
}

/// The draw calls and the new objects of one frame, without those of three-d's target.
fn count(screen: &mut Offscreen, instance: &Instance, whole_picture: bool) -> (usize, usize) {
    let list = screen.list(instance);
    let frame = || {
        DRAWS.set(0);
        OBJECTS.set(0);
        match whole_picture {
            true => screen.renderer.render(&list, &screen.camera, &screen.stage),
            false => screen.renderer.draw(&list, &screen.camera, None),
        }
    };
    screen.target.as_color_target(None).write(frame).unwrap();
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
    let mut screen = watched_room();
    for renderer in RENDERERS {
        assert_eq!(count(&mut screen, &play(&chain(renderer), 30), false).0, 1, "{renderer}");
    }
}

#[test]
fn a_steady_frame_makes_no_object() {
    let mut screen = watched_room();
    let mut instance = play(&RENDERERS.map(chain).concat(), 10);
    screen.stage = Stage::default();
    (screen.stage.ground, screen.stage.grid) = (true, true);
    screen.stage.colliders = instance.colliders().collect();
    screen.stage.lines.push(Line::new([0.0; 3], [1.0; 3], [1.0; 4]));
    let (draws, objects) = count(&mut screen, &instance, true);
    assert!(objects > 20, "only {objects} objects were seen in the first frame");
    for _ in 0..3 {
        instance.run_steps(20);
        assert_eq!(count(&mut screen, &instance, true), (draws, 0));
    }
}

/// WebGL's rule.
#[test]
fn a_buffer_keeps_to_one_target() {
    count(&mut watched_room(), &play(&RENDERERS.map(chain).concat(), 10), true);
    let bindings = BINDINGS.take();
    let buffers: HashSet<u32> = bindings.iter().map(|(buffer, _)| *buffer).collect();
    assert!(buffers.len() >= 5 && buffers.len() == bindings.len(), "{bindings:?}");
}

#[test]
fn the_buffers_of_a_large_effect_are_freed_after_it() {
    let (mut screen, held) =
        (watched_room(), || BYTES.with_borrow(|it| it.values().sum::<isize>()));
    let large = [r#"burst_emitter "count": 5000"#, r#"size "size": 0.001"#, "random_velocity"];
    count(&mut screen, &play(&[&large[..], &["trail_renderer"]].concat(), 10), false);
    assert!(held() > 1_000_000);
    let small = play(&[super::offscreen::ONE, "point_renderer"], 1);
    (0..2).for_each(|_| _ = count(&mut screen, &small, false));
    assert_eq!(held(), 32);
}

fn dissolving(edge: f32, layer: i32) -> String {
    format!(
        "burn{layer} = group file: dissolve.ron, edge: {edge}; paint{layer} = material color: @burn{layer}, distortion: 0.01
        burst_emitter; sprite_renderer layer: {layer}, material: @paint{layer}; point_renderer layer: {layer}, material: @paint{layer};"
    )
}

#[test]
fn a_prepared_effect_and_one_with_other_numbers_compile_no_program() {
    let mut screen = watched_room();
    let [first, second] = [0.1, 0.2]
        .map(|edge| with_shipped(&format!("sun_light; {}", dissolving(edge, 0))).play(0.1));
    count(&mut screen, &with_shipped("sun_light").play(0.1), true);
    PROGRAMS.set(0);
    screen.renderer.prepare(first.effect()).unwrap();
    assert!(PROGRAMS.replace(0) >= 4);
    for instance in [first, second] {
        count(&mut screen, &instance, true);
        assert_eq!(PROGRAMS.get(), 0);
    }
}

#[test]
fn the_scene_is_copied_once_for_each_layer_that_distorts() {
    let mut screen = watched_room();
    let mut copies = |nodes: &str| {
        COPIES.set(0);
        count(
            &mut screen,
            &with_shipped(&format!("burst_emitter lifetime: 9; sprite_renderer layer: 5; {nodes}"))
                .play(0.1),
            false,
        );
        COPIES.get()
    };
    let (one, two) = (dissolving(0.1, 0), dissolving(0.1, 0) + &dissolving(0.1, 1));
    let not_yet = one.replace("burst_emitter", "burst_emitter delay: 1");
    assert_eq!([copies(""), copies(&one), copies(&two), copies(&not_yet)], [0, 1, 2, 0]);
}
