// What every geometry passes from its vertices to its pixels, and what a material reads of that.

struct EwVaryings {
    projected: vec4f,
    color: vec4f,
    // These two are not interpolated. Each geometry has its own use for them.
    first: vec4f,
    second: vec4f,
    uv: vec4f,
    edge: vec4f,
    // From the eye, along the world's axes.
    place: vec4f,
    outward: vec4f,
    // The same two in the effect's space.
    own_place: vec4f,
    own_outward: vec4f,
}

struct EwPixel {
    varyings: EwVaryings,
    // In the target, with the depth.
    coordinate: vec3f,
    // 1 on the front of a triangle and -1 on its back; 0 for what always faces the eye.
    side: f32,
}

struct EwSurface {
    uv: vec2f,
    color: vec4f,
    position: vec3f,
    normal: vec3f,
    facing: f32,
    screen: vec2f,
    gap: f32,
}

// A color that covers only a share of what it did.
fn ew_faded(color: vec4f, share: f32) -> vec4f {
    return select(vec4f(color.rgb, color.a * share), color * share, ew_is_premultiplied());
}

// Only added light may have an alpha above 1.
fn ew_drawable(color: vec4f) -> vec4f {
    return clamp(color, vec4f(0.0), vec4f(6e4, 6e4, 6e4, select(1.0, 6e4, ew_is_additive())));
}

fn ew_plain_color(color: vec4f, texel: vec4f) -> vec4f {
    return ew_drawable(color) * select(ew_straight(texel), texel, ew_is_premultiplied());
}

fn ew_facing(place: vec3f, outward: vec3f) -> f32 {
    return min(abs(dot(ew_turn_to_view(outward), ew_toward_eye(ew_turn_to_view(place)))), 1.0);
}

// A vertex at a place in view space, with a unit normal along the world's axes. It moves as its
// material says. `projected` is left in view space, for the geometry to project.
fn ew_vertex(in_view: vec3f, outward: vec3f, color: vec4f, uv: vec2f, cell: vec2f) -> EwVaryings {
    let origin = ew_effect_origin();
    let back = ew_effect_turn() * vec4f(-1.0, -1.0, -1.0, 1.0);
    let place = ew_turn_to_world(in_view);
    let own_place = ew_rotate(back, place + (ew_eye() - origin.xyz)) / origin.w;
    let own_outward = ew_rotate(back, outward);
    var offset = vec3f(0.0);
    if ew_has_offset() {
        let projected = ew_project(in_view);
        let screen = 0.5 + vec2f(0.5, -0.5) * projected.xy / projected.w;
        let plain = ew_plain_color(color, ew_texel_in(cell, uv, vec2f(0.0)));
        let surface = EwSurface(uv, plain, own_place, own_outward, ew_facing(place, outward), screen, 1e6);
        offset = ew_bounded(vec4f(ew_material_offset(surface), 0.0), -1e9, 1e9).xyz;
    }
    let moved = ew_rotate(ew_effect_turn(), offset) * origin.w;
    var result: EwVaryings;
    result.projected = vec4f(in_view + ew_turn_to_view(moved), 1.0);
    result.color = color;
    result.uv = vec4f(uv, 1.0, 0.0);
    result.place = vec4f(place + moved, 0.0);
    result.outward = vec4f(outward, 0.0);
    result.own_place = vec4f(own_place + offset, 0.0);
    result.own_outward = vec4f(own_outward, 0.0);
    return result;
}

// Meters from a pixel to the solid scene at a texel.
fn ew_gap(pixel: EwPixel, texel: vec2f) -> f32 {
    if !ew_has_depth() { return 1e6; }
    return min(ew_distance_at(ew_scene_depth(vec2i(texel)).r) - ew_distance_at(pixel.coordinate.z), 1e6);
}

// The same at its own texel. With multisampling, that may belong to a silhouette in front, which is no contact.
fn ew_own_gap(pixel: EwPixel) -> f32 {
    return abs(ew_gap(pixel, pixel.coordinate.xy));
}

// A normal, turned to the side that is seen.
fn ew_seen_normal(pixel: EwPixel, outward: vec4f) -> vec3f {
    return ew_unit(outward.xyz) * select(1.0, -1.0, pixel.side < 0.0);
}

fn ew_lit(pixel: EwPixel, color: vec4f, normal: vec3f) -> vec4f {
    let place = pixel.varyings.place.xyz;
    let lift = ew_seen_normal(pixel, pixel.varyings.outward);
    return vec4f(color.rgb * (ew_ambient_on(normal) + ew_points_on(place, normal) + ew_suns_on(place, normal, lift)), color.a);
}

// The tangents are the directions in which u grows and v falls.
fn ew_mapped_normal(place: vec3f, normal: vec3f, uv: vec2f, mapped: vec3f) -> vec3f {
    let across = dpdx(uv);
    let down = dpdy(uv);
    let handed = sign(across.x * down.y - across.y * down.x);
    let along_u = (dpdx(place) * down.y - dpdy(place) * across.y) * handed;
    let along_v = (dpdy(place) * across.x - dpdx(place) * down.x) * handed;
    let right = ew_unit(along_u - normal * dot(normal, along_u));
    let up = -ew_unit(along_v - normal * dot(normal, along_v));
    let own = 2.0 * mapped - 1.0;
    return ew_unit(right * own.x + up * own.y + normal * own.z);
}

// The color that `ew_sample`'s result is multiplied by.
fn ew_base(pixel: EwPixel, color: vec4f) -> vec4f {
    if ew_has_material() { return vec4f(1.0); }
    if ew_is_lit() { return ew_lit(pixel, color, ew_seen_normal(pixel, pixel.varyings.outward)); }
    return color;
}

// The texel, or what a material makes of it, with premultiplied alpha. In the pass that distorts, its
// red and green are the shift.
fn ew_sample(pixel: EwPixel, uv: vec2f, color: vec4f, texel: vec4f) -> vec4f {
    if !ew_has_material() { return texel; }
    let varyings = pixel.varyings;
    var normal = ew_seen_normal(pixel, varyings.outward);
    let is_lit_last = ew_is_material_lit() || (ew_is_lit() && ew_has_normal_map());
    var plain = ew_plain_color(color, texel);
    if ew_is_lit() && !is_lit_last { plain = ew_lit(pixel, plain, normal); }
    var screen = (pixel.coordinate.xy - ew_corner()) / ew_pixels();
    if ew_is_opengl() { screen.y = 1.0 - screen.y; }
    let surface = EwSurface(uv, plain, varyings.own_place.xyz, ew_seen_normal(pixel, varyings.own_outward),
        ew_facing(varyings.place.xyz, normal), screen, ew_own_gap(pixel));

    var result = ew_drawable(ew_bounded(ew_material_color(surface), 0.0, 6e4));
    if ew_is_distortion_pass() {
        return ew_bounded(vec4f(ew_material_distortion(surface), 0.0, 1.0), -100.0, 100.0) * result.a;
    }
    if is_lit_last {
        if ew_has_normal_map() {
            let mapped = ew_bounded(vec4f(ew_material_normal(surface), 0.0), -1e3, 1e3).xyz;
            normal = ew_mapped_normal(varyings.place.xyz, normal, uv, mapped);
        }
        result = ew_lit(pixel, result, normal);
    }
    return select(vec4f(result.rgb * result.a, result.a), result, ew_is_premultiplied());
}
