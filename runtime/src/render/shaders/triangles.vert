layout(location = 0) in vec3 vertex_place;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec4 vertex_color;
layout(location = 4) in vec4 side_and_padding;
layout(location = 5) in float width;

uniform bool along_u;

out vec3 place;
out vec3 normal;
out vec3 uvw;
out vec4 color;
out vec3 edge;

void main() {
    place = vertex_place;
    normal = vertex_normal;
    float span = width > 0.0 ? width : 1.0;
    vec2 uv = along_u ? vertex_uv.yx : vertex_uv;
    uvw = vec3((uv.x - 0.5) * span, uv.y, span);
    color = vertex_color;

    vec3 side = mat3(view) * side_and_padding.xyz;
    vec3 middle = to_view(vertex_place) - side;
    float pixel = pixel_at(middle);
    float half_width = side_and_padding.xyz == vec3(0.0) ? 0.0 : 0.5 * width / pixel;
    edge = vec3(0.0, 1.0, 1.0);
#ifndef OPAQUE
    if (half_width > 0.0) {
        // A strip thinner than a pixel is a pixel wide and dimmer, and has a soft edge around it.
        float wide = max(half_width, 0.5);
        float across = 2.0 * uv.x - 1.0;
        side *= (wide + 1.0) / half_width;
        uvw.xz = vec2(across * (wide + 1.0), 2.0 * wide) * pixel;
        edge = vec3(across * (wide + 1.0), wide, half_width / wide);
    }
#endif
    gl_Position = project_lifted(middle + side, half_width * pixel);
}
