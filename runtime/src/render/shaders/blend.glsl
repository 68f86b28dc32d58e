// The last step of every particle's fragment.

uniform sampler2D scene_depth;
uniform float softness;
// 0 for added light, whose alpha may exceed 1.
uniform float covers;

out vec4 fragment;

// How much of a band about 0 a pixel at `offset` sees. The filter is two pixels wide: with one, a
// very bright line would show steps after tone mapping.
float band(float offset, float half_width) {
    return smoothstep(-1.0, 1.0, offset + half_width) - smoothstep(-1.0, 1.0, offset - half_width);
}

// `texel` has premultiplied alpha, and `color` straight alpha unless the blend says otherwise.
void finish(vec4 color, vec4 texel) {
#if defined(OVERDRAW)
    fragment = vec4(1.0, 0.0, 0.0, 0.0);
#else
    color = clamp(color, 0.0, 6e4);
    color.a = mix(color.a, min(color.a, 1.0), covers);
#ifdef SOFT
    float behind = distance_at(texelFetch(scene_depth, ivec2(gl_FragCoord.xy), 0).r);
    color = faded(color, smoothstep(0.0, softness, behind - distance_at(gl_FragCoord.z)));
#endif
#ifdef PREMULTIPLIED
    fragment = min(color * texel, 6e4);
    float adds = 1.0;
#else
    fragment = min(vec4(color.rgb * texel.rgb, texel.a) * color.a, 6e4);
    float adds = 1.0 - covers;
#endif
#ifdef OPAQUE
    if (fragment.a < 0.5) discard;
    fragment /= fragment.a;
#endif
#if defined(MULTIPLY)
    // On a transparent stage, it covers by as much as it darkens.
    vec3 factor = fragment.rgb + 1.0 - fragment.a;
    fragment = vec4(factor, clamp(1.0 - max(factor.r, max(factor.g, factor.b)), 0.0, 1.0));
#ifdef MAPPED
    fragment.rgb = color_mapping(factor);
#endif
#elif defined(MAPPED)
    // The target holds mapped colors, so the mapping comes before the blend. Added light counts
    // as covering by its brightness: a faint glow stays faint, and a bright one keeps its hue.
    float peak = max(fragment.r, max(fragment.g, fragment.b));
    float share = clamp(max(fragment.a, peak * adds), 1e-6, 1.0);
    fragment.rgb = color_mapping(tone_mapping(fragment.rgb / share)) * share;
#endif
#endif
}

