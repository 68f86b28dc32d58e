// The functions that each shader replaces with its own. Here they do as if it had nothing.
//
// This folder is the one source of how particles are drawn. It declares no resource and no entry
// point, since those differ between languages: `render/shader` writes them.

// Depth runs from -1 to 1 in clip space, and the rows of pixels from the bottom.
fn ew_is_opengl() -> bool { return false; }
// Cuts out at half alpha.
fn ew_is_opaque() -> bool { return false; }
// Colors come with their alpha multiplied in.
fn ew_is_premultiplied() -> bool { return false; }
// Gives a factor of what is behind.
fn ew_is_multiply() -> bool { return false; }
// Alpha may exceed 1.
fn ew_is_additive() -> bool { return false; }
// Fades in front of the scene's depth.
fn ew_is_soft() -> bool { return false; }
// `ew_scene_depth` can be read.
fn ew_has_depth() -> bool { return false; }
// Counts fragments.
fn ew_is_overdraw() -> bool { return false; }
// The target holds no light above 1, and nothing tone-maps it later.
fn ew_is_mapped() -> bool { return false; }
// It is also blended as sRGB, and not as linear light.
fn ew_is_encoded() -> bool { return false; }
fn ew_is_textured() -> bool { return false; }
// The texture has several frames.
fn ew_is_flipbook() -> bool { return false; }
// The texture's alpha comes from `ew_coverage`.
fn ew_is_cut_out() -> bool { return false; }
// Lights shade the renderer.
fn ew_is_lit() -> bool { return false; }
fn ew_blends_frames() -> bool { return false; }
fn ew_has_motion() -> bool { return false; }
// Lines with widths in pixels, on the finished picture.
fn ew_is_overlay() -> bool { return false; }
fn ew_has_material() -> bool { return false; }
fn ew_has_offset() -> bool { return false; }
fn ew_has_normal_map() -> bool { return false; }
fn ew_is_material_lit() -> bool { return false; }
fn ew_culls_back() -> bool { return false; }
fn ew_culls_front() -> bool { return false; }
// Draws what lies behind, shifted, and none of its own color.
fn ew_is_distortion_pass() -> bool { return false; }
// Draws from the sun, onto its shadow map.
fn ew_is_shadow_pass() -> bool { return false; }
// That map can be read.
fn ew_has_shadows() -> bool { return false; }

// The uniforms. `uniforms.rs` says what lies where.
fn ew_frame(index: i32) -> vec4f { return vec4f(0.0); }
fn ew_batch(index: i32) -> vec4f { return vec4f(0.0); }

// The renderer's texture, with premultiplied alpha.
fn ew_image(uv: vec2f) -> vec4f { return vec4f(1.0); }
fn ew_image_level(uv: vec2f, level: f32) -> vec4f { return vec4f(1.0); }
// In red, a cut-out's alpha, whose mipmaps keep the share that it covers.
fn ew_coverage(uv: vec2f, level: f32) -> vec4f { return vec4f(1.0); }

// Copies of the target. A depth is in red.
fn ew_scene_depth(texel: vec2i) -> vec4f { return vec4f(1.0); }
fn ew_scene_color(texel: vec2i) -> vec4f { return vec4f(0.0); }
// From the sun: the depth of what is opaque. Then the share of light that the rest lets through,
// and in alpha 1 less the depth at which that begins.
fn ew_shadow_depth(texel: vec2i) -> vec4f { return vec4f(1.0); }
fn ew_shadow_cover(texel: vec2i) -> vec4f { return vec4f(1.0); }

// Where the effect is: its position and scale, and its quaternion.
fn ew_effect_origin() -> vec4f { return vec4f(0.0, 0.0, 0.0, 1.0); }
fn ew_effect_turn() -> vec4f { return vec4f(0.0, 0.0, 0.0, 1.0); }

fn ew_material_color(surface: EwSurface) -> vec4f { return surface.color; }
fn ew_material_offset(surface: EwSurface) -> vec3f { return vec3f(0.0); }
fn ew_material_normal(surface: EwSurface) -> vec3f { return vec3f(0.5, 0.5, 1.0); }
fn ew_material_distortion(surface: EwSurface) -> vec2f { return vec2f(0.0); }
