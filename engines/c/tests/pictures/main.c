// Every way to draw, against the command line's hashes and pictures. The argument is `gl` or
// `gles`.

#include "pictures.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// An effect at the moment of its references, from its own camera.
typedef struct Shot {
    Playing playing;
    EwView view;
    EwStage stage;
} Shot;

static Shot shoot(const char *name, EwDrawList list) {
    const EwView view = {sizeof view, .latest = true, .compact = true};
    Shot shot = {start(reference(name, ".plan.ron")), view};
    EwEffectInfo effect = {sizeof effect};
    OK(ew_effect_info(shot.playing.effect, &effect));
    size_t length = 0;
    char *steps = read_file(reference(name, ".steps"), &length);
    CHECK(steps);
    for (long left = steps ? strtol(steps, NULL, 10) : 0; left > 0; left--) {
        OK(ew_world_advance(shot.playing.world, 1.0F / (float)effect.steps_per_second));
    }
    free(steps);
    char *hash = read_file(reference(name, ".hash"), &length);
    CHECK(hash && hash_of(shot.playing.instance) == strtoull(hash, NULL, 16));
    free(hash);

    OK(ew_view_orbit(&shot.view, &effect.camera, (EwViewport){0, 0, WIDTH, HEIGHT}));
    OK(ew_draw_list_fill(list, shot.playing.world, &shot.view));
    OK(ew_stage_init(&shot.stage, sizeof shot.stage));
    shot.stage.ground = effect.has_ground;
    shot.stage.focus = effect.camera.distance;
    return shot;
}

static void every_effect_looks_as_in_the_editor(EwGlRenderer renderer, EwDrawList list) {
    const Canvas canvas = make_canvas(GL_RGBA8, 0);
    FILE *names = fopen(reference("names", ""), "r");
    int count = 0;
    // OpenGL ES takes only the cases, which come first.
    for (char name[64]; fscanf(names, "%63s", name) == 1 && !(is_es && count == 3); count++) {
        const Shot shot = shoot(name, list);
        clear_canvas(canvas);
        OK(ew_gl_render(renderer, list, EW_GL_TARGET_ENCODED, &shot.stage, NULL, NULL));
        const Picture own = read_canvas(canvas), expected = read_reference(name, ".png");
        compare(name, "render", &own, &expected, 1);
        finish(shot.playing);
    }
    CHECK(count >= (is_es ? 3 : 54));
    fclose(names);
}

static void a_case_is_the_same_in_every_way(const char *name, EwGlRenderer renderer,
                                            EwDrawList list) {
    Shot shot = shoot(name, list);
    const Canvas canvas = make_canvas(GL_RGBA16F, 4);
    Picture expected = read_reference(name, ".plain.png");
    OK(ew_gl_prepare(renderer, shot.playing.effect, EW_GL_TARGET_LINEAR));
    clear_canvas(canvas);
    OK(ew_gl_draw(renderer, list, EW_GL_TARGET_LINEAR));
    Picture own = read_canvas(canvas);
    compare(name, "draw", &own, &expected, 4);

    clear_canvas(canvas);
    draw_calls(list, canvas, shot.stage.focus / 100);
    own = read_canvas(canvas);
    compare(name, "calls", &own, &expected, 4);

    if (strcmp(name, "materials") == 0) {
        test_gl_state(list, shot.playing.effect);
    } else {
        shot.view.plain_triangles = true;
        OK(ew_draw_list_fill(list, shot.playing.world, &shot.view));
        clear_canvas(canvas);
        draw_triangles(list, &shot.view);
        own = read_canvas(canvas);
        // Motion blur, a cut-out's dither, and soft edges.
        leave_out(strcmp(name, "blends") ? "....x......x..." : "........xxxx...", &own, &expected);
        // Our shaders smooth the edges of dots and strips.
        compare(name, "triangles", &own, &expected, 16);
    }
    finish(shot.playing);
}

static void edges_are_soft_with_every_kind_of_depth(EwGlRenderer renderer, EwDrawList list) {
    const Shot shot = shoot("blends", list);
    const Picture expected = read_reference("blends", ".plain.png");
    const GLenum formats[] = {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT32F,
                              GL_DEPTH_COMPONENT32};
    for (size_t at = 0; at < COUNT(formats) - is_es; at++) {
        const Canvas canvas = make_canvas(GL_RGBA16F, 4);
        replace_depth(formats[at], 4);
        clear_canvas(canvas);
        OK(ew_gl_draw(renderer, list, EW_GL_TARGET_LINEAR));
        const Picture own = read_canvas(canvas);
        compare("depths", "draw", &own, &expected, 4);
    }
    finish(shot.playing);
}

// A black wall at the near plane, over the left half.
static void draw_wall(void *user) {
    (void)user;
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, WIDTH / 2, HEIGHT);
    glDepthMask(GL_TRUE);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0, 0);
    glDisable(GL_SCISSOR_TEST);
}

static void the_games_depth_hides_particles(EwGlRenderer renderer, EwDrawList list) {
    Shot shot = shoot("geometries", list);
    Picture expected = read_reference("geometries", ".plain.png");
    blacken(&expected, 0, 0, WIDTH / 2, HEIGHT);
    const Canvas canvas = make_canvas(GL_RGBA16F, 4);
    clear_canvas(canvas);
    draw_wall(NULL);
    OK(ew_gl_draw(renderer, list, EW_GL_TARGET_LINEAR));
    Picture own = read_canvas(canvas);
    compare("wall", "draw", &own, &expected, 4);

    shot.stage = (EwStage){sizeof shot.stage, .focus = shot.stage.focus, .antialias = true};
    clear_canvas(canvas);
    OK(ew_gl_render(renderer, list, EW_GL_TARGET_LINEAR, &shot.stage, draw_wall, NULL));
    own = read_canvas(canvas);
    compare("wall", "render", &own, &expected, 4);
    finish(shot.playing);
}

int main(int count, char **arguments) {
    is_es = count > 1 && strcmp(arguments[1], "gles") == 0;
    open_context();
    EwGlRenderer renderer;
    EwDrawList list;
    OK(ew_gl_renderer_new(load_function, &renderer));
    OK(ew_draw_list_new(&list));
    FAILS(INVALID_ARGUMENT, "not been filled", ew_gl_draw(renderer, list, EW_GL_TARGET_LINEAR));

    every_effect_looks_as_in_the_editor(renderer, list);
    a_case_is_the_same_in_every_way("geometries", renderer, list);
    a_case_is_the_same_in_every_way("blends", renderer, list);
    a_case_is_the_same_in_every_way("materials", renderer, list);
    edges_are_soft_with_every_kind_of_depth(renderer, list);
    the_games_depth_hides_particles(renderer, list);

    OK(ew_gl_renderer_free(renderer));
    FAILS(STALE_HANDLE, "renderer", ew_gl_draw(renderer, list, EW_GL_TARGET_LINEAR));
    OK(ew_draw_list_free(list));
    return mismatches > 0;
}
