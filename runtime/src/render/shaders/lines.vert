// A streak is laid out on the screen, in pixels from its head: x toward the tail, and y across.

layout(location = 0) in vec4 head_and_size;
layout(location = 1) in vec4 head_color;
layout(location = 2) in vec4 tail_and_size;
layout(location = 3) in vec4 tail_color;

uniform float dots;

flat out vec4 from_color;
flat out vec4 to_color;
flat out vec2 radii;
flat out float span;
out vec2 offset;

void main() {
    vec3 head = to_view(head_and_size.xyz);
    vec3 tail = to_view(tail_and_size.xyz);
    float limit = -1.01 * near;
    bool hidden = min(head.z, tail.z) > limit || (head_and_size.w == 0.0 && tail_and_size.w == 0.0);
    if (head.z > limit) head = mix(head, tail, (limit - head.z) / (tail.z - head.z));
    if (tail.z > limit) tail = mix(tail, head, (limit - tail.z) / (head.z - tail.z));

    vec2 pixel = vec2(pixel_at(head), pixel_at(tail));
    radii = 0.5 * abs(vec2(head_and_size.w, tail_and_size.w));
#ifndef OVERLAY
    radii /= pixel;
#endif
#ifdef OPAQUE
    radii = max(radii, 0.5);
#endif
    vec4 from = project_lifted(head, radii.x * pixel.x);
    vec4 to = project_lifted(tail, radii.y * pixel.y);
    from /= from.w;
    to /= to.w;
    vec2 path = (to.xy - from.xy) * 0.5 * pixels;
    span = length(path);
    vec2 along = span > 1e-4 ? path / span : vec2(1.0, 0.0);

    vec2 corner = quad_corner(gl_VertexID);
    float reach = max(max(radii.x, radii.y), 0.5) + 1.0;
    float past_end = mix(1.0, reach, dots);
    offset = vec2(corner.x < 0.0 ? -past_end : span + past_end, corner.y * reach);
    vec2 on_screen = along * offset.x + vec2(-along.y, along.x) * offset.y;
    from_color = head_color;
    to_color = tail_color;
    vec4 place = vec4(from.xy + on_screen * 2.0 / pixels, corner.x < 0.0 ? from.z : to.z, 1.0);
    gl_Position = hidden ? NOWHERE : place;
}
