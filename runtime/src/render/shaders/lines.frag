uniform float dots;
// Where the picture lies in the target.
uniform vec2 corner;

flat in vec4 from_color;
flat in vec4 to_color;
flat in vec2 radii;
flat in float span;
in vec2 offset;

// How much of the pixel at `middle` lies between two bounds.
float overlap(float middle, float low, float high) {
    return max(min(middle + 0.5, high) - max(middle - 0.5, low), 0.0);
}

void main() {
    float share = clamp(offset.x / max(span, 1e-4), 0.0, 1.0);
    float radius = mix(radii.x, radii.y, share);
    // A streak thinner than a pixel is a pixel wide and dimmer, so that it has no steps.
    float wide = max(radius, 0.5);
    float across = overlap(offset.y, -wide, wide) * radius / wide;
    vec4 color = mix(from_color, to_color, share);
    color.a *= across * overlap(offset.x, 0.0, span);

    float head = max(radii.x, 0.5);
    float dot_cover = dots * clamp(head + 0.5 - length(offset), 0.0, 1.0) * radii.x / head;
    color = mix(color, from_color, dot_cover);
#ifdef OVERLAY
    float solid = distance_at(texelFetch(scene_depth, ivec2(gl_FragCoord.xy - corner), 0).r);
    color.a *= distance_at(gl_FragCoord.z) > solid * 1.01 ? 0.3 : 1.0;
    fragment = vec4(color.rgb * color.a, color.a);
#else
    finish(color, vec4(1.0));
#endif
}
