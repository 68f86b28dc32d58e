// Meteors fall on a town. Move the shield with the mouse or the arrow keys, and F5 reloads the
// effects.
//
// Usage: meteors FOLDER [FRAMES]
// The folder is engines/effects. With a number of frames, the game plays itself for that long, and
// then writes meteors.bmp.

#include <SDL.h>
#include <SDL_opengl.h>
#include <emberwire.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { METEOR, HIT, SHIELD, EFFECTS };
enum { HOUSES = 14, METEORS = 16 };

// In meters. The picture is this high, with its bottom at y = 0.
static const float SKY = 9.0F;
static const float HOUSE_WIDTH = 1.2F;
static const float FLOOR_HEIGHT = 0.4F;
static const float SHIELD_RADIUS = 1.4F;
static const float SHIELD_HEIGHT = 3.6F;

typedef struct Meteor {
    // Its world's id is 0 while it is not flying.
    EwInstance trail;
    EwVec3 position;
    EwVec3 velocity;
} Meteor;

typedef struct Game {
    EwEffect effects[EFFECTS];
    EwWorld world;
    EwInstance shield;
    float shield_x;
    Meteor meteors[METEORS];
    float until_meteor;
    int floors[HOUSES];
    int score;
    EwViewport viewport;
} Game;

static void check(EwResult result) {
    if (result != EW_RESULT_OK) {
        fprintf(stderr, "%s\n", ew_error_message());
        exit(1);
    }
}

static float between(float low, float high) {
    return low + (high - low) * (float)rand() / (float)RAND_MAX;
}

static float left_of(int house) {
    return ((float)house - HOUSES / 2.0F) * HOUSE_WIDTH;
}

// If a file has become bad, its old effect plays on.
static void load_effects(Game *game, const char *folder) {
    static const char *const names[EFFECTS] = {"projectile", "hit", "shield"};
    for (int index = 0; index < EFFECTS; index++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/%s.ron", folder, names[index]);
        const EwEffect old = game->effects[index];
        const EwResult result = ew_effect_load_file(path, &game->effects[index]);
        if (old.id == 0) {
            check(result);
        } else if (result != EW_RESULT_OK) {
            fprintf(stderr, "%s\n", ew_error_message());
        } else {
            check(ew_world_replace_effect(game->world, old, game->effects[index]));
            check(ew_effect_free(old));
        }
    }
}

// Sparks bounce off the houses.
static void set_colliders(const Game *game) {
    EwCollider boxes[HOUSES];
    for (int house = 0; house < HOUSES; house++) {
        boxes[house] = (EwCollider){
            .size = sizeof(EwCollider),
            .form = EW_COLLIDER_FORM_BOX,
            .transform = ew_transform_at(left_of(house) + HOUSE_WIDTH / 2, 0, 0),
            .half_size = {HOUSE_WIDTH / 2, (float)game->floors[house] * FLOOR_HEIGHT, 5},
        };
    }
    check(ew_world_set_colliders(game->world, boxes, HOUSES));
}

static void build_town(Game *game) {
    for (int house = 0; house < HOUSES; house++) {
        game->floors[house] = 2 + rand() % 4;
    }
    game->score = 0;
    set_colliders(game);
}

static void launch(Game *game, Meteor *meteor) {
    meteor->position = (EwVec3){between(-7, 7), SKY + 1, 0};
    meteor->velocity = (EwVec3){(between(-7, 7) - meteor->position.x) / 3, between(-5, -3), 0};
    const EwTransform start = ew_transform_at(meteor->position.x, meteor->position.y, 0);
    check(ew_world_spawn(game->world, game->effects[METEOR], start, &meteor->trail));
    game->until_meteor = between(0.3F, 0.8F);
}

// `angle` turns the burst from upward toward the left, in radians.
static void burst(Game *game, Meteor *meteor, float angle) {
    const EwTransform place = {meteor->position, {0, 0, sinf(angle / 2), cosf(angle / 2)}, 1};
    check(ew_world_play(game->world, game->effects[HIT], place, NULL));
    check(ew_instance_release(meteor->trail));
    *meteor = (Meteor){0};
}

