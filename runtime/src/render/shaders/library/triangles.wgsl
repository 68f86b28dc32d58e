// Meshes, sheets, rings and strips.
//
// `uv` has (s - 0.5) * w, t and w, where t runs along a strip and s across it, and w is the width of a
// strip or the radius of a ring, and otherwise 1. `edge` has the pixels from a strip's middle, those
// from there to its edge, and how much it covers. `first` has the `side` of the triangles' fronts.

// Takes u and v to s and t, and back.
fn ew_along_v(uv: vec2f) -> vec2f {
    return select(uv, uv.yx, ew_batch(3).y != 0.0);
}

fn ew_mesh_vertex(
    place: vec3f, normal: vec3f, uv: vec2f, tint: vec4f, center: vec4f, color: vec4f, turn: vec4f, scale: vec4f, index: u32,
) -> EwVaryings {
    let in_view = ew_to_view(center.xyz) + ew_turn_to_view(ew_rotate(turn, place * scale.xyz));
    // The cofactors of the scale keep a normal upright on a stretched mesh.
    let shape = ew_unit(scale.xyz);
    let mirror = select(1.0, -1.0, shape.x * shape.y * shape.z < 0.0);
    let outward = ew_unit(ew_rotate(turn, normal * shape.yzx * shape.zxy)) * mirror;
    var result = ew_vertex(in_view, outward, ew_faded(color * vec4f(tint.rgb, 1.0), tint.a), uv, vec2f(0.0));
    result.projected = ew_project(result.projected.xyz);
    result.first = vec4f(mirror);
    result.uv = vec4f(uv.x - 0.5, uv.y, 1.0, 0.0);
    result.edge = vec4f(0.0, 1.0, 1.0, 0.0);
    return result;
}

fn ew_oriented_triangle_vertex(
    place: vec3f, unused: vec3f, uv: vec2f, color: vec4f, from_middle: vec4f, width: f32, normal: vec3f, index: u32,
) -> EwVaryings {
    let st = ew_along_v(uv);
    let span = select(1.0, width, width > 0.0);
    var weighted = vec4f((st.x - 0.5) * span, st.y, span, 0.0);
    var side = ew_turn_to_view(from_middle.xyz);
    let middle = ew_to_view(place) - side;
    let pixel = ew_pixel_at(middle);
    let faces_eye = any(from_middle.xyz != vec3f(0.0));
    let half_width = select(0.0, 0.5 * width / pixel, faces_eye);
    var edge = vec4f(0.0, 1.0, 1.0, 0.0);
    if !ew_is_opaque() && half_width > 0.0 {
        // A strip thinner than a pixel is a pixel wide and dimmer, and has a soft edge around it.
        let wide = max(half_width, 0.5);
        let across = (2.0 * st.x - 1.0) * (wide + 1.0);
        side *= (wide + 1.0) / half_width;
        weighted = vec4f(across * pixel, st.y, 2.0 * wide * pixel, 0.0);
        edge = vec4f(across, wide, half_width / wide, 0.0);
    }
    let is_turned_away = faces_eye && dot(ew_turn_to_view(normal), ew_toward_eye(middle)) < 0.0;
    var result = ew_vertex(middle + side, select(normal, -normal, is_turned_away), color, uv, vec2f(0.0));
    result.projected = ew_project_lifted(result.projected.xyz, half_width * pixel);
    result.first = vec4f(select(1.0, 0.0, faces_eye));
    result.uv = weighted;
    result.edge = edge;
    return result;
}

fn ew_triangle_vertex(place: vec3f, normal: vec3f, uv: vec2f, color: vec4f, from_middle: vec4f, width: f32, index: u32) -> EwVaryings {
    return ew_oriented_triangle_vertex(place, normal, uv, color, from_middle, width, normal, index);
}

fn ew_triangle_pixel(varyings: EwVaryings, coordinate: vec3f, is_front: bool) -> vec4f {
    let pixel = EwPixel(varyings, coordinate, select(-varyings.first.x, varyings.first.x, is_front));
    let uv = ew_along_v(vec2f(0.5 + varyings.uv.x / varyings.uv.z, varyings.uv.y));
    let texel = ew_sample(pixel, uv, varyings.color, ew_texel_in(vec2f(0.0), uv, ew_levels_at(uv)));
    let cover = ew_band(varyings.edge.x, varyings.edge.y) * varyings.edge.z;
    return ew_finish(pixel, ew_faded(ew_base(pixel, varyings.color), cover), texel);
}
