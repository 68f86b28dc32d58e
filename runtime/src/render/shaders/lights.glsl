// The light that falls on a surface, in world space.

uniform vec3 ambient;
uniform int light_count;
// The last number of a place is the square of its least distance, and that of a color its falloff.
uniform vec4 light_places[32];
uniform vec4 light_colors[32];

// Ambient light comes mostly from above and from one side, so that shapes read. A floor gets 1.
vec3 ambient_on(vec3 normal) {
    return ambient * (0.42 + 0.2 * normal.y + 0.5 * max(dot(normal, vec3(-0.35, 0.76, 0.55)), 0.0));
}

vec3 points_on(vec3 place, vec3 normal) {
    vec3 sum = vec3(0.0);
    for (int index = 0; index < light_count; index++) {
        vec3 to_light = light_places[index].xyz - place;
        float squared = dot(to_light, to_light);
        float inverse = inversesqrt(max(squared, light_places[index].w));
        float kind = light_colors[index].w;
        float falloff = kind == 2.0 ? inverse * inverse
            : kind == 0.0 ? 1.0
            : kind == 1.0 ? inverse
            : kind == 3.0 ? inverse * inverse * inverse
            : kind == 4.0 ? sqrt(inverse)
            : 1.0 / log(2.7182818 + 1.0 / inverse);
        // Within its least distance a light is all around, and the surface's slant matters less.
        float slant = dot(normal, to_light) * inversesqrt(squared + 1e-12);
        float within = 0.5 * max(1.0 - squared / light_places[index].w, 0.0);
        sum += light_colors[index].rgb * (falloff * mix(max(slant, 0.0), 1.0, within));
    }
    return sum;
}

