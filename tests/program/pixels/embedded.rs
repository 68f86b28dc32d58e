//! The renderer on OpenGL ES 3, whose shaders have low precision unless they ask for more.
#![expect(unsafe_code, reason = "EGL is a C API")]

use super::offscreen::{ONE, Offscreen};
use glutin::api::egl::{device::Device, display::Display};
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::prelude::*;

fn embedded_room() -> Offscreen {
    let device = Device::query_devices().unwrap().last().unwrap();
    let template = ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty());
    let api = ContextApi::Gles(Some(Version::new(3, 0)));
    let attributes = ContextAttributesBuilder::new().with_context_api(api).build(None);
    // SAFETY: no native display or window is passed, and the functions are the current context's.
    let (current, functions) = unsafe {
        let display = Display::with_device(&device, None).unwrap();
        let config = display.find_configs(template.build()).unwrap().next().unwrap();
        let context = display.create_context(&config, &attributes).unwrap();
        let current = context.make_current_surfaceless().unwrap();
        let load = |name: &std::ffi::CStr| display.get_proc_address(name);
        (current, three_d::context::Context::from_loader_function_cstr(load))
    };
    Offscreen::on(three_d::Context::from_gl_context(functions.into()).unwrap(), current)
}

#[test]
fn every_renderer_and_a_thin_soft_edge_look_as_on_the_desktop() {
    let (large, cloud) = (r#"size "size": 6"#, r#"burst_emitter "count": 30, "lifetime": 9"#);
    let wall = r#"sprite_renderer "texture": "square", "blend": "opaque", "facing": "fixed", "normal": (1, 0, 9)"#;
    let soft = r#"sprite_renderer "texture": "square", "softness": 0.2"#;
    let mut scenes = vec![vec![ONE, large, wall, ONE, large, soft]];
    for renderer in [
        "point_renderer",
        "line_renderer",
        r#"sprite_renderer "texture": "smoke", "blend": "opaque""#,
        "ribbon_renderer",
        "mesh_renderer",
    ] {
        let spread = r#"sphere_source "radius": 3"#;
        scenes.push(vec![cloud, spread, "random_velocity", r#"size "size": 1"#, renderer]);
    }
    let pictures = |mut screen: Offscreen| Vec::from_iter(scenes.iter().map(|it| screen.show(it)));
    let (desktop, embedded) = (pictures(Offscreen::new()), pictures(embedded_room()));
    for ((desktop, embedded), scene) in desktop.iter().zip(&embedded).zip(&scenes) {
        let pairs = desktop.0.iter().zip(&embedded.0);
        let unlike = pairs.filter(|(one, other)| !one.abs_diff_eq(**other, 0.02)).count();
        assert!(desktop.total() > 0.1 && unlike < 20, "{unlike} pixels differ in {scene:?}");
    }
}
