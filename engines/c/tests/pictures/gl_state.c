// The renderer leaves the game's GL state as it was, and does not depend on it.

#include "pictures.h"

#include <stdio.h>
#include <string.h>

enum { UNITS = 24, FIRST_NAME = 0x0B00, LAST_NAME = 0x9400 };

// All that glGetFloatv tells, whatever its name, and then each unit's bindings.
typedef struct State {
    float values[LAST_NAME + UNITS][16];
} State;

static void read_state(State *state) {
    CHECK(glGetError() == GL_NO_ERROR);
    memset(state, 0, sizeof *state);
    static float values[1024];
    for (GLenum name = FIRST_NAME; name < LAST_NAME; name++) {
        // These change by themselves: the time, and the free memory.
        if (name != GL_TIMESTAMP && name != 0x9049 && (name < 0x87FB || name > 0x87FD)) {
            memset(values, 0, sizeof *state->values);
            glGetFloatv(name, values);
            memcpy(state->values[name], values, sizeof *state->values);
        }
    }
    for (GLuint unit = 0; unit < UNITS; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glGetFloatv(GL_TEXTURE_BINDING_2D, &state->values[LAST_NAME + unit][0]);
        glGetFloatv(GL_SAMPLER_BINDING, &state->values[LAST_NAME + unit][1]);
    }
    glActiveTexture((GLenum)state->values[GL_ACTIVE_TEXTURE][0]);
    while (glGetError() != GL_NO_ERROR) {
    }
}

static State before, after;

static void check_state(EwResult result) {
    OK(result);
    read_state(&after);
    for (int at = 0; at < (LAST_NAME + UNITS) * 16; at++) {
        if (after.values[at / 16][at % 16] != before.values[at / 16][at % 16]) {
            printf("the state 0x%04X has changed\n", (unsigned)at / 16);
            mismatches++;
        }
    }
}

static void set_odd_state(bool is_on, GLuint units) {
    const GLenum switches[] = {GL_BLEND,
                               GL_CULL_FACE,
                               GL_DEPTH_TEST,
                               GL_POLYGON_OFFSET_FILL,
                               GL_RASTERIZER_DISCARD,
                               GL_SAMPLE_ALPHA_TO_COVERAGE,
                               GL_SAMPLE_COVERAGE,
                               GL_STENCIL_TEST,
                               GL_COLOR_LOGIC_OP,
                               GL_CLIP_DISTANCE0};
    for (size_t at = 0; at < COUNT(switches) - (is_es ? 2 : 0); at++) {
        (is_on ? glEnable : glDisable)(switches[at]);
    }
    glColorMask(!is_on, GL_TRUE, !is_on, GL_TRUE);
    if (!is_es) {
        glPolygonMode(GL_FRONT_AND_BACK, is_on ? GL_LINE : GL_FILL);
    }
    GLuint array, buffers[3], textures[UNITS], sampler;
    glGenSamplers(1, &sampler);
    glGenTextures(UNITS, textures);
    for (GLuint unit = 0; unit < units; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(GL_TEXTURE_2D, textures[unit]);
        glBindSampler(unit, is_on ? sampler : 0);
    }
    glGenVertexArrays(1, &array);
    glGenBuffers(3, buffers);
    glBindVertexArray(array);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, is_on ? buffers[2] : 0);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, is_on ? 3 : 0);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, is_on);
    glPixelStorei(GL_UNPACK_ALIGNMENT, is_on ? 8 : 4);
    glFrontFace(is_on ? GL_CW : GL_CCW);
    glCullFace(GL_FRONT);
    glStencilFunc(GL_NEVER, 1, 1);
    glSampleCoverage(0.25F, GL_FALSE);
    glBlendFuncSeparate(GL_ZERO, GL_SRC_COLOR, GL_ONE, GL_DST_ALPHA);
    glBlendEquationSeparate(GL_MAX, GL_MIN);
    glDepthFunc(GL_NEVER);
    glDepthMask(GL_FALSE);
    glPolygonOffset(3, 4);
    glClearColor(0.1F, 0.2F, 0.3F, 0.4F);
    glClearDepthf(0.3F);
    glViewport(1, 2, 3, 4);
    glScissor(5, 6, 7, 8);
}

static void leave_odd_state(void *user) {
    (void)user;
    set_odd_state(true, 16);
}

void test_gl_state(EwDrawList list, EwEffect effect) {
    const Canvas canvas = make_canvas(GL_RGBA8, 4);
    static Picture pictures[2][2];
    for (int is_odd = 0; is_odd < 2; is_odd++) {
        for (int renders = 0; renders < 2; renders++) {
            clear_canvas(canvas);
            set_odd_state(is_odd, UNITS);
            read_state(&before);
            EwGlRenderer renderer;
            check_state(ew_gl_renderer_new(load_function, &renderer));
            check_state(ew_gl_prepare(renderer, effect, EW_GL_TARGET_ENCODED));
            check_state(renders ? ew_gl_render(renderer, list, EW_GL_TARGET_ENCODED, NULL,
                                               is_odd ? leave_odd_state : NULL, NULL)
                                : ew_gl_draw(renderer, list, EW_GL_TARGET_ENCODED));
            check_state(ew_gl_renderer_free(renderer));
            set_odd_state(false, UNITS);
            pictures[is_odd][renders] = read_canvas(canvas);
        }
    }
    compare("odd_state", "draw", &pictures[1][0], &pictures[0][0], 0);
    compare("odd_state", "render", &pictures[1][1], &pictures[0][1], 0);
    // On an encoded target, only what adds no light is as in the editor.
    Picture editors = read_reference("materials", ".png");
    leave_out("...xx..x.xxxxxx", &pictures[0][0], &editors);
    compare("window", "draw", &pictures[0][0], &editors, 10);
}