static void fly(Game *game, Meteor *meteor, float seconds) {
    meteor->position.x += meteor->velocity.x * seconds;
    meteor->position.y += meteor->velocity.y * seconds;
    check(ew_instance_set_position(meteor->trail, meteor->position));

    const float x = meteor->position.x - game->shield_x, y = meteor->position.y - SHIELD_HEIGHT;
    const int house =
        SDL_clamp((int)((meteor->position.x - left_of(0)) / HOUSE_WIDTH), 0, HOUSES - 1);
    const float roof = (float)game->floors[house] * FLOOR_HEIGHT;
    if (hypotf(x, y) < SHIELD_RADIUS) {
        EwTrigger trigger;
        check(ew_trigger_init(&trigger, sizeof trigger));
        trigger.position = meteor->position;
        check(ew_instance_trigger(game->shield, "hit", &trigger));
        burst(game, meteor, atan2f(-x, y));
        game->score++;
    } else if (meteor->position.y < roof) {
        burst(game, meteor, 0);
        if (game->floors[house]-- == 0) {
            build_town(game);
        }
        set_colliders(game);
    }
}

static void update(Game *game, float seconds) {
    game->shield_x = SDL_clamp(game->shield_x, left_of(0), left_of(HOUSES));
    check(ew_instance_set_position(game->shield, (EwVec3){game->shield_x, SHIELD_HEIGHT, 0}));
    game->until_meteor -= seconds;
    for (Meteor *meteor = game->meteors; meteor < game->meteors + METEORS; meteor++) {
        if (meteor->trail.world.id != 0) {
            fly(game, meteor, seconds);
        } else if (game->until_meteor < 0) {
            launch(game, meteor);
        }
    }
    check(ew_world_advance(game->world, seconds));
}

