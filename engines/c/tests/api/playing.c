// Worlds and instances. The drops are born 60 times a second, and fall at 2 m/s.

#include "api.h"

#include <pthread.h>
#include <string.h>

static EwWorldInfo world_info(EwWorld world) {
    EwWorldInfo info = {sizeof info};
    OK(ew_world_info(world, &info));
    return info;
}

static EwBounds bounds_of(EwInstance instance) {
    EwBounds bounds;
    OK(ew_instance_bounds(instance, &bounds));
    return bounds;
}

static void parameters_and_transforms_move_the_drops(void) {
    Playing playing = start(CONTROLS);
    EwTransform turned = {{5, 0, 0}, {0, 0, 0.70710678F, 0.70710678F}, 2};
    OK(ew_instance_teleport(playing.instance, turned));
    OK(ew_instance_set_number(playing.instance, "rate", 120));
    OK(ew_instance_set_vector(playing.instance, "fall", (EwVec3){0, -1, 0}));
    advance(playing, 60);
    CHECK_NEAR(info_of(playing.instance).alive, 120, 1);
    // A quarter turn about Z takes -Y to +X.
    CHECK_NEAR(bounds_of(playing.instance).max.x, 7, 0.05);
    EwValue value;
    OK(ew_instance_get(playing.instance, "fall", &value));
    CHECK(value.count == 3 && value.numbers[1] == -1);

    OK(ew_instance_set_position(playing.instance, (EwVec3){5, 3, 0}));
    advance(playing, 1);
    CHECK(bounds_of(playing.instance).min.y < 0.01 && bounds_of(playing.instance).max.y > 1);
    CHECK(info_of(playing.instance).transform.scale == 2);
    OK(ew_instance_teleport(playing.instance, (EwTransform){.position = {1, 2, 3}}));
    CHECK(info_of(playing.instance).transform.scale == 1);
    OK(ew_instance_clear(playing.instance));
    OK(ew_instance_stop(playing.instance));
    OK(ew_instance_trigger(playing.instance, "puff", NULL));
    advance(playing, 1);
    CHECK_NEAR(bounds_of(playing.instance).min.z, 3, 1e-3);
    OK(ew_instance_set_transform(playing.instance, ew_transform_at(1, 2, 3)));
    OK(ew_world_shift_origin(playing.world, (EwVec3){0, 0, -100}));
    CHECK(info_of(playing.instance).transform.position.z == -97);
    finish(playing);
}

static void time_is_the_games_to_steer(void) {
    Playing playing = start(CONTROLS);
    const EwInstance drops = playing.instance;
    OK(ew_instance_prewarm(drops, 1));
    CHECK(info_of(drops).steps == 60);
    OK(ew_instance_seek(drops, 0.5));
    CHECK(info_of(drops).time == 0.5);
    OK(ew_instance_stop(drops));
    advance(playing, 30);
    CHECK_NEAR(info_of(drops).alive, 30, 1);
    OK(ew_instance_clear(drops));
    CHECK(info_of(drops).is_finished);
    OK(ew_instance_start(drops));
    OK(ew_instance_set_emission_scale(drops, 0.5F));
    OK(ew_instance_set_time_scale(drops, 2));
    advance(playing, 30);
    CHECK_NEAR(info_of(drops).alive, 30, 1);
    OK(ew_instance_set_seed(drops, UINT64_MAX));
    OK(ew_instance_restart(drops));
    CHECK(info_of(drops).steps == 0 && info_of(drops).seed == UINT64_MAX);
    OK(ew_instance_set_catch_up_limit(drops, 10));
    OK(ew_world_advance(playing.world, 1));
    CHECK(info_of(drops).steps == 120);
    finish(playing);
}

static void released_and_played_instances_go_by_themselves(void) {
    static const char flash[] = "(version: 2, nodes: [(id: \"a\", kind: \"burst_emitter\", values: "
                                "{\"lifetime\": 0.1})])";
    Playing playing = start(CONTROLS);
    EwEffect effect;
    EwInstance all[2];
    OK(ew_effect_load(flash, strlen(flash), &effect));
    OK(ew_world_play(playing.world, effect, ew_transform_at(0, 0, 0), NULL));
    OK(ew_effect_free(effect));
    OK(ew_world_instances(playing.world, all, 2));
    CHECK(all[0].serial == 0 && all[1].serial == 1);
    OK(ew_instance_release(all[0]));
    advance(playing, 2);
    CHECK(world_info(playing.world).instance_count == 1 && world_info(playing.world).alive == 100);
    advance(playing, 10);
    CHECK(world_info(playing.world).instance_count == 0);
    finish(playing);
}

