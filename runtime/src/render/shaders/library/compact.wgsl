// Rings and trails that come as small records. They get the vertices that `draw/rings.rs` and
// `draw/strip.rs` would have written.

// An instance is the quad between two cross-sections. One whose width is below 0 ends its trail.
fn ew_trail_vertex(
    place: vec4f, color: vec4f, side: vec4f, next_place: vec4f, next_color: vec4f, next_side: vec4f, index: u32,
) -> EwVaryings {
    let corner = ew_quad_corner(index);
    let middle = select(place, next_place, corner.x > 0.0);
    let across = select(side, next_side, corner.x > 0.0);
    let reach = across.xyz * corner.y;
    let uv = ew_along_v(vec2f(0.5 + 0.5 * corner.y, across.w));
    let tint = select(color, next_color, corner.x > 0.0);
    var result = ew_triangle_vertex(middle.xyz + reach, vec3f(0.0), uv, tint, vec4f(reach * ew_batch(3).w, 0.0), abs(middle.w), index);
    if place.w < 0.0 { result.projected = ew_nowhere(); }
    return result;
}

// An instance is a ring, with six vertices for each segment: from the outer rim to the inner, twice.
fn ew_ring_vertex(
    center: vec4f, middle_color: vec4f, turn: vec4f, scale: vec4f,
    profile: vec4f, arc: vec4f, inner_color: vec4f, outer_color: vec4f, order: vec4f, index: u32,
) -> EwVaryings {
    let count = ew_batch(3).z;
    let triple = floor((f32(index) + 0.5) / 3.0);
    let rim = f32(index) - 3.0 * triple;
    let nth = floor(0.5 * triple);
    let far = ceil(0.5 * nth);
    let unwrapped = order.y + select(nth, select(far, count - far, 2.0 * far > nth), order.z != 0.0);
    let column = select(unwrapped, unwrapped - count, unwrapped >= count) + triple - 2.0 * nth;
    let u = column / count;
    // A whole ring ends exactly where it began.
    let angle = radians(arc.x + select(arc.y * u, 0.0, column == count && abs(arc.y) == 360.0));

    let at_0 = ew_rotate(turn, vec3f(scale.x, 0.0, 0.0));
    let at_90 = ew_rotate(turn, vec3f(0.0, 0.0, -scale.z));
    let axis = ew_rotate(turn, vec3f(0.0, scale.y, 0.0));
    let outward = at_0 * cos(angle) + at_90 * sin(angle);
    let share = select(select(order.x, 0.0, rim > 1.5), 1.0, rim < 0.5);
    let slope = profile.zw - profile.xy;
    let spot = profile.xy + slope * share;
    let onward = (at_90 * cos(angle) - at_0 * sin(angle)) * sign(arc.y);
    let normal = ew_unit(cross(outward * slope.x + axis * slope.y, onward));

    let from_ends = abs(arc.y) * vec2f(u, 1.0 - u);
    let fades = select(vec2f(1.0), min(from_ends / max(arc.zw, vec2f(1e-12)), vec2f(1.0)), arc.zw > vec2f(0.0));
    let color = ew_faded(select(select(middle_color, inner_color, rim > 1.5), outer_color, rim < 0.5), fades.x * fades.y);
    let width = max(spot.x * max(length(at_0), length(at_90)), 1e-9);
    let place = center.xyz + axis * spot.y + outward * spot.x;
    var result = ew_triangle_vertex(place, normal, vec2f(u, 1.0 - share), color, vec4f(0.0), width, index);
    if arc.y == 0.0 || all(scale.xyz == vec3f(0.0)) { result.projected = ew_nowhere(); }
    return result;
}
