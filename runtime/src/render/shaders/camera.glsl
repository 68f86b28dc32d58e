// The camera. In view space the eye is at the origin and looks along -z.

uniform vec3 eye;
uniform mat4 view;
uniform mat4 projection;
uniform vec2 pixels;
uniform float near;

// Subtracting first keeps the precision far from the world's origin.
vec3 to_view(vec3 place) {
    return mat3(view) * (place - eye);
}

bool is_perspective() {
    return projection[2][3] != 0.0;
}

vec3 toward_eye(vec3 place) {
    return is_perspective() ? -normalize(place) : vec3(0.0, 0.0, 1.0);
}

// The size of a pixel in meters, at a place in view space.
float pixel_at(vec3 place) {
    float w = is_perspective() ? max(-place.z, near) : 1.0;
    return 2.0 * w / (projection[1][1] * pixels.y);
}

// Projects a place, with the depth that it would have `lift` meters nearer. A ball that rests on a
// floor is then not cut in half by it.
vec4 project_lifted(vec3 place, float lift) {
    vec4 clip = projection * vec4(place, 1.0);
    vec4 lifted = projection * vec4(place.xy, max(place.z, min(place.z + lift, -1.01 * near)), 1.0);
    return vec4(clip.xy, lifted.z / lifted.w * clip.w, clip.w);
}

// Meters in front of the eye, from a value of the depth buffer.
float distance_at(float depth) {
    float z = 2.0 * depth - 1.0;
    return (z * projection[3][3] - projection[3][2]) / (z * projection[2][3] - projection[2][2]);
}

// One of the four corners of a triangle strip, from -1 to 1.
vec2 quad_corner(int id) {
    return vec2(id & 1, id >> 1) * 2.0 - 1.0;
}

// A color that covers only a share of what it did.
vec4 faded(vec4 color, float share) {
#ifdef PREMULTIPLIED
    return color * share;
#else
    return vec4(color.rgb, color.a * share);
#endif
}

// Where a vertex goes to draw nothing.
const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

