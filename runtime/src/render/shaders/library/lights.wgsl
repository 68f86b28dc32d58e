// The light that falls on a surface. Places are from the eye, along the world's axes.

// Ambient light comes mostly from above and from one side, so that shapes read. A floor gets 1.
fn ew_ambient_on(normal: vec3f) -> vec3f {
    return ew_frame(9).rgb * (0.42 + 0.2 * normal.y + 0.5 * max(dot(normal, vec3f(-0.35, 0.76, 0.55)), 0.0));
}

// `kind` is the number that `uniforms.rs` gives the falloff.
fn ew_falloff(kind: f32, nearness: f32) -> f32 {
    if kind == 2.0 { return nearness * nearness; }
    if kind == 0.0 { return 1.0; }
    if kind == 1.0 { return nearness; }
    if kind == 3.0 { return nearness * nearness * nearness; }
    if kind == 4.0 { return sqrt(nearness); }
    return 1.0 / log(2.7182818 + 1.0 / nearness);
}

fn ew_points_on(place: vec3f, normal: vec3f) -> vec3f {
    var sum = vec3f(0.0);
    for (var index = 0; index < i32(ew_frame(9).w); index++) {
        let spot = ew_frame(22 + 3 * index);
        let color = ew_frame(23 + 3 * index);
        let to_light = spot.xyz - ew_eye() - place;
        let squared = dot(to_light, to_light);
        let falloff = ew_falloff(color.w, inverseSqrt(max(squared, spot.w)));
        // Within its least distance a light is all around, and the surface's slant matters less.
        let toward = to_light * inverseSqrt(squared + 1e-12);
        let slant = dot(normal, toward);
        let within = 0.5 * max(1.0 - squared / spot.w, 0.0);
        let cone = saturate(dot(ew_frame(24 + 3 * index), vec4f(-toward, 1.0)));
        sum += color.rgb * (falloff * cone * cone * mix(max(slant, 0.0), 1.0, within));
    }
    return sum;
}

// The share of the first sun's light that reaches a place. A surface is lifted along `lift` by a few
// texels of the map, so that it does not shade itself.
fn ew_sunlit(place: vec3f, lift: vec3f) -> f32 {
    let texel_meters = ew_frame(10).y;
    let side = ew_frame(10).z;
    let lifted = vec4f(place + ew_eye() + lift * (2.5 * texel_meters), 1.0);
    let mapped = vec2f(dot(ew_frame(11), lifted), dot(ew_frame(12), lifted));
    let depth = min(dot(ew_frame(13), lifted) - 0.5 / side, 0.999);
    let middle = clamp(floor(mapped), vec2f(1.0), vec2f(side - 2.0));
    var sum = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        // The weights are those of a quadratic B-spline, so the shadow's edge moves without steps.
        let texel = middle + vec2f(f32(tap % 3), f32(tap / 3)) - 1.0;
        let away = abs(mapped - texel - 0.5);
        let outer = max(1.5 - away, vec2f(0.0));
        let inner = max(0.5 - away, vec2f(0.0));
        let weights = 0.5 * outer * outer - 1.5 * inner * inner;
        let cover = ew_shadow_cover(vec2i(texel));
        let passed = select(cover.r, 1.0, depth < 1.002 - cover.a);
        sum += weights.x * weights.y * select(0.0, passed, depth <= ew_shadow_depth(vec2i(texel)).r);
    }
    let inside = min(mapped, side - mapped) / side;
    return mix(1.0, sum, smoothstep(0.002, 0.06, min(inside.x, inside.y)));
}

fn ew_suns_on(place: vec3f, normal: vec3f, lift: vec3f) -> vec3f {
    var share = 1.0;
    if ew_has_shadows() { share = ew_sunlit(place, lift); }
    var sum = vec3f(0.0);
    for (var index = 0; index < i32(ew_frame(10).x); index++) {
        sum += ew_frame(15 + 2 * index).rgb * (share * max(-dot(normal, ew_frame(14 + 2 * index).xyz), 0.0));
        share = 1.0;
    }
    return sum;
}