// Checks that the drops land at this height, and on time.
static void check_landing(Playing playing, float height) {
    OK(ew_instance_restart(playing.instance));
    for (int frame = 0; frame < 90; frame++) {
        advance(playing, 1);
        if (world_info(playing.world).event_count > 0) {
            break;
        }
    }
    EwEvent event = {sizeof event};
    OK(ew_world_event(playing.world, 0, &event));
    CHECK(strcmp(event.name, "landed") == 0 && event.instance.serial == playing.instance.serial);
    CHECK_NEAR(event.position.y, height, 0.001);
    CHECK_NEAR(event.time, -height / 2, 0.02);
    CHECK(event.velocity.y == -2 && event.normal.y > 0.999);
}

static bool cast_at_floor(void *user, EwVec3 from, EwVec3 to, EwRayHit *hit) {
    const float height = *(float *)user;
    *hit = (EwRayHit){{to.x, height, to.z}, {0, 1, 0}};
    return from.y >= height && to.y < height;
}

static void drops_land_on_every_kind_of_collider(void) {
    Playing playing = start(CONTROLS);
    const EwVec3 corners[] = {{-1, 0.25F, -1}, {1, 0.25F, -1}, {0, 0.25F, 1}};
    EwColliderMesh mesh;
    OK(ew_collider_mesh_new(corners, 3, (uint32_t[]){0, 1, 2}, 3, &mesh));
    const float tops[] = {[EW_COLLIDER_FORM_PLANE] = 0,
                          [EW_COLLIDER_FORM_SPHERE] = 1,
                          [EW_COLLIDER_FORM_DISC] = 0,
                          [EW_COLLIDER_FORM_BOX] = 0.5F,
                          [EW_COLLIDER_FORM_MESH] = 0.25F};
    for (uint32_t form = 0; form < COUNT(tops); form++) {
        EwCollider two[2] = {
            {sizeof *two, EW_COLLIDER_FORM_SPHERE, ew_transform_at(9, 0, 0)},
            {sizeof *two, form, ew_transform_at(0, -2, 0), {1, 0.5F, 1}, mesh},
        };
        OK(ew_world_set_colliders(playing.world, two, 2));
        check_landing(playing, tops[form] - 2);
    }
    OK(ew_collider_mesh_free(mesh));

    float height = -0.5F;
    OK(ew_world_set_ray_cast(playing.world, cast_at_floor, &height));
    check_landing(playing, height);
    OK(ew_world_set_ray_cast(playing.world, NULL, NULL));
    check_landing(playing, -1.75F);
    finish(playing);
}

static void budgets_and_detail_hold_births_back(void) {
    Playing playing = start(CONTROLS);
    EwInstance second;
    OK(ew_world_spawn(playing.world, playing.effect, ew_transform_at(0, 0, 0), &second));
    OK(ew_instance_set_priority(second, 1));
    OK(ew_world_set_budget(playing.world, 40));
    advance(playing, 60);
    CHECK(info_of(second).alive == 40 && info_of(playing.instance).alive == 0);

    EwDetail detail;
    OK(ew_detail_init(&detail, sizeof detail));
    detail.eye.z = 1000;
    OK(ew_world_set_detail(playing.world, &detail));
    OK(ew_world_set_budget(playing.world, SIZE_MAX));
    OK(ew_instance_set_radius(second, 1000));
    advance(playing, 100);
    CHECK_NEAR(info_of(playing.instance).alive, 100 * detail.least, 1);
    CHECK_NEAR(info_of(second).alive, 140, 1);
    finish(playing);
}

typedef struct Job {
    EwJob work;
    void *context;
} Job;

static void *work_on(void *job) {
    ((Job *)job)->work(((Job *)job)->context);
    return NULL;
}

static void run_on_three_threads(void *runs, EwJob work, void *context) {
    Job job = {work, context};
    pthread_t threads[3];
    for (size_t index = 0; index < COUNT(threads); index++) {
        CHECK(pthread_create(&threads[index], NULL, work_on, &job) == 0);
    }
    for (size_t index = 0; index < COUNT(threads); index++) {
        CHECK(pthread_join(threads[index], NULL) == 0);
    }
    ++*(int *)runs;
}

static void the_games_threads_give_the_same_bits(void) {
    Playing playing = start(CONTROLS);
    EwInstance last;
    for (int index = 0; index < 100; index++) {
        OK(ew_world_spawn(playing.world, playing.effect, ew_transform_at(0, 0, 0), &last));
        OK(ew_instance_set_number(last, "rate", 6000));
    }
    EwWorld copy;
    OK(ew_world_new(&copy));
    OK(ew_world_copy(copy, playing.world));
    int runs = 0;
    for (int frame = 0; frame < 4; frame++) {
        OK(ew_world_advance_on(copy, FRAME, run_on_three_threads, &runs));
    }
    advance(playing, 4);
    CHECK(runs > 0 && hash_of(last) == hash_of((EwInstance){copy, last.serial, last.index}));
    OK(ew_world_free(copy));
    finish(playing);
}

void test_playing(void) {
    parameters_and_transforms_move_the_drops();
    time_is_the_games_to_steer();
    released_and_played_instances_go_by_themselves();
    drops_land_on_every_kind_of_collider();
    budgets_and_detail_hold_births_back();
    the_games_threads_give_the_same_bits();
}
