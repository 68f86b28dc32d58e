layout(location = 0) in vec3 vertex_place;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec4 vertex_color;
layout(location = 4) in vec4 place_and_size;
layout(location = 5) in vec4 particle_color;
layout(location = 6) in vec4 rotation;
layout(location = 7) in vec4 scale;

out vec3 place;
out vec3 normal;
out vec3 uvw;
out vec4 color;
out vec3 edge;

vec3 turn(vec3 vector) {
    return vector + 2.0 * cross(rotation.xyz, cross(rotation.xyz, vector) + rotation.w * vector);
}

void main() {
    vec3 offset = turn(vertex_place * scale.xyz);
    place = place_and_size.xyz + offset;
    // The cofactors of the scale keep a normal upright on a stretched mesh.
    vec3 shape = scale.xyz / max(length(scale.xyz), 1e-20);
    normal = turn(vertex_normal * shape.yzx * shape.zxy);
    uvw = vec3(vertex_uv.x - 0.5, vertex_uv.y, 1.0);
    color = faded(particle_color * vec4(vertex_color.rgb, 1.0), vertex_color.a);
    edge = vec3(0.0, 1.0, 1.0);
    gl_Position = projection * vec4(to_view(place_and_size.xyz) + mat3(view) * offset, 1.0);
}
