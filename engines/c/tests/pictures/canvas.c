// The context, framebuffers, and the comparison of pictures.

#include "pictures.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TILE = 16 };

bool is_es;
int mismatches;

void open_context(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(eglInitialize(display, NULL, NULL));
    CHECK(eglBindAPI(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API));
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION,
                              is_es ? 0 : 3, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    CHECK(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
}

void *load_function(const char *name) {
    void (*function)(void) = eglGetProcAddress(name);
    void *address = NULL;
    memcpy(&address, &function, sizeof address);
    return address;
}

GLuint make_program(const char *vertex, const char *fragment, const char *const *attributes) {
    const GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        const GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, stage ? &fragment : &vertex, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    for (GLuint location = 0; attributes[location]; location++) {
        glBindAttribLocation(program, location, attributes[location]);
    }
    GLint is_linked = 0;
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    CHECK(is_linked);
    glUseProgram(program);
    return program;
}

void set_blend(EwBlend blend, bool depth_test) {
    static const GLenum factors[][2] = {
        [EW_BLEND_ADDITIVE] = {GL_ONE, GL_ONE},
        [EW_BLEND_ALPHA] = {GL_ONE, GL_ONE_MINUS_SRC_ALPHA},
        [EW_BLEND_SUBTRACTIVE] = {GL_ONE, GL_ONE},
        [EW_BLEND_OPAQUE] = {GL_ONE, GL_ZERO},
        [EW_BLEND_PREMULTIPLIED] = {GL_ONE, GL_ONE_MINUS_SRC_ALPHA},
        [EW_BLEND_MULTIPLY] = {GL_DST_COLOR, GL_ZERO},
    };
    glEnable(GL_BLEND);
    glBlendFunc(factors[blend][0], factors[blend][1]);
    glBlendEquation(blend == EW_BLEND_SUBTRACTIVE ? GL_FUNC_REVERSE_SUBTRACT : GL_FUNC_ADD);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(depth_test ? GL_LEQUAL : GL_ALWAYS);
    glDepthMask(blend == EW_BLEND_OPAQUE);
}

void set_sampling(const EwWrap wraps[2], EwFilter magnify, EwFilter minify) {
    static const GLint modes[] = {[EW_WRAP_CLAMP] = GL_CLAMP_TO_EDGE,
                                  [EW_WRAP_REPEAT] = GL_REPEAT,
                                  [EW_WRAP_MIRROR] = GL_MIRRORED_REPEAT};
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, modes[wraps[0]]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, modes[wraps[1]]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER,
                    magnify == EW_FILTER_SMOOTH ? GL_LINEAR : GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                    minify == EW_FILTER_SMOOTH ? GL_LINEAR_MIPMAP_LINEAR
                                               : GL_NEAREST_MIPMAP_NEAREST);
}

static GLuint attach(GLenum attachment, GLenum format, int samples) {
    GLuint name = 0;
    if (samples > 0) {
        glGenRenderbuffers(1, &name);
        glBindRenderbuffer(GL_RENDERBUFFER, name);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, WIDTH, HEIGHT);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, name);
        return name;
    }
    const EwFilter nearest = EW_FILTER_NEAREST;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, WIDTH, HEIGHT);
    set_sampling((EwWrap[2]){EW_WRAP_CLAMP, EW_WRAP_CLAMP}, nearest, nearest);
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, name, 0);
    return name;
}

Canvas make_canvas(GLenum format, int samples) {
    Canvas canvas = {.format = format};
    glGenFramebuffers(1, &canvas.framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, canvas.framebuffer);
    canvas.color = attach(GL_COLOR_ATTACHMENT0, format, samples);
    canvas.depth = attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, samples);
    CHECK(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE);
    return canvas;
}

void replace_depth(GLenum format, int samples) {
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, 0);
    attach(GL_DEPTH_ATTACHMENT, format, samples);
}

