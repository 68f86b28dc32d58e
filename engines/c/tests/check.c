#include "check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: %s\nthe last message: %s\n", file, line, condition, ew_error_message());
    exit(1);
}

bool message_has(const char *words) {
    return strstr(ew_error_message(), words) != NULL;
}

char *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return NULL;
    }
    CHECK(fseek(file, 0, SEEK_END) == 0);
    *length = (size_t)ftell(file);
    rewind(file);
    char *bytes = calloc(*length + 1, 1);
    CHECK(bytes && fread(bytes, 1, *length, file) == *length);
    fclose(file);
    return bytes;
}

const char *reference(const char *name, const char *ending) {
    static char path[4096];
    snprintf(path, sizeof path, REFERENCES "/%s%s", name, ending);
    return path;
}

Playing start(const char *path) {
    Playing playing;
    OK(ew_effect_load_file(path, &playing.effect));
    OK(ew_world_new(&playing.world));
    OK(ew_world_spawn(playing.world, playing.effect, ew_transform_at(0, 0, 0), &playing.instance));
    return playing;
}

void finish(Playing playing) {
    OK(ew_effect_free(playing.effect));
    OK(ew_world_free(playing.world));
}

void advance(Playing playing, int frames) {
    for (int frame = 0; frame < frames; frame++) {
        OK(ew_world_advance(playing.world, FRAME));
    }
}

EwInstanceInfo info_of(EwInstance instance) {
    EwInstanceInfo info = {sizeof info};
    OK(ew_instance_info(instance, &info));
    return info;
}

uint64_t hash_of(EwInstance instance) {
    uint64_t hash = 0;
    OK(ew_instance_state_hash(instance, &hash));
    return hash;
}
