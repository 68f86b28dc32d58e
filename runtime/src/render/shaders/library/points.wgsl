// Round dots. `first` has the radius in pixels, and the share that a dimmed dot covers.

fn ew_point_vertex(place_and_size: vec4f, color: vec4f, index: u32) -> EwVaryings {
    let center = ew_to_view(place_and_size.xyz);
    let pixel = ew_pixel_at(center);
    let true_radius = 0.5 * abs(place_and_size.w) / pixel;
    // A smaller dot would flicker between pixels, so it is dimmed instead. The soft edge adds a
    // twelfth to the square of the radius.
    let radius = max(true_radius, 0.75);
    let share = select(true_radius * true_radius / (radius * radius + 1.0 / 12.0), 1.0, ew_is_opaque());
    let offset = ew_quad_corner(index) * (radius + 0.5);
    let uv = 0.5 + vec2f(0.5, -0.5) * offset / radius;
    var result = ew_vertex(center + vec3f(offset * pixel, 0.0), ew_frame(3).xyz, color, uv, vec2f(0.0));
    result.projected = select(ew_nowhere(), ew_project_lifted(result.projected.xyz, radius * pixel), true_radius > 0.0);
    result.first = vec4f(radius, share, 0.0, 0.0);
    result.edge = vec4f(offset, 0.0, 0.0);
    return result;
}

fn ew_point_pixel(varyings: EwVaryings, coordinate: vec3f, is_front: bool) -> vec4f {
    let pixel = EwPixel(varyings, coordinate, 0.0);
    let disc = saturate(varyings.first.x + 0.5 - length(varyings.edge.xy));
    let texel = ew_sample(pixel, saturate(varyings.uv.xy), varyings.color, vec4f(1.0));
    return ew_finish(pixel, ew_faded(ew_base(pixel, varyings.color), varyings.first.y), texel * disc);
}
