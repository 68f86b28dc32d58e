// The least that a new engine needs: one pair of shaders, for plain triangles.

#include "pictures.h"

#include <stdio.h>

static const char VERTEX[] = "uniform mat4 view, projection;"
                             "in vec3 position; in vec2 uv; in vec4 color;"
                             "out vec2 at; out vec4 tint;"
                             "void main() {"
                             "  at = uv; tint = color;"
                             "  gl_Position = projection * view * vec4(position, 1.0);"
                             "}";
// The numbers are those of EwBlend.
static const char FRAGMENT[] = "uniform sampler2D image; uniform int blend;"
                               "in vec2 at; in vec4 tint; out vec4 result;"
                               "void main() {"
                               "  vec4 c = tint * texture(image, at);"
                               "  if (blend == 3 && c.a < 0.5) discard;"
                               "  if (blend == 3 || blend == 4) result = c;"
                               "  else if (blend == 5) result = mix(vec4(1.0), c, c.a);"
                               "  else result = vec4(c.rgb * c.a, c.a);"
                               "}";

static void upload(const EwBatch *batch) {
    EwTextureData data = {sizeof data};
    OK(ew_texture_data(batch->texture, &data));
    const GLsizei width = (GLsizei)data.width, height = (GLsizei)data.height;
    if (data.hdr_pixels) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, width, height, 0, GL_RGBA, GL_FLOAT,
                     data.hdr_pixels);
    } else {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     data.pixels);
    }
    glGenerateMipmap(GL_TEXTURE_2D);
    set_sampling(batch->wraps, batch->filter, EW_FILTER_SMOOTH);
}

void draw_triangles(EwDrawList list, const EwView *view) {
    const char *version = is_es ? "#version 300 es\nprecision highp float;" : "#version 330\n";
    char vertex[1024], fragment[1024];
    snprintf(vertex, sizeof vertex, "%s%s", version, VERTEX);
    snprintf(fragment, sizeof fragment, "%s%s", version, FRAGMENT);
    const GLuint program =
        make_program(vertex, fragment, (const char *[]){"position", "uv", "color", NULL});
    glUniformMatrix4fv(glGetUniformLocation(program, "view"), 1, GL_FALSE, view->view);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, view->projection);

    GLuint array, buffers[2], texture;
    glGenVertexArrays(1, &array);
    glGenBuffers(2, buffers);
    glGenTextures(1, &texture);
    glBindVertexArray(array);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, texture);
    const GLint floats[] = {3, 2, 4};
    const size_t offsets[] = {offsetof(EwPlainVertex, position), offsetof(EwPlainVertex, uv),
                              offsetof(EwPlainVertex, color)};
    for (GLuint at = 0; at < 3; at++) {
        glEnableVertexAttribArray(at);
        glVertexAttribPointer(at, floats[at], GL_FLOAT, GL_FALSE, sizeof(EwPlainVertex),
                              (void *)offsets[at]);
    }

    EwDrawListInfo info = {sizeof info};
    OK(ew_draw_list_info(list, &info));
    for (size_t index = 0; index < info.batch_count; index++) {
        EwBatch batch = {sizeof batch};
        OK(ew_draw_list_batch(list, index, &batch));
        if (index == 0) {
            glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(batch.count * sizeof(EwPlainVertex)),
                         batch.plain_vertices, GL_STREAM_DRAW);
        }
        glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(batch.index_count * 4), batch.indices,
                     GL_STREAM_DRAW);
        upload(&batch);
        set_blend(batch.blend, batch.depth_test);
        glUniform1i(glGetUniformLocation(program, "blend"), (GLint)batch.blend);
        glDrawElements(GL_TRIANGLES, (GLsizei)batch.index_count, GL_UNSIGNED_INT, NULL);
    }
}
