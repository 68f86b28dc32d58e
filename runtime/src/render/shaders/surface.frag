// Meshes, sheets and strips.

uniform sampler2D image;

in vec3 place;
in vec3 normal;
in vec2 uv;
in vec4 color;
// Of a strip: pixels from its middle, pixels from there to its edge, and how much it covers.
in vec3 edge;

void main() {
    vec4 shaded = color;
    shaded.a *= band(edge.x, edge.y) * edge.z;
#ifdef LIT
    if (dot(normal, normal) > 0.0) {
        vec3 outward = normalize(gl_FrontFacing ? normal : -normal);
        shaded.rgb *= ambient_on(outward) + points_on(place, outward);
    }
#endif
#ifdef TEXTURED
    finish(shaded, texture(image, uv));
#else
    finish(shaded, vec4(1.0));
#endif
}
