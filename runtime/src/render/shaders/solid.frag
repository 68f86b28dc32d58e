// Meshes, sheets, rings and strips.

// Whether u and v are swapped in `uvw`.
uniform bool along_u;

in vec3 place;
in vec3 normal;
// (u - 0.5) * w, v and w, where w is the width of a strip or the radius of a ring, and otherwise 1.
in vec3 uvw;
in vec4 color;
// Of a strip: pixels from its middle, pixels from there to its edge, and how much it covers.
in vec3 edge;

void main() {
    vec4 shaded = faded(color, band(edge.x, edge.y) * edge.z);
#ifdef LIT
    if (dot(normal, normal) > 0.0) {
        vec3 outward = normalize(gl_FrontFacing ? normal : -normal);
        shaded.rgb *= ambient_on(outward) + points_on(place, outward);
    }
#endif
#ifdef TEXTURED
    vec2 uv = vec2(0.5 + uvw.x / uvw.z, uvw.y);
    if (along_u) uv = uv.yx;
    finish(shaded, texel_in(vec2(0.0), uv, levels_at(uv)));
#else
    finish(shaded, vec4(1.0));
#endif
}
