flat in vec4 color;
flat in float radius;
in vec2 offset;

void main() {
    finish(color, vec4(clamp(radius + 0.5 - length(offset), 0.0, 1.0)));
}
