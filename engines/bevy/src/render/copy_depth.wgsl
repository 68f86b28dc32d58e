// Copies a camera's depth, or its first sample.

#ifdef MULTISAMPLED
@group(0) @binding(0) var source: texture_multisampled_2d<f32>;
#else
@group(0) @binding(0) var source: texture_2d<f32>;
#endif

@fragment
fn fragment(@builtin(position) position: vec4f) -> @builtin(frag_depth) f32 {
    return textureLoad(source, vec2i(position.xy), 0).r;
}
