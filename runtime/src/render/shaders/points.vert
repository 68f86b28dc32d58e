layout(location = 0) in vec4 place_and_size;
layout(location = 1) in vec4 particle_color;

flat out vec4 color;
// Both in pixels.
flat out float radius;
out vec2 offset;

void main() {
    vec3 center = to_view(place_and_size.xyz);
    float pixel = pixel_at(center);
    float true_radius = 0.5 * abs(place_and_size.w) / pixel;
    // A smaller dot would flicker between pixels, so it is dimmed instead.
    radius = max(true_radius, 0.75);
    color = particle_color;
#ifndef OPAQUE
    // The soft edge adds a twelfth to the square of the radius.
    color = faded(color, true_radius * true_radius / (radius * radius + 1.0 / 12.0));
#endif
    offset = quad_corner(gl_VertexID) * (radius + 0.5);
    vec3 corner = center + vec3(offset * pixel, 0.0);
    gl_Position = true_radius > 0.0 ? project_lifted(corner, radius * pixel) : NOWHERE;
}
