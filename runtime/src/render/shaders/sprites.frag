flat in vec4 color;
flat in vec4 cells;
flat in float next_share;
flat in vec2 travel;
in vec2 uv;

vec4 texel_at(vec2 at, vec2 levels) {
#ifdef TEXTURED
    vec4 texel = texel_in(cells.xy, at, levels);
#ifdef BLEND_FRAMES
    texel = mix(texel, texel_in(cells.zw, at, levels), next_share);
#endif
    return texel;
#else
    return vec4(1.0);
#endif
}

void main() {
    vec2 levels = levels_at(uv);
#ifdef MOTION
    // The mean over the path, sampled only for the time that the sprite covers this pixel.
    const int TAPS = 6;
    vec2 pace = mix(travel, vec2(1e-6), lessThan(abs(travel), vec2(1e-6)));
    vec2 first = min(-uv / pace, (1.0 - uv) / pace), last = max(-uv / pace, (1.0 - uv) / pace);
    float enter = clamp(max(first.x, first.y), 0.0, 1.0);
    float stay = max(min(min(last.x, last.y), 1.0) - enter, 0.0);
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < TAPS; tap++) {
        sum += texel_at(uv + travel * (enter + stay * (float(tap) + 0.5) / float(TAPS)), levels);
    }
    finish(color, sum * stay / float(TAPS));
#else
    finish(color, texel_at(uv, levels));
#endif
}
