#version 100

attribute vec3 position;
attribute vec2 texcoord;
attribute vec4 normal;

uniform mat4 Model;
uniform mat4 Projection;

varying mediump vec2 uv;
varying mediump vec4 color;

void main() {
    gl_Position = Projection * Model * vec4(position, 1.0);
    uv = texcoord;
    color = normal;
}
