// The noises of `simd/noise.rs`, with the same hashes.

// From the low and the high 16 bits of the seed, and of the stream.
fn ew_noise_key(halves: vec4f) -> u32 {
    let bits = vec4u(halves + 0.5);
    return (bits.x ^ bits.z) | ((bits.y ^ bits.w) << 16u);
}

fn ew_cell_hash(cell: vec3f, key: u32) -> u32 {
    let wrapped = vec3u(cell - 256.0 * floor(cell / 256.0));
    var bits = ((wrapped.x | (wrapped.y << 10u) | (wrapped.z << 20u)) ^ key) * 0x9e3779b1u;
    bits = (bits ^ (bits >> 15u)) * 0x735a2d97u;
    return bits ^ (bits >> 16u);
}

// The bits as a signed number, from -1 to 1.
fn ew_signed_share(bits: u32) -> f32 {
    return f32((bits ^ 0x80000000u) >> 8u) / 8388608.0 - 1.0;
}

fn ew_noise_corner(cell: vec3f, offset: vec3f, key: u32) -> f32 {
    let bits = ew_cell_hash(cell, key);
    let gradient = vec3f(ew_signed_share(bits), ew_signed_share(bits << 3u), ew_signed_share(bits << 6u));
    let nearness = max(0.5 - dot(offset, offset), 0.0);
    return (nearness * nearness) * (nearness * nearness) * dot(gradient, offset);
}

fn ew_noise(place: vec3f, halves: vec4f) -> f32 {
    let key = ew_noise_key(halves);
    let p = clamp(place, vec3f(-1e6), vec3f(1e6));
    let whole = floor(p + (p.x + p.y + p.z) * (1.0 / 3.0));
    let d = p - whole + (whole.x + whole.y + whole.z) * (1.0 / 6.0);
    // The simplex goes along the axes in the order of the offset's components, largest first.
    let wins = vec3f(step(d.y, d.x), step(d.z, d.y), 1.0 - step(d.z, d.x));
    let first = min(wins, 1.0 - wins.zxy);
    let second = max(wins, 1.0 - wins.zxy);
    return 72.0 * (ew_noise_corner(whole, d, key)
        + ew_noise_corner(whole + first, d - first + 1.0 / 6.0, key)
        + ew_noise_corner(whole + second, d - second + 1.0 / 3.0, key)
        + ew_noise_corner(whole + 1.0, d - 0.5, key));
}

fn ew_cells(place: vec3f, halves: vec4f) -> vec3f {
    let key = ew_noise_key(halves);
    let p = clamp(place, vec3f(-1e6), vec3f(1e6));
    var found = vec3f(9.0, 9.0, 0.0);
    for (var neighbor = 0u; neighbor < 27u; neighbor++) {
        let corner = vec3f(f32(neighbor % 3u), f32(neighbor / 3u % 3u), f32(neighbor / 9u)) - 1.0;
        let bits = ew_cell_hash(floor(p) + corner, key);
        let shares = vec4f(f32(bits & 255u), f32((bits >> 8u) & 255u), f32((bits >> 16u) & 255u), f32(bits >> 24u)) / 256.0;
        let offset = corner + shares.xyz - (p - floor(p));
        let squared = dot(offset, offset);
        found = vec3f(min(squared, found.x), min(max(squared, found.x), found.y), select(found.z, shares.w, squared < found.x));
    }
    return vec3f(sqrt(found.xy), found.z);
}
