layout(location = 0) in vec4 place_and_size;
layout(location = 1) in vec4 particle_color;
#ifdef DETAILED
layout(location = 2) in vec4 direction_and_height;
layout(location = 3) in vec4 motion_and_angle;
layout(location = 4) in vec4 frame_and_padding;
#endif

const int SCREEN = 0, CAMERA = 1, ALONG = 2, ACROSS = 3;
uniform int facing;
// Columns and rows.
uniform vec2 frames;
uniform float frame_count;

flat out vec4 color;
// The column and row of this frame and of the next, and the share of the next.
flat out vec4 cells;
flat out float next_share;
// Both in the frame's texture coordinates.
flat out vec2 travel;
out vec2 uv;

// The sprite's right, up and normal, in view space.
mat3 axes(vec3 center, vec3 direction) {
    vec3 outward = toward_eye(center);
    vec3 pointing = mat3(view) * direction;
    vec3 sideways = cross(pointing, outward);
    if (facing == ALONG && dot(sideways, sideways) > 1e-8) {
        vec3 right = normalize(sideways);
        return mat3(right, pointing, cross(right, pointing));
    }
    if (facing == ACROSS && dot(direction, direction) > 0.0) {
        vec3 level = vec3(direction.z, 0.0, -direction.x);
        vec3 right = mat3(view) * (dot(level, level) > 1e-8 ? normalize(level) : vec3(1.0, 0.0, 0.0));
        return mat3(right, cross(pointing, right), pointing);
    }
    if (facing == CAMERA && abs(outward.y) < 0.9999) {
        vec3 right = normalize(vec3(outward.z, 0.0, -outward.x));
        return mat3(right, cross(outward, right), outward);
    }
    return mat3(1.0);
}

vec2 cell(float frame) {
    frame -= frame_count * floor((frame + 0.5) / frame_count);
    float row = floor((frame + 0.5) / frames.x);
    return vec2(frame - row * frames.x, row);
}

void main() {
#ifndef DETAILED
    vec4 direction_and_height = vec4(0.0, 0.0, 0.0, place_and_size.w);
    vec4 motion_and_angle = vec4(0.0);
    vec4 frame_and_padding = vec4(0.0);
#endif
    vec3 center = to_view(place_and_size.xyz);
    mat3 plane = axes(center, direction_and_height.xyz);
    vec2 turn = vec2(cos(motion_and_angle.w), sin(motion_and_angle.w));
    vec3 right = plane * vec3(turn, 0.0);
    vec3 up = plane * vec3(-turn.y, turn.x, 0.0);

    vec2 true_size = vec2(place_and_size.w, direction_and_height.w);
    vec2 size = true_size;
    color = particle_color;
#ifndef OPAQUE
    // A smaller sprite would flicker between pixels, so it is dimmed instead.
    size = max(abs(size), 3.0 * pixel_at(center)) * (step(0.0, size) * 2.0 - 1.0);
    color = faded(color, true_size.x * true_size.y / (size.x * size.y));
#endif

    // From -0.5 to 0.5 across the sprite.
    vec2 corner = 0.5 * quad_corner(gl_VertexID);
    vec2 path = vec2(0.0);
#ifdef MOTION
    // The motion as the eye sees it on the sprite's plane.
    vec3 motion = mat3(view) * motion_and_angle.xyz;
    vec3 outward = toward_eye(center);
    float slant = dot(outward, plane[2]);
    if (abs(slant) > 0.2) motion -= outward * dot(motion, plane[2]) / slant;
    path = vec2(dot(motion, right), dot(motion, up)) / size;
    // A rectangle along the path that holds the sprite at both of its ends.
    vec2 along = dot(path, path) > 1e-10 ? normalize(path) : vec2(1.0, 0.0);
    vec2 around = (along * corner.x + vec2(-along.y, along.x) * corner.y) * (abs(along.x) + abs(along.y));
    corner = corner.x < 0.0 ? around - path : around;
#endif
    uv = vec2(0.5 + corner.x, 0.5 - corner.y);
    travel = vec2(path.x, -path.y);

    float frame = floor(frame_and_padding.x);
    cells = vec4(cell(frame), cell(frame + 1.0));
    next_share = frame_and_padding.x - frame;

    vec3 place = center + right * (corner.x * size.x) + up * (corner.y * size.y);
    gl_Position = true_size.x * true_size.y != 0.0 ? projection * vec4(place, 1.0) : NOWHERE;
}
