#version 100
precision mediump float;

uniform sampler2D Texture;

varying vec3 uvw;
varying vec4 color;

void main() {
    vec4 texel = texture2D(Texture, vec2(0.5 + uvw.x / uvw.z, uvw.y));
    vec3 light = max(color.rgb, 0.0) * pow(texel.rgb, vec3(2.2));
    gl_FragColor = vec4(pow(1.0 - exp(-light), vec3(1.0 / 2.2)), color.a * texel.a);
}
