// Loading, hot reload, snapshots and rollback.

#include "api.h"

#include <stdlib.h>
#include <string.h>

static void an_effect_from_memory_tells_what_it_is(void) {
    size_t length = 0;
    char *bytes = read_file(CONTROLS, &length);
    EwEffect effect;
    OK(ew_effect_load(bytes, length, &effect));
    free(bytes);

    EwEffectInfo info = {sizeof info};
    OK(ew_effect_info(effect, &info));
    CHECK(strcmp(info.name, "Controls") == 0 && info.steps_per_second == 60 && !info.has_camera);
    CHECK(info.parameter_count == 3 && info.trigger_count == 1);
    size_t numbers = 0;
    for (size_t index = 0; index < info.parameter_count; index++) {
        EwParameter parameter = {sizeof parameter};
        OK(ew_effect_parameter(effect, index, &parameter));
        numbers += parameter.initial.count;
        if (strcmp(parameter.name, "rate") == 0) {
            CHECK(parameter.initial.numbers[0] == 60 && parameter.min == 0 && parameter.max == 200);
        }
    }
    CHECK(numbers == 1 + 3 + 4);
    const char *trigger = NULL;
    OK(ew_effect_trigger(effect, 0, &trigger));
    CHECK(strcmp(trigger, "puff") == 0);
    OK(ew_effect_free(effect));
}

typedef struct Loader {
    char *last;
    int files;
    const char *missing;
} Loader;

static bool load(void *user, const char *path, const void **bytes, size_t *length) {
    Loader *loader = user;
    free(loader->last);
    *bytes = loader->last = strstr(path, loader->missing) ? NULL : read_file(path, length);
    loader->files++;
    return *bytes != NULL;
}

static void a_graph_reads_its_files_through_the_games_loader(void) {
    Loader loader = {.missing = "nothing"};
    EwEffect effect;
    OK(ew_effect_load_with(CASES "/geometries.ron", load, &loader, &effect));
    CHECK(loader.files == 3);
    OK(ew_effect_free(effect));
    loader.missing = "blades";
    FAILS(BAD_EFFECT, "blades.png",
          ew_effect_load_with(CASES "/geometries.ron", load, &loader, &effect));
    CHECK(message_has("cut_out") && message_has("texture"));
    free(loader.last);
}

static void a_hot_reload_keeps_the_particles(void) {
    static const char edited[] = "(version: 2, name: \"Controls\", nodes: [(id: \"drops\", kind: "
                                 "\"rate_emitter\", values: {\"rate\": 120, \"lifetime\": 10})])";
    Playing playing = start(CONTROLS);
    EwEffect after;
    OK(ew_effect_load(edited, strlen(edited), &after));
    advance(playing, 30);
    OK(ew_world_replace_effect(playing.world, playing.effect, after));
    advance(playing, 30);
    CHECK_NEAR(info_of(playing.instance).alive, 30 + 60, 1);
    OK(ew_instance_swap(playing.instance, playing.effect));
    OK(ew_effect_free(after));
    advance(playing, 30);
    CHECK_NEAR(info_of(playing.instance).alive, 30 + 60 + 30, 1);
    finish(playing);
}

static void snapshots_and_copies_go_on_alike(void) {
    Playing playing = start(reference("campfire", ".plan.ron"));
    advance(playing, 10);
    EwBuffer snapshot;
    EwWorld saved;
    OK(ew_instance_snapshot(playing.instance, &snapshot));
    OK(ew_world_new(&saved));
    OK(ew_world_copy(saved, playing.world));
    const uint64_t before = hash_of(playing.instance);
    advance(playing, 10);
    const uint64_t after = hash_of(playing.instance);
    CHECK(after != before);

    OK(ew_instance_restore(playing.instance, snapshot.data, snapshot.length));
    advance(playing, 10);
    CHECK(hash_of(playing.instance) == after);
    OK(ew_instance_remove(playing.instance));
    OK(ew_world_copy(playing.world, saved));
    advance(playing, 10);
    CHECK(hash_of(playing.instance) == after);

    FAILS(BAD_SNAPSHOT, "corrupt",
          ew_instance_restore(playing.instance, snapshot.data, snapshot.length - 1));
    Playing other = start(CONTROLS);
    FAILS(BAD_SNAPSHOT, "Controls",
          ew_instance_restore(other.instance, snapshot.data, snapshot.length));
    finish(other);
    OK(ew_buffer_free(snapshot));
    FAILS(STALE_HANDLE, "buffer", ew_buffer_free(snapshot));
    OK(ew_world_free(saved));
    finish(playing);
}

void test_effects(void) {
    an_effect_from_memory_tells_what_it_is();
    a_graph_reads_its_files_through_the_games_loader();
    a_hot_reload_keeps_the_particles();
    snapshots_and_copies_go_on_alike();
}
