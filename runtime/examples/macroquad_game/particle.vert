#version 100

attribute vec3 position;
attribute vec2 texcoord;
attribute vec4 color0;
attribute vec4 normal;

uniform mat4 Model;
uniform mat4 Projection;

varying mediump vec3 uvw;
varying mediump vec4 color;
varying mediump vec2 switches;

void main() {
    gl_Position = Projection * Model * vec4(position, 1.0);
    float width = exp2(color0.x / 8.0 + color0.y / 2048.0 - 16.0);
    switches = color0.zw;
    vec2 uv = switches.x > 0.5 ? texcoord.yx : texcoord;
    uvw = vec3((uv.x - 0.5) * width, uv.y, width);
    color = normal;
}
