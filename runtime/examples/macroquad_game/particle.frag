// The program puts the version and the name of the blend before this.
precision mediump float;

uniform sampler2D Texture;

varying vec3 uvw;
varying vec4 color;
varying vec2 switches;

void main() {
    vec2 uv = vec2(0.5 + uvw.x / uvw.z, switches.y > 0.5 ? fract(uvw.y) : uvw.y);
    vec4 texel = texture2D(Texture, switches.x > 0.5 ? uv.yx : uv);
    vec3 light = max(color.rgb, 0.0) * pow(texel.rgb, vec3(2.2));
    float alpha = min(color.a * texel.a, 1.0);
#ifdef Multiply
    vec3 shown = pow(light, vec3(1.0 / 2.2));
#else
    vec3 shown = pow(1.0 - exp(-light), vec3(1.0 / 2.2));
#endif
#ifndef Premultiplied
    shown *= alpha;
#endif
    gl_FragColor = vec4(shown, alpha);
}
