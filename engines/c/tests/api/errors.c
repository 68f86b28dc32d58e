// What a game can get wrong.

#include "api.h"

#include <math.h>
#include <stdlib.h>

static void null_pointers_are_named(Playing playing, EwDrawList list) {
    const EwInstance drops = playing.instance;
    EwEffect effect;
    FAILS(NULL_POINTER, "`bytes`", ew_effect_load(NULL, 1, &effect));
    FAILS(NULL_POINTER, "`effect`", ew_effect_load("()", 2, NULL));
    FAILS(NULL_POINTER, "`path`", ew_effect_load_file(NULL, &effect));
    FAILS(NULL_POINTER, "`read`", ew_effect_load_with("a", NULL, NULL, &effect));
    FAILS(NULL_POINTER, "`info`", ew_effect_info(playing.effect, NULL));
    FAILS(NULL_POINTER, "`world`", ew_world_new(NULL));
    FAILS(NULL_POINTER, "`instance`",
          ew_world_spawn(playing.world, playing.effect, ew_transform_at(0, 0, 0), NULL));
    FAILS(NULL_POINTER, "`instances`", ew_world_instances(playing.world, NULL, 1));
    FAILS(NULL_POINTER, "`run`", ew_world_advance_on(playing.world, 1, NULL, NULL));
    FAILS(NULL_POINTER, "`colliders`", ew_world_set_colliders(playing.world, NULL, 1));
    FAILS(NULL_POINTER, "`name`", ew_instance_set_number(drops, NULL, 1));
    FAILS(NULL_POINTER, "`snapshot`", ew_instance_snapshot(drops, NULL));
    FAILS(NULL_POINTER, "`bytes`", ew_instance_restore(drops, NULL, 9));
    FAILS(NULL_POINTER, "`view`", ew_draw_list_fill(list, playing.world, NULL));
    FAILS(NULL_POINTER, "`loader`", ew_gl_renderer_new(NULL, &(EwGlRenderer){0}));
    EwView view = front_view();
    view.sun_count = 1;
    FAILS(NULL_POINTER, "`suns`", ew_draw_list_fill(list, playing.world, &view));

    EwWorldInfo info = {sizeof info};
    OK(ew_world_info(playing.world, &info));
    CHECK(info.instance_count == 1 && info_of(drops).steps == 0);
}

static void *no_function(const char *name) {
    (void)name;
    return NULL;
}

static void wrong_names_and_numbers_are_refused(Playing playing, EwDrawList list) {
    const EwInstance drops = playing.instance;
    FAILS(BAD_NAME, "rate", ew_instance_set_number(drops, "rat", 1));
    FAILS(BAD_NAME, "rate", ew_instance_set_vector(drops, "rate", (EwVec3){0}));
    FAILS(BAD_NAME, "rate", ew_instance_set_number(drops, "rate", NAN));
    FAILS(BAD_NAME, "heat", ew_instance_get(drops, "heat", &(EwValue){0}));
    FAILS(BAD_NAME, "bang", ew_instance_trigger(drops, "bang", &(EwTrigger){sizeof(EwTrigger)}));
    FAILS(INVALID_ARGUMENT, "UTF-8", ew_instance_set_number(drops, "\xFF", 1));
    FAILS(INVALID_ARGUMENT, "event 0",
          ew_world_event(playing.world, 0, &(EwEvent){sizeof(EwEvent)}));
    FAILS(INVALID_ARGUMENT, "form 9",
          ew_world_set_colliders(playing.world, &(EwCollider){sizeof(EwCollider), 9}, 1));
    FAILS(INVALID_ARGUMENT, "position 3",
          ew_collider_mesh_new((EwVec3[3]){0}, 3, (uint32_t[]){0, 1, 3}, 3, &(EwColliderMesh){0}));
    FAILS(INVALID_ARGUMENT, "inverse",
          ew_draw_list_fill(list, playing.world, &(EwView){sizeof(EwView)}));
    FAILS(GRAPHICS, "no OpenGL context", ew_gl_renderer_new(no_function, &(EwGlRenderer){0}));

    OK(ew_instance_set_transform(drops, (EwTransform){{NAN, INFINITY, 0}, {0}, -1}));
    OK(ew_world_advance(playing.world, NAN));
    OK(ew_world_advance(playing.world, -1));
    CHECK(info_of(drops).steps == 0 && isfinite(info_of(drops).transform.position.x));
}

