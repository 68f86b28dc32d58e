// The last step of every particle's pixel. Its result has premultiplied alpha.

// How much of a band about 0 a pixel at `offset` sees. The filter is two pixels wide: with one, a
// very bright line would show steps after tone mapping.
fn ew_band(offset: f32, half_width: f32) -> f32 {
    return smoothstep(-1.0, 1.0, offset + half_width) - smoothstep(-1.0, 1.0, offset - half_width);
}

// What lies behind a pixel, moved by a share of the picture's height. It covers only as far as it
// differs from what is there: not at all for no shift, nor with what stands in front of the pixel.
fn ew_distorted(pixel: EwPixel, shift: vec2f) -> vec4f {
    let pixels = shift * ew_pixels().y * vec2f(1.0, select(1.0, -1.0, ew_is_opengl()));
    let share = min(length(pixels), 1.0);
    let source = pixel.coordinate.xy - pixels / max(share, 1e-6) - 0.5;
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < 4u; tap++) {
        let near = floor(source) + 0.5 * ew_quad_corner(tap) + 0.5;
        let weights = 1.0 - abs(source - near);
        let texel = clamp(near, ew_corner(), ew_corner() + ew_pixels() - 1.0);
        let is_behind = ew_gap(pixel, texel) >= 0.0;
        sum += vec4f(ew_scene_color(vec2i(texel)).rgb, 1.0) * select(0.0, weights.x * weights.y, is_behind);
    }
    return sum * share;
}

fn ew_blended(light: vec4f) -> vec4f {
    if ew_is_multiply() {
        // On a transparent stage, it covers by as much as it darkens.
        let factor = light.rgb + 1.0 - light.a;
        return vec4f(select(factor, ew_encode(factor), ew_is_encoded()), saturate(1.0 - ew_peak(factor)));
    }
    if !ew_is_mapped() { return light; }
    // The target holds mapped colors, so the mapping comes before the blend. Added light counts as
    // covering by its brightness: a faint glow stays faint, and a bright one keeps its hue.
    let added = select(0.0, ew_peak(light.rgb), ew_is_additive() || ew_is_premultiplied());
    let share = clamp(max(light.a, added), 1e-6, 1.0);
    let mapped = ew_tone_map(light.rgb / share);
    return vec4f(select(mapped, ew_encode(mapped), ew_is_encoded()) * share, light.a);
}

// `color` comes from `ew_base`, and `texel` from `ew_sample`.
fn ew_finish(pixel: EwPixel, color: vec4f, texel: vec4f) -> vec4f {
    if ew_is_overdraw() { return vec4f(1.0, 0.0, 0.0, 0.0); }
    var own = ew_drawable(color);
    if ew_is_soft() {
        own = ew_faded(own, smoothstep(0.0, max(ew_batch(0).x, 1e-9), ew_own_gap(pixel)));
    }
    var light = min(select(vec4f(own.rgb * own.a, own.a), own, ew_is_premultiplied()) * texel, vec4f(6e4));
    if (ew_culls_back() && pixel.side < 0.0) || (ew_culls_front() && pixel.side >= 0.0) { discard; }
    if ew_is_distortion_pass() { return ew_distorted(pixel, light.xy); }
    if ew_is_opaque() {
        if light.a < 0.5 { discard; }
        light /= light.a;
    }
    if ew_is_shadow_pass() {
        return vec4f(vec3f(1.0 - light.a), select(0.0, 1.0 - pixel.coordinate.z, light.a > 0.004));
    }
    return ew_blended(light);
}
