// A plane that fades into the background, with a grid if it is the ground.

uniform vec3 middle;
uniform vec3 normal;
uniform float reach;
uniform float solid;
uniform float grid;
// Meters between the finest lines, and how far those have faded out.
uniform float spacing;
uniform float coarseness;
// Centers and radii.
uniform vec4 shadows[8];
uniform int shadow_count;

in vec3 offset;
out vec4 fragment;

const float ALBEDO = 0.25;

// Lines a pixel wide, which fade out before they come near enough together to shimmer.
float lines(vec2 place, vec2 pixel, float apart) {
    vec2 cover = max(1.0 - abs(fract(place / apart + 0.5) - 0.5) * apart / pixel, 0.0);
    cover *= clamp(1.2 - 5.0 * pixel / apart, 0.0, 1.0);
    return max(cover.x, cover.y);
}

void main() {
    vec3 place = middle + offset;
    float sky = 1.0;
    for (int index = 0; index < shadow_count; index++) {
        // The share of the sky that a ball hides.
        vec3 to_ball = shadows[index].xyz - place;
        float inverse = inversesqrt(dot(to_ball, to_ball) + 1e-12);
        float sine = min(shadows[index].w * inverse, 1.0);
        sky *= 1.0 - 0.9 * max(dot(to_ball, normal) * inverse, 0.0) * sine * sine;
    }
    vec3 from_eye = middle - ew_eye() + offset;
    vec3 light = ew_ambient_on(normal) * sky + ew_points_on(from_eye, normal) + ew_suns_on(from_eye, normal, vec3(0.0));

    vec2 pixel = fwidth(offset.xz) + 1e-12;
    float fine = lines(place.xz, pixel, spacing) * (1.0 - coarseness);
    float line = grid * max(0.6 * fine, lines(place.xz, pixel, 10.0 * spacing) * (1.0 - 0.4 * coarseness));

    float fade = max(1.0 - dot(offset, offset) / (reach * reach), 0.0);
    fade *= fade;
    vec4 surface = vec4(ALBEDO * light, 1.0) * solid;
    fragment = mix(surface, vec4(0.06 + 0.8 * ALBEDO * light, 1.0), 0.6 * line * fade) * fade * fade;
}
