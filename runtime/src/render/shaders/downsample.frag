// Halves a picture. Four filtered taps weigh its pixels 1, 3, 3, 1 along each axis.

uniform sampler2D image;
// The exposure.
uniform float factor;

in vec2 uv;
out vec4 fragment;

void main() {
    vec2 reach = 0.75 / vec2(textureSize(image, 0));
    vec2 other = vec2(reach.x, -reach.y);
    vec3 light = 0.25 * (texture(image, uv - reach).rgb + texture(image, uv + reach).rgb
        + texture(image, uv - other).rgb + texture(image, uv + other).rgb);
#ifdef THRESHOLD
    // Nothing below a half blooms, and nearly all far above it. The cap keeps one very bright
    // pixel from flooding the picture.
    light = clamp(light * factor, 0.0, 6e4);
    float peak = max(max(light.r, max(light.g, light.b)), 1e-6);
    float over = max(peak - 0.5, 0.0);
    light *= min(over * over / (over + 0.5), 64.0) / peak;
#endif
    fragment = vec4(light, 1.0);
}
