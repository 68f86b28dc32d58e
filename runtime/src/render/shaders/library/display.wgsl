// From linear light to what a screen shows.

fn ew_peak(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}

// The identity up to a half, and then a smooth approach to 1.
fn ew_shoulder(light: vec3f) -> vec3f {
    return min(light, vec3f(0.5)) + 0.5 - 0.25 / max(light, vec3f(0.5));
}

// Rolling off each channel by itself turns bright orange yellow and then white, as film does.
// Rolling off the brightest keeps the hue, but looks flat. Fire wants the second at its rim and
// the first in its core.
fn ew_tone_map(light: vec3f) -> vec3f {
    let peak = max(ew_peak(light), 1e-6);
    let same_hue = light * (ew_shoulder(vec3f(peak)).r / peak);
    let mapped = mix(same_hue, ew_shoulder(light), peak / (peak + 2.5));
    // Even a pure color pales when it is far too bright.
    let excess = peak * peak / (peak * peak + 1600.0);
    return mix(mapped, vec3f(1.0), 0.8 * excess * step(1.0, peak));
}

fn ew_encode(light: vec3f) -> vec3f {
    let curve = 1.055 * pow(max(light, vec3f(1e-9)), vec3f(1.0 / 2.4)) - 0.055;
    return mix(12.92 * light, curve, step(vec3f(0.0031308), light));
}
