// Textured rectangles. `first` has the column and the row of this frame and of the next. `second` has
// the path of the motion blur in texture coordinates, the share of the next frame, and the share that
// a dimmed sprite covers, which is below 0 if it is mirrored.

// In view space.
struct EwPlane {
    right: vec3f,
    up: vec3f,
    outward: vec3f,
}

// `Billboard::axes` does the same. The facings are screen, camera, along and across.
fn ew_sprite_plane(center: vec3f, direction: vec3f) -> EwPlane {
    let facing = ew_batch(0).y;
    let outward = ew_toward_eye(center);
    let pointing = ew_turn_to_view(direction);
    let sideways = cross(pointing, outward);
    if facing == 2.0 && dot(sideways, sideways) > 1e-8 {
        let right = normalize(sideways);
        return EwPlane(right, pointing, cross(right, pointing));
    }
    if facing == 3.0 && dot(direction, direction) > 0.0 {
        let level = vec3f(direction.z, 0.0, -direction.x);
        let right = ew_turn_to_view(select(vec3f(1.0, 0.0, 0.0), ew_unit(level), dot(level, level) > 1e-8));
        return EwPlane(right, cross(pointing, right), pointing);
    }
    if facing == 1.0 && abs(outward.y) < 0.9999 {
        let right = normalize(vec3f(outward.z, 0.0, -outward.x));
        return EwPlane(right, cross(outward, right), outward);
    }
    return EwPlane(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0));
}

fn ew_flipbook_cell(frame: f32) -> vec2f {
    let count = ew_batch(3).x;
    let columns = ew_batch(1).x;
    let within = frame - count * floor((frame + 0.5) / count);
    let row = floor((within + 0.5) / columns);
    return vec2f(within - row * columns, row);
}

fn ew_detailed_sprite_vertex(
    place_and_size: vec4f, color: vec4f, direction_and_height: vec4f, motion_and_angle: vec4f, frame: vec4f, index: u32,
) -> EwVaryings {
    let center = ew_to_view(place_and_size.xyz);
    let plane = ew_sprite_plane(center, direction_and_height.xyz);
    let turn = vec2f(cos(motion_and_angle.w), sin(motion_and_angle.w));
    let right = plane.right * turn.x + plane.up * turn.y;
    let up = plane.up * turn.x - plane.right * turn.y;

    let true_size = vec2f(place_and_size.w, direction_and_height.w);
    var size = true_size;
    if !ew_is_opaque() {
        // A smaller sprite would flicker between pixels, so it is dimmed instead.
        size = max(abs(size), vec2f(3.0 * ew_pixel_at(center))) * (step(vec2f(0.0), size) * 2.0 - 1.0);
    }
    let share = true_size.x * true_size.y / abs(size.x * size.y);

    // From -0.5 to 0.5 across the sprite.
    var corner = 0.5 * ew_quad_corner(index);
    var path = vec2f(0.0);
    if ew_has_motion() {
        // The motion as the eye sees it on the sprite's plane.
        var motion = ew_turn_to_view(motion_and_angle.xyz);
        let outward = ew_toward_eye(center);
        let slant = dot(outward, plane.outward);
        if abs(slant) > 0.2 { motion -= outward * dot(motion, plane.outward) / slant; }
        path = vec2f(dot(motion, right), dot(motion, up)) / size;
        // A rectangle along the path that holds the sprite at both of its ends.
        let along = select(vec2f(1.0, 0.0), ew_unit(vec3f(path, 0.0)).xy, dot(path, path) > 1e-10);
        let around = (along * corner.x + vec2f(-along.y, along.x) * corner.y) * (abs(along.x) + abs(along.y));
        corner = select(around, around - path, corner.x < 0.0);
    }
    let whole = floor(frame.x);
    let place = center + right * (corner.x * size.x) + up * (corner.y * size.y);
    let uv = vec2f(0.5 + corner.x, 0.5 - corner.y);
    var result = ew_vertex(place, ew_turn_to_world(plane.outward), color, uv, ew_flipbook_cell(whole));
    result.projected = select(ew_nowhere(), ew_project(result.projected.xyz), true_size.x * true_size.y != 0.0);
    result.first = vec4f(ew_flipbook_cell(whole), ew_flipbook_cell(whole + 1.0));
    result.second = vec4f(path.x, -path.y, frame.x - whole, share);
    return result;
}

fn ew_sprite_vertex(place_and_size: vec4f, color: vec4f, index: u32) -> EwVaryings {
    let square = vec4f(0.0, 0.0, 0.0, place_and_size.w);
    return ew_detailed_sprite_vertex(place_and_size, color, square, vec4f(0.0), vec4f(0.0), index);
}

fn ew_sprite_sample(pixel: EwPixel, uv: vec2f, levels: vec2f) -> vec4f {
    let cells = pixel.varyings.first;
    var texel = ew_texel_in(cells.xy, uv, levels);
    if ew_blends_frames() { texel = mix(texel, ew_texel_in(cells.zw, uv, levels), pixel.varyings.second.z); }
    return ew_sample(pixel, uv, pixel.varyings.color, texel);
}

// The mean over the path, sampled only for the time that the sprite covers this pixel.
fn ew_blurred_sample(pixel: EwPixel, uv: vec2f, levels: vec2f) -> vec4f {
    let travel = pixel.varyings.second.xy;
    let pace = mix(vec2f(1e-6), travel, step(vec2f(1e-6), abs(travel)));
    let first = min(-uv / pace, (1.0 - uv) / pace);
    let last = max(-uv / pace, (1.0 - uv) / pace);
    let enter = saturate(max(first.x, first.y));
    let stay = max(min(min(last.x, last.y), 1.0) - enter, 0.0);
    var sum = vec4f(0.0);
    for (var tap = 0; tap < 6; tap++) {
        sum += ew_sprite_sample(pixel, uv + travel * (enter + stay * (f32(tap) + 0.5) / 6.0), levels);
    }
    return sum * stay / 6.0;
}

fn ew_sprite_pixel(varyings: EwVaryings, coordinate: vec3f, is_front: bool) -> vec4f {
    let pixel = EwPixel(varyings, coordinate, select(-1.0, 1.0, is_front != (varyings.second.w < 0.0)));
    let levels = ew_levels_at(varyings.uv.xy);
    var texel: vec4f;
    if ew_has_motion() {
        texel = ew_blurred_sample(pixel, varyings.uv.xy, levels);
    } else {
        texel = ew_sprite_sample(pixel, varyings.uv.xy, levels);
    }
    return ew_finish(pixel, ew_faded(ew_base(pixel, varyings.color), abs(varyings.second.w)), texel);
}
