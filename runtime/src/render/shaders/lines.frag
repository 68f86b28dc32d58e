uniform float dots;
// Where the picture lies in the target.
uniform vec2 corner;

flat in vec4 from_color;
flat in vec4 to_color;
flat in vec2 radii;
flat in float span;
in vec2 offset;

void main() {
    float share = clamp(offset.x / max(span, 1e-4), 0.0, 1.0);
    float radius = mix(radii.x, radii.y, share);
    // A streak thinner than a pixel is a pixel wide and dimmer, so that it has no steps.
    float wide = max(radius, 0.5);
    float across = band(offset.y, wide) * radius / wide;
    vec4 color = mix(from_color, to_color, share);
    color = faded(color, across * band(offset.x - 0.5 * span, 0.5 * span));

    float head = max(radii.x, 0.5);
    float dot_cover = dots * band(length(offset), head) * radii.x / head;
    color = mix(color, from_color, dot_cover);
#ifdef OVERLAY
    float solid = distance_at(texelFetch(scene_depth, ivec2(gl_FragCoord.xy - corner), 0).r);
    color.a *= distance_at(gl_FragCoord.z) > solid * 1.01 ? 0.3 : 1.0;
    fragment = vec4(color.rgb * color.a, color.a);
#else
    finish(color, vec4(1.0));
#endif
}
