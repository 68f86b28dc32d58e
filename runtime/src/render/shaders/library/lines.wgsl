// A streak is laid out on the screen. `edge` is in pixels from its head: x toward the tail, and y
// across. `first` has both radii and the length in pixels, and `second` the tail's color.

// An end that is nearer than the camera's near plane slides toward the other.
fn ew_visible_end(end: vec3f, other: vec3f) -> vec3f {
    let limit = -1.01 * ew_near();
    return select(end, mix(end, other, (limit - end.z) / (other.z - end.z)), end.z > limit);
}

fn ew_line_vertex(head: vec4f, head_color: vec4f, tail: vec4f, tail_color: vec4f, index: u32) -> EwVaryings {
    let outward = ew_frame(3).xyz;
    let front = ew_vertex(ew_to_view(head.xyz), outward, head_color, vec2f(0.5, 0.0), vec2f(0.0));
    let back = ew_vertex(ew_to_view(tail.xyz), outward, tail_color, vec2f(0.5, 1.0), vec2f(0.0));
    let is_hidden = min(front.projected.z, back.projected.z) > -1.01 * ew_near() || (head.w == 0.0 && tail.w == 0.0);
    let start = ew_visible_end(front.projected.xyz, back.projected.xyz);
    let end = ew_visible_end(back.projected.xyz, start);

    let pixel = vec2f(ew_pixel_at(start), ew_pixel_at(end));
    var radii = 0.5 * abs(vec2f(head.w, tail.w));
    if !ew_is_overlay() { radii /= pixel; }
    if ew_is_opaque() { radii = max(radii, vec2f(0.5)); }
    var near = ew_project_lifted(start, radii.x * pixel.x);
    var far = ew_project_lifted(end, radii.y * pixel.y);
    near /= near.w;
    far /= far.w;
    let path = (far.xy - near.xy) * 0.5 * ew_pixels();
    let span = length(path);
    let along = select(vec2f(1.0, 0.0), path / span, span > 1e-4);
    let across = vec2f(-along.y, along.x);

    let corner = ew_quad_corner(index);
    let is_tail = corner.x > 0.0;
    let reach = max(max(radii.x, radii.y), 0.5) + 1.0;
    let past_end = mix(1.0, reach, ew_batch(0).z);
    let offset = vec2f(select(-past_end, span + past_end, is_tail), corner.y * reach);
    let on_screen = near.xy + (along * offset.x + across * offset.y) * 2.0 / ew_pixels();

    var result = front;
    if is_tail { result = back; }
    let beyond = (along * corner.x * past_end + across * offset.y) * select(pixel.x, pixel.y, is_tail);
    let moved = ew_turn_to_world(vec3f(beyond, 0.0));
    result.place += vec4f(moved, 0.0);
    result.own_place += vec4f(ew_rotate(ew_effect_turn() * vec4f(-1.0, -1.0, -1.0, 1.0), moved) / ew_effect_origin().w, 0.0);
    result.projected = select(vec4f(on_screen, select(near.z, far.z, is_tail), 1.0), ew_nowhere(), is_hidden);
    result.color = head_color;
    result.first = vec4f(radii, span, 0.0);
    result.second = tail_color;
    result.edge = vec4f(offset, 0.0, 0.0);
    return result;
}

fn ew_line_pixel(varyings: EwVaryings, coordinate: vec3f, is_front: bool) -> vec4f {
    let pixel = EwPixel(varyings, coordinate, 0.0);
    let offset = varyings.edge.xy;
    let span = varyings.first.z;
    let share = saturate(offset.x / max(span, 1e-4));
    let radius = mix(varyings.first.x, varyings.first.y, share);
    // A streak thinner than a pixel is a pixel wide and dimmer, so that it has no steps.
    let wide = max(radius, 0.5);
    let cover = ew_band(offset.y, wide) * radius / wide * ew_band(offset.x - 0.5 * span, 0.5 * span);
    let head = max(varyings.first.x, 0.5);
    let dot_cover = ew_batch(0).z * ew_band(length(offset), head) * varyings.first.x / head;
    let color = mix(varyings.color, varyings.second, share);
    let uv = vec2f(saturate(0.5 + 0.5 * offset.y / wide), share);
    let texel = ew_sample(pixel, uv, mix(color, varyings.color, dot_cover), vec4f(1.0));
    let covered = mix(ew_faded(ew_base(pixel, color), cover), ew_base(pixel, varyings.color), dot_cover);
    if ew_is_overlay() {
        let solid = ew_distance_at(ew_scene_depth(vec2i(coordinate.xy - ew_corner())).r);
        let alpha = covered.a * select(1.0, 0.3, ew_distance_at(coordinate.z) > solid * 1.01);
        return vec4f(covered.rgb * alpha, alpha);
    }
    return ew_finish(pixel, covered, texel);
}
