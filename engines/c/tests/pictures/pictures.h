// The tests that draw, in a context with no window.

#ifndef PICTURES_H
#define PICTURES_H

#include "../check.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>

enum { WIDTH = 320, HEIGHT = 192 };

// Whether the context is OpenGL ES.
extern bool is_es;

void open_context(void);
void *load_function(const char *name);
GLuint make_program(const char *vertex, const char *fragment, const char *const *attributes);
void set_blend(EwBlend blend, bool depth_test);
void set_sampling(const EwWrap wraps[2], EwFilter magnify, EwFilter minify);

// A framebuffer. Without samples, `color` and `depth` are textures.
typedef struct Canvas {
    GLuint framebuffer;
    GLuint color;
    GLuint depth;
    GLenum format;
} Canvas;

Canvas make_canvas(GLenum format, int samples);
// Gives the bound one a depth buffer of another format, with no stencil.
void replace_depth(GLenum format, int samples);
// Binds it, and makes it black.
void clear_canvas(Canvas canvas);
// Leaves `from` bound.
void copy_canvas(Canvas to, Canvas from, GLbitfield buffers);

// In sRGB, from the top.
typedef struct Picture {
    unsigned char pixels[HEIGHT][WIDTH][3];
} Picture;

Picture read_canvas(Canvas canvas);
Picture read_reference(const char *name, const char *ending);
void blacken(Picture *picture, int left, int top, int width, int height);
// A case has 5 x 3 cells. This makes `expected` agree in those that have an x, row by row.
void leave_out(const char *cells, const Picture *own, Picture *expected);
// Fails at the program's end if in any tile of 16 x 16 pixels a channel's mean difference is too
// large. The picture is kept as NAME_WAY.png, to be looked at.
void compare(const char *name, const char *way, const Picture *own, const Picture *expected,
             double tolerance);
extern int mismatches;

void test_gl_state(EwDrawList list, EwEffect effect);
// Both draw into a bound half-float canvas.
void draw_triangles(EwDrawList list, const EwView *view);
void draw_calls(EwDrawList list, Canvas canvas, float near_distance);

#endif
