uniform vec3 middle;
uniform vec3 right;
uniform vec3 normal;
uniform float reach;

// From the middle, in world space.
out vec3 offset;

void main() {
    vec2 corner = quad_corner(gl_VertexID) * reach;
    offset = right * corner.x + cross(normal, right) * corner.y;
    gl_Position = projection * vec4(to_view(middle) + mat3(view) * offset, 1.0);
}
