#version 100

attribute vec3 position;
attribute vec2 texcoord;
attribute vec4 color0;
attribute vec4 normal;

uniform mat4 Model;
uniform mat4 Projection;

varying mediump vec3 uvw;
varying mediump vec4 color;

void main() {
    gl_Position = Projection * Model * vec4(position, 1.0);
    float width = exp2(color0.x / 8.0 + color0.y / 2048.0 - 16.0);
    uvw = vec3((texcoord.x - 0.5) * width, texcoord.y, width);
    color = normal;
}
