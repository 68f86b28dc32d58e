// Reads a renderer's texture, with premultiplied alpha.

// In texels of level 0.
fn ew_frame_size() -> vec2f { return ew_batch(2).xy; }

// The mipmap levels for the longer and the shorter axis of this pixel's footprint in a frame.
fn ew_levels_at(uv: vec2f) -> vec2f {
    let across = dpdx(uv) * ew_frame_size();
    let down = dpdy(uv) * ew_frame_size();
    let longer = sqrt(max(max(dot(across, across), dot(down, down)), 1e-12));
    let shorter = max(abs(across.x * down.y - across.y * down.x) / longer, 1e-6);
    return clamp(log2(vec2f(longer, shorter)), vec2f(0.0), vec2f(ew_batch(0).w));
}

// `cell` is a column and a row, and `uv` runs across the frame there.
fn ew_texel_in(cell: vec2f, uv: vec2f, levels: vec2f) -> vec4f {
    if !ew_is_textured() { return vec4f(1.0); }
    var at = uv;
    if ew_is_flipbook() {
        // The filter reaches half a texel of the coarser of two levels, and must stay in the cell.
        // There are fewer cells than frames only where those are smaller than a texel.
        let cell_size = ew_batch(2).zw;
        let cells = ew_batch(1).zw;
        let reach = min(vec2f(0.51 * exp2(ceil(levels.x))), 0.5 * cell_size);
        let within = clamp(uv * ew_frame_size(), reach, cell_size - reach) / cell_size;
        at = (floor((cell + 0.5) * cells / ew_batch(1).xy) + within) / cells;
    }
    var texel: vec4f;
    if ew_is_flipbook() || ew_has_motion() {
        texel = ew_image_level(at, levels.x);
    } else {
        texel = ew_image(at);
    }
    if ew_is_cut_out() {
        texel = vec4f(texel.rgb / max(texel.a, 1e-3), 1.0) * ew_coverage(at, levels.y).r;
    }
    return texel;
}

fn ew_straight(texel: vec4f) -> vec4f {
    return vec4f(texel.rgb / max(texel.a, 1e-6), texel.a);
}

// How far a repeating texture moves from pixel to pixel. Whole repeats do not count, so a coordinate
// that jumps from 1 to 0 leaves no seam.
fn ew_repeating_across(uv: vec2f) -> vec2f {
    let change = dpdx(uv);
    return change - floor(change + 0.5);
}

fn ew_repeating_down(uv: vec2f) -> vec2f {
    let change = dpdy(uv);
    return change - floor(change + 0.5);
}
