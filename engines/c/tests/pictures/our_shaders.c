// An engine that compiles our shaders, and binds what each draw call names. It caches nothing.

#include "pictures.h"

enum { MOST = 16, FIRST_IMAGE_UNIT = 2 };

static GLuint compile(EwShader shader, const EwAttribute *attributes, size_t count) {
    const char *names[MOST + 1] = {0};
    for (size_t at = 0; at < count; at++) {
        names[at] = attributes[at].name;
    }
    EwBuffer vertex, fragment;
    OK(ew_shader_source(shader, is_es ? EW_LANGUAGE_GLSL_ES300 : EW_LANGUAGE_GLSL330, &vertex,
                        &fragment));
    const GLuint program = make_program(vertex.data, fragment.data, names);
    OK(ew_buffer_free(vertex));
    OK(ew_buffer_free(fragment));
    return program;
}

static void upload_image(EwImage image) {
    static const struct {
        GLint internal;
        GLenum channels, number;
        size_t bytes;
    } formats[] = {
        [EW_TEXEL_FORMAT_SRGBA8] = {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, 4},
        [EW_TEXEL_FORMAT_RGBA8] = {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 4},
        [EW_TEXEL_FORMAT_RGBA32_FLOAT] = {GL_RGBA16F, GL_RGBA, GL_FLOAT, 16},
        [EW_TEXEL_FORMAT_RED8] = {GL_R8, GL_RED, GL_UNSIGNED_BYTE, 1},
    };
    EwImageData data = {sizeof data};
    OK(ew_image_data(image, &data));
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    size_t offset = 0;
    for (uint32_t level = 0; level < data.level_count; level++) {
        const uint32_t width = data.width >> level ? data.width >> level : 1;
        const uint32_t height = data.height >> level ? data.height >> level : 1;
        glTexImage2D(GL_TEXTURE_2D, (GLint)level, formats[data.format].internal, (GLsizei)width,
                     (GLsizei)height, 0, formats[data.format].channels, formats[data.format].number,
                     (const char *)data.texels.data + offset);
        offset += formats[data.format].bytes * width * height;
    }
    CHECK(offset == data.texels.length);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, (GLint)data.level_count - 1);
    set_sampling(data.wraps, data.magnify, data.minify);
    OK(ew_buffer_free(data.texels));
}

static void upload_vertices(GLuint buffer, const void *bytes, size_t length) {
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)length, bytes, GL_STREAM_DRAW);
}

static void bind_vertices(const EwDrawCall *call, const EwAttribute *attributes, size_t count) {
    GLuint array, indices, buffers[MOST];
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &indices);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(call->index_count * 4), call->indices,
                 GL_STREAM_DRAW);
    glGenBuffers(MOST, buffers);
    size_t next = 0;
    if (call->mesh.id) {
        EwBuffer vertices;
        OK(ew_mesh_vertices(call->mesh, &vertices));
        upload_vertices(buffers[next++], vertices.data, vertices.length);
        OK(ew_buffer_free(vertices));
    }
    for (size_t at = 0; at < call->stream_count; at++) {
        upload_vertices(buffers[next++], call->streams[at].floats, call->streams[at].count * 4);
    }
    for (GLuint at = 0; at < count; at++) {
        const EwAttribute it = attributes[at];
        glBindBuffer(GL_ARRAY_BUFFER, buffers[it.buffer]);
        glEnableVertexAttribArray(at);
        glVertexAttribPointer(at, (GLint)it.floats, GL_FLOAT, GL_FALSE, (GLsizei)it.stride,
                              (void *)(size_t)it.offset);
        glVertexAttribDivisor(at, it.per_instance);
    }
}

static void bind_texture(GLuint program, const char *name, GLuint unit, GLuint texture) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    glUniform1i(glGetUniformLocation(program, name), (GLint)unit);
}

void draw_calls(EwDrawList list, Canvas canvas, float near_distance) {
    const Canvas scene = make_canvas(canvas.format, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, canvas.framebuffer);
    const EwCapabilities offered = {sizeof offered, .scene_depth = true, .scene_color = true};
    const float *frame = NULL;
    size_t count = 0, frame_vectors = 0;
    OK(ew_draw_list_make_calls(list, &offered, &count));
    OK(ew_draw_list_frame_uniforms(list, near_distance, &frame, &frame_vectors));

    for (size_t index = 0; index < count; index++) {
        EwDrawCall call = {sizeof call};
        EwShaderInfo shader = {sizeof shader};
        EwAttribute attributes[MOST];
        OK(ew_draw_list_call(list, index, &call));
        OK(ew_shader_info(call.shader, &shader));
        for (size_t at = 0; at < shader.attribute_count; at++) {
            attributes[at].size = sizeof *attributes;
            OK(ew_shader_attribute(call.shader, at, &attributes[at]));
        }
        copy_canvas(scene, canvas,
                    (call.copies_scene ? GL_COLOR_BUFFER_BIT : 0) |
                        (shader.needs_scene_depth ? GL_DEPTH_BUFFER_BIT : 0));

        const GLuint program = compile(call.shader, attributes, shader.attribute_count);
        glUniform4fv(glGetUniformLocation(program, "ew_frame_uniforms"), (GLsizei)frame_vectors,
                     frame);
        glUniform4fv(glGetUniformLocation(program, "ew_batch_uniforms"),
                     (GLsizei)call.uniform_vectors, call.uniforms);
        bind_texture(program, "ew_scene_depth_texture", 0, scene.depth);
        bind_texture(program, "ew_scene_color_texture", 1, scene.color);
        for (GLuint at = 0; at < call.image_count; at++) {
            const char *name = NULL;
            GLuint texture;
            glGenTextures(1, &texture);
            OK(ew_shader_texture_name(call.shader, at, &name));
            bind_texture(program, name, FIRST_IMAGE_UNIT + at, texture);
            upload_image(call.images[at]);
        }
        bind_vertices(&call, attributes, shader.attribute_count);
        set_blend(shader.blend, shader.depth_test);
        glDrawElementsInstanced(GL_TRIANGLES, (GLsizei)call.index_count, GL_UNSIGNED_INT, NULL,
                                (GLsizei)call.instance_count);
    }
}