static void a_struct_is_filled_up_to_its_size(Playing playing) {
    struct {
        EwInstanceInfo known;
        int later;
        int beyond;
    } newer = {{sizeof newer.known + sizeof newer.later}, 7, 7};
    OK(ew_instance_info(playing.instance, &newer.known));
    CHECK(newer.known.size == sizeof newer.known + sizeof newer.later);
    CHECK(newer.later == 0 && newer.beyond == 7);
    FAILS(INVALID_ARGUMENT, "sizeof", ew_instance_info(playing.instance, &(EwInstanceInfo){0}));
}

static void handles_detect_reuse(Playing playing) {
    EwInstance first;
    EwInstance second;
    OK(ew_world_spawn(playing.world, playing.effect, ew_transform_at(0, 0, 0), &first));
    OK(ew_instance_remove(first));
    OK(ew_world_spawn(playing.world, playing.effect, ew_transform_at(0, 0, 0), &second));
    CHECK(second.index == first.index);
    FAILS(STALE_HANDLE, "instance", ew_instance_remove(first));
    OK(ew_instance_remove(second));
    FAILS(STALE_HANDLE, "instance", ew_instance_stop((EwInstance){playing.world, 0, SIZE_MAX}));

    Playing gone = start(CONTROLS);
    finish(gone);
    Playing next = start(CONTROLS);
    FAILS(STALE_HANDLE, "world", ew_instance_stop(gone.instance));
    FAILS(STALE_HANDLE, "world", ew_world_free(gone.world));
    FAILS(STALE_HANDLE, "effect", ew_instance_swap(next.instance, gone.effect));
    FAILS(STALE_HANDLE, "world", ew_world_advance((EwWorld){next.effect.id}, 1));
    FAILS(STALE_HANDLE, "world", ew_instance_stop((EwInstance){{0}}));
    OK(ew_world_free((EwWorld){0}));
    finish(next);
}

static int32_t free_the_world(void *result, EwInstance instance) {
    *(EwResult *)result = ew_world_free(instance.world);
    return 0;
}

static void a_callback_cannot_free_what_is_in_use(Playing playing, EwDrawList list) {
    EwResult result = EW_RESULT_OK;
    EwView view = front_view();
    view.group_of = free_the_world;
    view.user = &result;
    OK(ew_draw_list_fill(list, playing.world, &view));
    FAILS(BUSY, "world", result);
}

static void a_damaged_plan_is_an_error_or_plays(void) {
    size_t length = 0;
    char *plan = read_file(reference("bounce", ".plan.ron"), &length);
    EwEffect effect = {0};
    FAILS(BAD_EFFECT, "damaged at", ew_effect_load(plan, length / 2, &effect));
    FAILS(BAD_EFFECT, "nowhere.ron", ew_effect_load_file("nowhere.ron", &effect));
    CHECK(effect.id == 0);
    int refused = 0;
    for (size_t at = 0; at < length; at += length / 40) {
        const char before = plan[at];
        plan[at] = '9';
        const EwResult result = ew_effect_load(plan, length, &effect);
        CHECK(result == EW_RESULT_BAD_EFFECT || ew_effect_free(effect) == EW_RESULT_OK);
        refused += result == EW_RESULT_BAD_EFFECT;
        plan[at] = before;
    }
    CHECK(refused > 20);
    free(plan);
}

void test_errors(void) {
    Playing playing = start(CONTROLS);
    EwDrawList list;
    OK(ew_draw_list_new(&list));
    null_pointers_are_named(playing, list);
    wrong_names_and_numbers_are_refused(playing, list);
    a_struct_is_filled_up_to_its_size(playing);
    handles_detect_reuse(playing);
    a_callback_cannot_free_what_is_in_use(playing, list);
    a_damaged_plan_is_an_error_or_plays();
    OK(ew_draw_list_free(list));
    finish(playing);
}
