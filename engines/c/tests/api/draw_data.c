// Batches, lights, textures and shader text.

#include "api.h"

#include <string.h>

static EwDrawListInfo fill(EwDrawList list, EwWorld world, EwView view) {
    EwDrawListInfo info = {sizeof info};
    OK(ew_draw_list_fill(list, world, &view));
    OK(ew_draw_list_info(list, &info));
    return info;
}

static EwBatch batch_at(EwDrawList list, size_t index) {
    EwBatch batch = {sizeof batch};
    OK(ew_draw_list_batch(list, index, &batch));
    return batch;
}

static void a_trigger_and_a_color_reach_the_batches(EwDrawList list) {
    Playing playing = start(CONTROLS);
    EwTrigger trigger;
    OK(ew_trigger_init(&trigger, sizeof trigger));
    trigger.position.x = 2;
    trigger.color.g = 0.5F;
    OK(ew_instance_trigger(playing.instance, "puff", &trigger));
    OK(ew_instance_set_color(playing.instance, "tint", (EwColor){0, 3, 0, 1}));
    advance(playing, 10);

    EwView view = front_view();
    const EwDrawListInfo info = fill(list, playing.world, view);
    CHECK(info.batch_count == 2 && info.point_light_count == 1 && info.sun_count == 0);
    const EwBatch squares = batch_at(list, 0);
    const EwBatch dots = batch_at(list, 1);
    CHECK(squares.geometry == EW_GEOMETRY_SPRITES && squares.blend == EW_BLEND_ALPHA);
    CHECK(squares.count == 5 && squares.particles[4].position[0] == 2);
    CHECK(squares.particles[4].color[0] == 1 && squares.particles[4].color[1] == 0.5F);
    CHECK(dots.geometry == EW_GEOMETRY_POINTS && dots.particles[dots.count - 1].color[1] == 3);
    EwPointLight light = {sizeof light};
    OK(ew_draw_list_point_light(list, 0, &light));
    CHECK(light.position.y == 2 && light.color[0] == 3);

    view.plain_triangles = true;
    CHECK(fill(list, playing.world, view).batch_count == 2);
    // The list needs no world.
    finish(playing);
    const EwBatch plain = batch_at(list, 0);
    CHECK(plain.geometry == EW_GEOMETRY_PLAIN_TRIANGLES && plain.index_count == (size_t)5 * 6);
    for (size_t index = 0; index < plain.index_count; index++) {
        const float *place = plain.plain_vertices[plain.indices[index]].position;
        CHECK_NEAR((place[0] - 2) * (place[0] - 2), 0.25, 1e-5);
        CHECK_NEAR(place[1] * place[1], 0.25, 1e-5);
    }
    EwTextureData texture = {sizeof texture};
    OK(ew_texture_data(plain.texture, &texture));
    CHECK(texture.pixels[4 * texture.width * texture.height - 1] == 255 && !texture.hdr_pixels);
}

static int32_t serial_less_one(void *user, EwInstance instance) {
    (void)user;
    return (int32_t)instance.serial - 1;
}

static void groups_and_culling_choose_what_is_drawn(EwDrawList list) {
    Playing playing = start(CONTROLS);
    OK(ew_world_play(playing.world, playing.effect, ew_transform_at(0, 0, 0), NULL));
    OK(ew_world_play(playing.world, playing.effect, ew_transform_at(100, 0, 0), NULL));
    advance(playing, 10);
    const size_t each = info_of(playing.instance).alive;
    EwView view = front_view();
    CHECK(fill(list, playing.world, view).batch_count == 1 && batch_at(list, 0).count == 3 * each);
    view.culling_margin = 1;
    CHECK(fill(list, playing.world, view).batch_count == 1 && batch_at(list, 0).count == 2 * each);
    view.culling_margin = 0;
    view.group_of = serial_less_one;
    CHECK(fill(list, playing.world, view).batch_count == 2);
    CHECK(batch_at(list, 1).group == 1 && batch_at(list, 1).particles[0].position[0] == 100);
    finish(playing);
}

