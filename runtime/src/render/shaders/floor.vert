uniform vec3 middle;
uniform vec3 right;
uniform vec3 normal;
uniform float reach;

// From the middle, in world space.
out vec3 offset;

void main() {
    vec2 corner = ew_quad_corner(uint(gl_VertexID)) * reach;
    offset = right * corner.x + cross(normal, right) * corner.y;
    gl_Position = ew_project(ew_to_view(middle) + ew_turn_to_view(offset));
}
