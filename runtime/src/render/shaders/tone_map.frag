// From linear light to what the screen or a file holds.

uniform sampler2D image;
uniform sampler2D glow;
uniform float gain;
uniform float bloom;
uniform bool roll_off;
uniform bool transparent;
uniform bool srgb;
// What one eye sees through colored glasses.
uniform float saturation;
uniform vec4 channels;

in vec2 uv;
out vec4 fragment;

// An ordered pattern within half a step of a byte, against bands in dark gradients.
float dither() {
    ivec2 at = ivec2(gl_FragCoord.xy) & 1;
    return (float((at.x ^ at.y) * 2 + at.y) - 1.5) / (4.0 * 255.0);
}

void main() {
    vec4 picture = texelFetch(image, ivec2(uv * vec2(textureSize(image, 0))), 0);
#ifdef OVERDRAW
    const vec3 HEAT[6] = vec3[](vec3(0.03), vec3(0.1, 0.2, 0.8), vec3(0.1, 0.75, 0.3),
        vec3(1.0, 0.9, 0.1), vec3(0.95, 0.1, 0.05), vec3(1.0));
    float level = picture.r < 0.5 ? 0.0 : min(1.0 + 0.5 * log2(picture.r), 4.999);
    vec3 heat = mix(HEAT[int(level)], HEAT[int(level) + 1], fract(level));
    fragment = vec4(heat, 1.0) * channels;
#else
    vec3 light = clamp(picture.rgb, 0.0, 6e4) * gain;
    if (bloom > 0.0) {
        // A cut-out must be clear at its border, or its rectangle shows.
        vec2 inside = transparent ? smoothstep(0.0, 0.2, min(uv, 1.0 - uv)) : vec2(1.0);
        light += texture(glow, uv).rgb * bloom * inside.x * inside.y;
    }
    if (roll_off) light = ew_tone_map(light);
    if (srgb) light = min(light, 1.0);
    light = mix(vec3(dot(light, vec3(0.3, 0.55, 0.15))), light, saturation) * channels.rgb;

    float alpha = 1.0;
    if (transparent) {
        // Alpha is rounded to a byte first, so that color times alpha gives the light back.
        alpha = clamp(ceil(max(picture.a, ew_peak(light)) * 255.0 - 0.25) / 255.0, 0.0, 1.0);
        light = alpha > 0.0 ? light / alpha : vec3(0.0);
    }
    fragment = vec4(srgb ? ew_encode(light) + dither() : light, alpha);
#endif
}
