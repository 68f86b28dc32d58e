// Doubles a picture, and blurs it.

uniform sampler2D image;
uniform float factor;

in vec2 uv;
out vec4 fragment;

void main() {
    vec2 reach = 0.7 / vec2(textureSize(image, 0));
    vec2 other = vec2(reach.x, -reach.y);
    fragment = 0.25 * factor * (texture(image, uv - reach) + texture(image, uv + reach)
        + texture(image, uv - other) + texture(image, uv + other));
}
