// Reads a texture, with premultiplied alpha.

uniform sampler2D image;
// A cut-out's alpha, whose mipmaps keep the share that it covers.
uniform sampler2D coverage;
// Columns and rows. There are fewer cells only where frames are smaller than a texel.
uniform vec2 frames;
uniform vec2 cell_counts;
// In texels of level 0: one frame, and the cell that holds it.
uniform vec2 frame_size;
uniform vec2 cell_size;
uniform float last_level;

// The mipmap levels for the longer and the shorter axis of this pixel's footprint in a frame.
vec2 levels_at(vec2 uv) {
    vec2 across = dFdx(uv) * frame_size, down = dFdy(uv) * frame_size;
    float longer = sqrt(max(max(dot(across, across), dot(down, down)), 1e-12));
    float shorter = max(abs(across.x * down.y - across.y * down.x) / longer, 1e-6);
    return clamp(log2(vec2(longer, shorter)), 0.0, last_level);
}

// `cell` is a column and a row, and `uv` runs across the frame there.
vec4 texel_in(vec2 cell, vec2 uv, vec2 levels) {
#ifdef FLIPBOOK
    // The filter reaches half a texel of the coarser of two levels, and must stay in the cell.
    vec2 reach = min(vec2(0.51 * exp2(ceil(levels.x))), 0.5 * cell_size);
    cell = floor((cell + 0.5) * cell_counts / frames);
    uv = (cell + clamp(uv * frame_size, reach, cell_size - reach) / cell_size) / cell_counts;
#endif
#if defined(FLIPBOOK) || defined(MOTION)
    vec4 texel = textureLod(image, uv, levels.x);
#else
    vec4 texel = texture(image, uv);
#endif
#ifdef CUT_OUT
    texel = vec4(texel.rgb / max(texel.a, 1e-3), 1.0) * textureLod(coverage, uv, levels.y).r;
#endif
    return texel;
}

