// The camera. In view space the eye is at the origin and looks along -z.

fn ew_eye() -> vec3f { return ew_frame(0).xyz; }
fn ew_near() -> f32 { return ew_frame(0).w; }
// The picture's size in pixels, and where it begins in the target.
fn ew_pixels() -> vec2f { return ew_frame(8).xy; }
fn ew_corner() -> vec2f { return ew_frame(8).zw; }

fn ew_turn_to_view(direction: vec3f) -> vec3f {
    return vec3f(dot(ew_frame(1).xyz, direction), dot(ew_frame(2).xyz, direction), dot(ew_frame(3).xyz, direction));
}

fn ew_turn_to_world(direction: vec3f) -> vec3f {
    return ew_frame(1).xyz * direction.x + ew_frame(2).xyz * direction.y + ew_frame(3).xyz * direction.z;
}

// Subtracting first keeps the precision far from the world's origin.
fn ew_to_view(place: vec3f) -> vec3f {
    return ew_turn_to_view(place - ew_eye());
}

fn ew_project(place: vec3f) -> vec4f {
    return ew_frame(4) * place.x + ew_frame(5) * place.y + ew_frame(6) * place.z + ew_frame(7);
}

fn ew_is_perspective() -> bool {
    return ew_frame(6).w != 0.0;
}

fn ew_unit(direction: vec3f) -> vec3f {
    return direction * inverseSqrt(max(dot(direction, direction), 1e-30));
}

fn ew_toward_eye(place: vec3f) -> vec3f {
    return select(vec3f(0.0, 0.0, 1.0), -ew_unit(place), ew_is_perspective());
}

// The size of a pixel in meters, at a place in view space.
fn ew_pixel_at(place: vec3f) -> f32 {
    let w = select(1.0, max(-place.z, ew_near()), ew_is_perspective());
    return 2.0 * w / (ew_frame(5).y * ew_pixels().y);
}

// Projects a place, with the depth that it would have `lift` meters nearer. A ball that rests on a
// floor is then not cut in half by it.
fn ew_project_lifted(place: vec3f, lift: f32) -> vec4f {
    let own = ew_project(place);
    let lifted = ew_project(vec3f(place.xy, max(place.z, min(place.z + lift, -1.01 * ew_near()))));
    return vec4f(own.xy, lifted.z / lifted.w * own.w, own.w);
}

// Meters in front of the eye, from a value of the depth buffer. That may be reversed, and endless.
fn ew_distance_at(depth: f32) -> f32 {
    let z = select(depth, 2.0 * depth - 1.0, ew_is_opengl());
    let divisor = z * ew_frame(6).w - ew_frame(6).z;
    return select(1e9, (z * ew_frame(7).w - ew_frame(7).z) / divisor, abs(divisor) > 1e-12);
}

// One of the four corners of a quad, from -1 to 1.
fn ew_quad_corner(index: u32) -> vec2f {
    return vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
}

// Where a vertex goes to draw nothing.
fn ew_nowhere() -> vec4f {
    return vec4f(2.0, 2.0, 2.0, 1.0);
}

fn ew_rotate(quaternion: vec4f, direction: vec3f) -> vec3f {
    return direction + 2.0 * cross(quaternion.xyz, cross(quaternion.xyz, direction) + quaternion.w * direction);
}