// Reads the last byte of an array, which valgrind watches.
static void touch(const void *items, size_t bytes) {
    if (items) {
        CHECK(bytes > 0 && ((const volatile unsigned char *)items)[bytes - 1] + 1 > 0);
    }
}

static void every_geometry_has_its_arrays_until_nothing_holds_them(EwDrawList list) {
    Playing playing = start(CASES "/geometries.ron");
    advance(playing, 30);
    const EwDrawListInfo info = fill(list, playing.world, front_view());
    unsigned seen = 0;
    EwTexture bright = {0};
    EwMesh mesh = {0};
    for (size_t index = 0; index < info.batch_count; index++) {
        const EwBatch batch = batch_at(list, index);
        seen |= 1U << batch.geometry;
        CHECK((batch.particles != NULL) != (batch.vertices != NULL));
        touch(batch.particles, batch.count * sizeof(EwParticle));
        touch(batch.tails, batch.count * sizeof(EwParticle));
        touch(batch.details, batch.count * sizeof(EwSpriteDetail));
        touch(batch.poses, batch.count * sizeof(EwMeshPose));
        touch(batch.vertices, batch.count * sizeof(EwVertex));
        touch(batch.widths, batch.count * sizeof(float));
        touch(batch.indices, batch.index_count * sizeof(uint32_t));
        bright = batch.filter == EW_FILTER_NEAREST ? batch.texture : bright;
        mesh = batch.mesh.id ? batch.mesh : mesh;
    }
    CHECK(seen == 0x1F);
    EwSunLight sun = {sizeof sun};
    OK(ew_draw_list_sun(list, 0, &sun));
    CHECK(sun.color[2] == 0.5F && !sun.casts_shadows && info.ambient[0] == 0.2F);
    EwTextureData texture = {sizeof texture};
    OK(ew_texture_data(bright, &texture));
    CHECK(texture.hdr_pixels != NULL);
    EwMeshData triangles = {sizeof triangles};
    OK(ew_mesh_data(mesh, &triangles));
    CHECK(triangles.indices[triangles.index_count - 1] < triangles.vertex_count);
    finish(playing);
    OK(ew_texture_data(bright, &texture));
    OK(ew_draw_list_free(list));
    FAILS(STALE_HANDLE, "texture", ew_texture_data(bright, &texture));
}

static void materials_come_as_text_in_every_language(EwDrawList list) {
    static const char *const marks[] = {[EW_LANGUAGE_GLSL330] = "#version 330",
                                        [EW_LANGUAGE_GLSL_ES300] = "#version 300 es",
                                        [EW_LANGUAGE_WGSL] = "@fragment",
                                        [EW_LANGUAGE_HLSL] = "SV_Target"};
    EwEffect effect;
    size_t count = 0;
    OK(ew_effect_load_file(CASES "/materials.ron", &effect));
    OK(ew_draw_list_preview_calls(list, effect, &(EwCapabilities){sizeof(EwCapabilities)}, &count));
    EwDrawCall call = {sizeof call};
    EwShaderInfo shader = {sizeof shader};
    for (size_t index = 0; index < count && !shader.has_material; index++) {
        OK(ew_draw_list_call(list, index, &call));
        OK(ew_shader_info(call.shader, &shader));
        CHECK(call.instance_count == 0 && !shader.needs_scene_depth && !shader.needs_scene_color);
    }
    CHECK(shader.has_material && shader.texture_count == call.image_count);
    for (uint32_t language = 0; language < COUNT(marks); language++) {
        EwBuffer vertex;
        EwBuffer fragment;
        OK(ew_shader_source(call.shader, language, &vertex, &fragment));
        CHECK(strlen(fragment.data) == fragment.length && strstr(fragment.data, marks[language]));
        OK(ew_buffer_free(vertex));
        OK(ew_buffer_free(fragment));
    }
    OK(ew_effect_free(effect));
}

void test_draw_data(void) {
    EwDrawList list;
    OK(ew_draw_list_new(&list));
    a_trigger_and_a_color_reach_the_batches(list);
    groups_and_culling_choose_what_is_drawn(list);
    materials_come_as_text_in_every_language(list);
    every_geometry_has_its_arrays_until_nothing_holds_them(list);
}