// The town is all rectangles, so it needs no shader.
static void fill(const Game *game, SDL_FRect area, EwColor color) {
    const float scale = (float)game->viewport.height / SKY;
    glScissor((int)game->viewport.width / 2 + (int)floorf(area.x * scale), (int)(area.y * scale),
              (int)(area.w * scale), (int)(area.h * scale));
    glClearColor(color.r, color.g, color.b, color.a);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void draw_town(void *user) {
    const Game *game = user;
    glEnable(GL_SCISSOR_TEST);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    for (int house = 0; house < HOUSES; house++) {
        const float left = left_of(house), height = (float)game->floors[house] * FLOOR_HEIGHT;
        fill(game, (SDL_FRect){left + 0.04F, 0, HOUSE_WIDTH - 0.08F, height},
             (EwColor){0.022F, 0.027F, 0.05F, 1});
        for (int window = 0; window < 4 * game->floors[house]; window++) {
            const int column = window % 4, row = window / 4;
            const bool is_lit = (house * 7 + window * window) % 5 < 2;
            const SDL_FRect pane = {left + 0.16F + 0.25F * (float)column,
                                    0.1F + FLOOR_HEIGHT * (float)row, 0.13F, 0.18F};
            fill(game, pane,
                 is_lit ? (EwColor){0.9F, 0.55F, 0.16F, 1} : (EwColor){0.008F, 0.01F, 0.02F, 1});
        }
    }
    glDisable(GL_SCISSOR_TEST);
}

static void draw(Game *game, EwGlRenderer renderer, EwDrawList list) {
    const EwOrbit camera = {.target = {0, SKY / 2, 0}, .distance = 20, .orthographic = SKY};
    EwView view = {.size = sizeof view, .compact = true};
    check(ew_view_orbit(&view, &camera, game->viewport));
    check(ew_draw_list_fill(list, game->world, &view));
    EwStage stage;
    check(ew_stage_init(&stage, sizeof stage));
    stage.background[2] = 0.016F;
    check(ew_gl_render(renderer, list, EW_GL_TARGET_ENCODED, &stage, draw_town, game));
}

// Gives false once the player has had enough.
static bool read_input(Game *game, SDL_Window *window, const char *folder, float seconds) {
    int width, height;
    SDL_GetWindowSize(window, &width, &height);
    for (SDL_Event event; SDL_PollEvent(&event);) {
        const SDL_Keycode key = event.type == SDL_KEYDOWN ? event.key.keysym.sym : SDLK_UNKNOWN;
        if (event.type == SDL_QUIT || key == SDLK_ESCAPE) {
            return false;
        }
        if (event.type == SDL_MOUSEMOTION) {
            game->shield_x = ((float)event.motion.x - (float)width / 2) * SKY / (float)height;
        } else if (key == SDLK_F5) {
            load_effects(game, folder);
        }
    }
    const Uint8 *keys = SDL_GetKeyboardState(NULL);
    game->shield_x += (float)(keys[SDL_SCANCODE_RIGHT] - keys[SDL_SCANCODE_LEFT]) * 12 * seconds;
    return true;
}

static void chase_the_lowest_meteor(Game *game, float seconds) {
    EwVec3 goal = {0, INFINITY, 0};
    for (const Meteor *meteor = game->meteors; meteor < game->meteors + METEORS; meteor++) {
        if (meteor->position.y > SHIELD_HEIGHT && meteor->position.y < goal.y) {
            goal = meteor->position;
        }
    }
    game->shield_x += SDL_clamp(goal.x - game->shield_x, -8 * seconds, 8 * seconds);
}

static void save_picture(EwViewport area) {
    const int width = (int)area.width, height = (int)area.height;
    SDL_Surface *picture =
        SDL_CreateRGBSurfaceWithFormat(0, width, height, 24, SDL_PIXELFORMAT_RGB24);
    for (int y = 0; y < height; y++) {
        glReadPixels(0, height - 1 - y, width, 1, GL_RGB, GL_UNSIGNED_BYTE,
                     (char *)picture->pixels + (ptrdiff_t)y * picture->pitch);
    }
    SDL_SaveBMP(picture, "meteors.bmp");
    SDL_FreeSurface(picture);
}

static SDL_Window *open_window(void) {
    SDL_Init(SDL_INIT_VIDEO);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
    SDL_Window *window = SDL_CreateWindow("Meteors", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                          960, 540, SDL_WINDOW_OPENGL | SDL_WINDOW_RESIZABLE);
    if (!window || !SDL_GL_CreateContext(window)) {
        fprintf(stderr, "%s\n", SDL_GetError());
        exit(1);
    }
    SDL_GL_SetSwapInterval(1);
    return window;
}

int main(int count, char **arguments) {
    if (count < 2) {
        fprintf(stderr, "usage: meteors path/to/engines/effects [FRAMES]\n");
        return 2;
    }
    const char *folder = arguments[1];
    const long frames = count > 2 ? strtol(arguments[2], NULL, 10) : 0;
    SDL_Window *window = open_window();
    Game game = {0};
    EwGlRenderer renderer;
    EwDrawList list;
    check(ew_gl_renderer_new(SDL_GL_GetProcAddress, &renderer));
    check(ew_draw_list_new(&list));
    check(ew_world_new(&game.world));
    load_effects(&game, folder);
    for (int index = 0; index < EFFECTS; index++) {
        check(ew_gl_prepare(renderer, game.effects[index], EW_GL_TARGET_LINEAR));
    }
    check(ew_world_spawn(game.world, game.effects[SHIELD], ew_transform_at(0, 0, 0), &game.shield));
    build_town(&game);

    for (long frame = 0; frame < frames; frame++) {
        chase_the_lowest_meteor(&game, 1.0F / 60);
        update(&game, 1.0F / 60);
    }
    Uint64 before = SDL_GetPerformanceCounter();
    for (bool goes_on = true; goes_on;) {
        int width, height;
        SDL_GL_GetDrawableSize(window, &width, &height);
        game.viewport = (EwViewport){0, 0, (uint32_t)width, (uint32_t)height};
        draw(&game, renderer, list);
        if (frames > 0) {
            save_picture(game.viewport);
            break;
        }
        SDL_GL_SwapWindow(window);
        char title[64];
        snprintf(title, sizeof title, "Meteors: %d", game.score);
        SDL_SetWindowTitle(window, title);

        const Uint64 now = SDL_GetPerformanceCounter();
        const float seconds =
            fminf((float)(now - before) / (float)SDL_GetPerformanceFrequency(), 0.1F);
        before = now;
        goes_on = read_input(&game, window, folder, seconds);
        update(&game, seconds);
    }
    printf("Meteors stopped: %d\n", game.score);

    check(ew_gl_renderer_free(renderer));
    check(ew_draw_list_free(list));
    check(ew_world_free(game.world));
    for (int index = 0; index < EFFECTS; index++) {
        check(ew_effect_free(game.effects[index]));
    }
    SDL_Quit();
    return 0;
}