void clear_canvas(Canvas canvas) {
    glBindFramebuffer(GL_FRAMEBUFFER, canvas.framebuffer);
    glViewport(0, 0, WIDTH, HEIGHT);
    glDepthMask(GL_TRUE);
    glClearBufferfv(GL_COLOR, 0, (GLfloat[4]){0, 0, 0, 1});
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 1, 0);
}

void copy_canvas(Canvas to, Canvas from, GLbitfield buffers) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from.framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to.framebuffer);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, buffers, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, from.framebuffer);
}

static unsigned char encode(double light) {
    light = fmin(fmax(light, 0), 1);
    return (unsigned char)lround(
        255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

Picture read_canvas(Canvas canvas) {
    static union {
        float floats[HEIGHT][WIDTH][4];
        unsigned char bytes[HEIGHT][WIDTH][4];
    } read;
    const bool is_float = canvas.format == GL_RGBA16F;
    const Canvas resolved = make_canvas(canvas.format, 0);
    copy_canvas(resolved, canvas, GL_COLOR_BUFFER_BIT);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved.framebuffer);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, is_float ? GL_FLOAT : GL_UNSIGNED_BYTE, &read);
    glDeleteFramebuffers(1, &resolved.framebuffer);
    glDeleteTextures(2, (GLuint[2]){resolved.color, resolved.depth});
    CHECK(glGetError() == GL_NO_ERROR);
    Picture picture;
    for (int at = 0; at < WIDTH * HEIGHT * 3; at++) {
        const int y = at / 3 / WIDTH, x = at / 3 % WIDTH, channel = at % 3;
        picture.pixels[HEIGHT - 1 - y][x][channel] =
            is_float ? encode(read.floats[y][x][channel]) : read.bytes[y][x][channel];
    }
    return picture;
}

Picture read_reference(const char *name, const char *ending) {
    Picture picture;
    png_image file = {.version = PNG_IMAGE_VERSION};
    CHECK(png_image_begin_read_from_file(&file, reference(name, ending)));
    CHECK(file.width == WIDTH && file.height == HEIGHT);
    file.format = PNG_FORMAT_RGB;
    CHECK(png_image_finish_read(&file, NULL, picture.pixels, 0, NULL));
    return picture;
}

void blacken(Picture *picture, int left, int top, int width, int height) {
    for (int y = top; y < top + height; y++) {
        memset(picture->pixels[y][left], 0, (size_t)width * 3);
    }
}

void leave_out(const char *cells, const Picture *own, Picture *expected) {
    for (int at = 0; at < WIDTH * HEIGHT; at++) {
        const int y = at / WIDTH, x = at % WIDTH;
        if (cells[y / (HEIGHT / 3) * 5 + x / (WIDTH / 5)] == 'x') {
            memcpy(expected->pixels[y][x], own->pixels[y][x], 3);
        }
    }
}

void compare(const char *name, const char *way, const Picture *own, const Picture *expected,
             double tolerance) {
    int sums[HEIGHT / TILE][WIDTH / TILE][3] = {{{0}}};
    double worst = 0;
    for (int at = 0; at < WIDTH * HEIGHT * 3; at++) {
        const int y = at / 3 / WIDTH, x = at / 3 % WIDTH, channel = at % 3;
        int *sum = &sums[y / TILE][x / TILE][channel];
        *sum += abs(own->pixels[y][x][channel] - expected->pixels[y][x][channel]);
        worst = fmax(worst, (double)*sum / TILE / TILE);
    }
    char path[256];
    snprintf(path, sizeof path, "%s_%s%s.png", name, way, is_es ? "_es" : "");
    png_image file = {.version = PNG_IMAGE_VERSION, WIDTH, HEIGHT, PNG_FORMAT_RGB};
    CHECK(png_image_write_to_file(&file, path, 0, own->pixels, 0, NULL));
    printf("%s differs by %.2f%s\n", path, worst, worst > tolerance ? ": TOO MUCH" : "");
    mismatches += worst > tolerance;
}
