/*
 * Emberwire plays particle effects in any game.
 *
 * An effect is a shared asset. A world plays instances of effects. A draw list is what a camera sees
 * of a world: draw it with your own renderer, with our shaders, or with our OpenGL renderer.
 * Y is up, the axes are right-handed, and a unit is a meter. Colors are linear, with straight alpha.
 * Matrices are column by column. Text is UTF-8, and ends with a zero.
 *
 * ERRORS. A function that can fail returns an EwResult, and then ew_error_message says why. A call
 * that fails writes no output. A null pointer, a stale handle, an index out of range and a damaged file
 * are all errors. Any other pointer must be valid for what its type says. A time or a factor is held within
 * its range, and ignored if it is no number.
 *
 * HANDLES. An id is never used again, so a handle of what is gone gives EW_RESULT_STALE_HANDLE. A
 * handle of all zeros names nothing, and may be freed. You own what a function with _new or _load in its
 * name gives you, and every EwBuffer, until you pass it to its _free. They may be freed in any
 * order. Instances belong to their world.
 *
 * POINTERS. The library keeps none that you pass, but for the callback and `user` of
 * ew_world_set_ray_cast. It owns every one that it gives, and each says how long it is valid.
 *
 * STRUCTS. One that begins with `size` may grow at its end in a later version. Set `size` to its sizeof
 * before you pass it in or have it filled. In one that you pass in, zero is every field's default,
 * unless it has an _init function. In an array, the first one's `size` is the stride.
 * The others never change. Enumerations may gain values.
 *
 * THREADS. Any function may be called on any thread. Effects may be used by many at once, and so may
 * a world or a list that is only read. A call that would have to wait for another, or that comes from a
 * callback about the same object, gives EW_RESULT_BUSY. An EwGlRenderer is used and freed only
 * while its context is current. A callback must return: no exception or longjmp may leave it.
 */

#ifndef EMBERWIRE_H
#define EMBERWIRE_H

/* Generated from src/ by `cargo run -p emberwire-header`. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The version of this header. It grows whenever something is added, and nothing is ever taken away.
#define EW_API_VERSION 1

// How a call ended.
enum EwResult
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It did what was asked.
  EW_RESULT_OK = 0,
  // A pointer that is needed was null.
  EW_RESULT_NULL_POINTER = 1,
  // A handle names nothing, or nothing any more.
  EW_RESULT_STALE_HANDLE = 2,
  // An index, a size, an enumeration or a text is out of range.
  EW_RESULT_INVALID_ARGUMENT = 3,
  // Another call is using the object.
  EW_RESULT_BUSY = 4,
  // A plan or a graph is missing, cannot be read, or is damaged.
  EW_RESULT_BAD_EFFECT = 5,
  // The effect has no parameter or event of that name, or the value does not fit it.
  EW_RESULT_BAD_NAME = 6,
  // A snapshot is damaged, too new, or of another effect.
  EW_RESULT_BAD_SNAPSHOT = 7,
  // The graphics driver cannot do what is needed.
  EW_RESULT_GRAPHICS = 8,
  // A fault in the library. The object that the call was changing can now only be freed.
  EW_RESULT_INTERNAL = 9,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwResult EwResult;
#else
typedef int32_t EwResult;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The bytes of one texel.
enum EwTexelFormat
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Four bytes, of which the sampler decodes the first three from sRGB.
  EW_TEXEL_FORMAT_SRGBA8 = 0,
  // Four bytes.
  EW_TEXEL_FORMAT_RGBA8 = 1,
  // Four floats, which fit half floats.
  EW_TEXEL_FORMAT_RGBA32_FLOAT = 2,
  // One byte.
  EW_TEXEL_FORMAT_RED8 = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwTexelFormat EwTexelFormat;
#else
typedef uint32_t EwTexelFormat;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a texture shows beyond its edges.
enum EwWrap
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Its nearest pixel.
  EW_WRAP_CLAMP = 0,
  // Copies of itself.
  EW_WRAP_REPEAT = 1,
  // Copies, of which every other one is mirrored.
  EW_WRAP_MIRROR = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwWrap EwWrap;
#else
typedef uint32_t EwWrap;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a texture is read between its pixels.
enum EwFilter
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Linearly.
  EW_FILTER_SMOOTH = 0,
  // As the nearest pixel.
  EW_FILTER_NEAREST = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwFilter EwFilter;
#else
typedef uint32_t EwFilter;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a color c with alpha a combines with the b behind it.
enum EwBlend
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // b + c * a
  EW_BLEND_ADDITIVE = 0,
  // c * a + b * (1 - a)
  EW_BLEND_ALPHA = 1,
  // b - c * a
  EW_BLEND_SUBTRACTIVE = 2,
  // c where a is at least a half, and otherwise b. It writes depth.
  EW_BLEND_OPAQUE = 3,
  // c + b * (1 - a). The colors and the texture have their alpha multiplied in.
  EW_BLEND_PREMULTIPLIED = 4,
  // b * mix(1, c, a)
  EW_BLEND_MULTIPLY = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwBlend EwBlend;
#else
typedef uint32_t EwBlend;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a batch draws, and so which of its fields count. The others are zero.
enum EwGeometry
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Round dots: `particles`.
  EW_GEOMETRY_POINTS = 0,
  // Streaks from `particles` to `tails`.
  EW_GEOMETRY_LINES = 1,
  // Rectangles: `particles`, and `details` unless all are square, upright and still.
  EW_GEOMETRY_SPRITES = 2,
  // Copies of `mesh`: `particles` and `poses`.
  EW_GEOMETRY_MESHES = 3,
  // Two-sided triangles: `vertices`, `widths` and `indices`.
  EW_GEOMETRY_TRIANGLES = 4,
  // Two-sided triangles: `plain_vertices` and `indices`. They always have a texture. All batches of a
  // list share those vertices, and their indices follow each other in memory.
  EW_GEOMETRY_PLAIN_TRIANGLES = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwGeometry EwGeometry;
#else
typedef uint32_t EwGeometry;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a sprite is turned before its own angle.
enum EwFacing
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Parallel to the screen.
  EW_FACING_SCREEN = 0,
  // Toward the eye.
  EW_FACING_CAMERA = 1,
  // Its height lies along its `direction`, and it turns about that to the eye.
  EW_FACING_ALONG = 2,
  // Its `direction` is its normal.
  EW_FACING_ACROSS = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwFacing EwFacing;
#else
typedef uint32_t EwFacing;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A collider's shape before its transform.
enum EwColliderForm
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Solid below y = 0.
  EW_COLLIDER_FORM_PLANE = 0,
  // Of radius 1.
  EW_COLLIDER_FORM_SPHERE = 1,
  // Of radius 1, at y = 0.
  EW_COLLIDER_FORM_DISC = 2,
  // About the origin.
  EW_COLLIDER_FORM_BOX = 3,
  // Both faces of every triangle.
  EW_COLLIDER_FORM_MESH = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwColliderForm EwColliderForm;
#else
typedef uint32_t EwColliderForm;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a light weakens with the distance d.
enum EwFalloff
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // 1 / d^2
  EW_FALLOFF_INVERSE_SQUARE = 0,
  // 1
  EW_FALLOFF_NONE = 1,
  // 1 / d
  EW_FALLOFF_INVERSE = 2,
  // 1 / d^3
  EW_FALLOFF_INVERSE_CUBE = 3,
  // 1 / sqrt(d)
  EW_FALLOFF_INVERSE_SQRT = 4,
  // 1 / ln(e + d)
  EW_FALLOFF_INVERSE_LOG = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwFalloff EwFalloff;
#else
typedef uint32_t EwFalloff;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What the bound framebuffer holds.
enum EwGlTarget
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // What is shown, as in a plain window. The renderer encodes sRGB by itself.
  EW_GL_TARGET_ENCODED = 0,
  // Linear light: half floats, or an sRGB target under GL_FRAMEBUFFER_SRGB.
  EW_GL_TARGET_LINEAR = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwGlTarget EwGlTarget;
#else
typedef uint32_t EwGlTarget;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A language that shaders are written in.
enum EwLanguage
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // For OpenGL 3.3.
  EW_LANGUAGE_GLSL330 = 0,
  // For OpenGL ES 3.0.
  EW_LANGUAGE_GLSL_ES300 = 1,
  // For WebGPU.
  EW_LANGUAGE_WGSL = 2,
  // For Direct3D, from shader model 4.
  EW_LANGUAGE_HLSL = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum EwLanguage EwLanguage;
#else
typedef uint32_t EwLanguage;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Bytes that are yours until ew_buffer_free. They are aligned for floats, and followed by a zero that
// `length` does not count.
typedef struct EwBuffer {
  // Its handle.
  uint64_t id;
  // The first byte.
  const void *data;
  // In bytes.
  size_t length;
} EwBuffer;

// A place or a direction.
typedef struct EwVec3 {
  float x;
  float y;
  float z;
} EwVec3;

// A place, a turn and one scale. A part that is not a finite number is ignored. If both the turn and the
// scale are left at zero, it is unturned and unscaled.
typedef struct EwTransform {
  // In meters.
  struct EwVec3 position;
  // A quaternion, as x, y, z and w. It is normalized when used.
  float rotation[4];
  // Held between a millionth and a million.
  float scale;
} EwTransform;

// A plan or a graph that is ready to play. It never changes.
typedef struct EwEffect {
  uint64_t id;
} EwEffect;

// Gives the whole content of a file, or false if there is none. The bytes must stay valid until it is
// called again, or the load ends. It is called on the thread that loads.
typedef bool (*EwReadFile)(void *user, const char *path, const void **bytes, size_t *length);

// A camera that circles a point. Its eye is at
// target + distance * (sin yaw * cos pitch, sin pitch, cos yaw * cos pitch).
typedef struct EwOrbit {
  // The point looked at.
  struct EwVec3 target;
  // In meters.
  float distance;
  // Degrees about the vertical.
  float yaw;
  // Degrees above the horizon.
  float pitch;
  // The vertical field of view, in degrees.
  float fov;
  // The picture's height in meters, or 0 for perspective.
  float orthographic;
} EwOrbit;

// What an effect is.
typedef struct EwEffectInfo {
  size_t size;
  // Its title, which may be empty. It is valid until the effect is freed.
  const char *name;
  // The seed of a world's first instance.
  uint64_t seed;
  // How often it steps.
  uint32_t steps_per_second;
  // For ew_effect_parameter.
  size_t parameter_count;
  // For ew_effect_trigger.
  size_t trigger_count;
  // The view that was saved with it, or else a default one.
  struct EwOrbit camera;
  // Whether one was saved.
  bool has_camera;
  // Whether that view shows a ground.
  bool has_ground;
} EwEffectInfo;

// A number, a vector or a color.
typedef struct EwValue {
  // The first `count` are used.
  double numbers[4];
  // 1, 3 or 4.
  size_t count;
} EwValue;

// An exposed parameter.
typedef struct EwParameter {
  size_t size;
  // It is valid until the effect is freed.
  const char *name;
  // What it is until it is set. This is also its type.
  struct EwValue initial;
  // The low end of its slider. It does not clamp.
  double min;
  // The high end.
  double max;
} EwParameter;

// All the effects that a game is playing. Each instance gets its effect's seed plus the number of
// instances that were spawned before it.
typedef struct EwWorld {
  uint64_t id;
} EwWorld;

// One playing copy of an effect. Two handles name the same one if their worlds and serials are equal.
typedef struct EwInstance {
  // The world that it plays in.
  struct EwWorld world;
  // How many instances that world had spawned before it.
  uint64_t serial;
  // No other instance of its world has this at the same time, and it is small, so the game can keep
  // its own data in an array.
  size_t index;
} EwInstance;

// Takes instances and advances them, until none is left.
typedef void (*EwJob)(void *context);

// Calls job(context) on as many threads as it likes, and returns once all those calls have.
typedef void (*EwRunJob)(void *user, EwJob job, void *context);

// How much a world holds.
typedef struct EwWorldInfo {
  size_t size;
  // For ew_world_instances.
  size_t instance_count;
  // The live particles of all instances.
  size_t alive;
  // For ew_world_event.
  size_t event_count;
} EwWorldInfo;

// Linear light, which may exceed 1, with straight alpha.
typedef struct EwColor {
  float r;
  float g;
  float b;
  float a;
} EwColor;

// What a send_to_game node sent during the last advance, in the world.
typedef struct EwEvent {
  size_t size;
  // Who sent it.
  struct EwInstance instance;
  // The node's name. It is valid until the world is freed.
  const char *name;
  // When it happened, in the instance's seconds.
  double time;
  // Where it happened.
  struct EwVec3 position;
  // The particle's velocity; at a hit, that with which it arrived.
  struct EwVec3 velocity;
  // The surface's normal at a hit, and otherwise the particle's direction.
  struct EwVec3 normal;
  // The particle's color, before look nodes.
  struct EwColor color;
} EwEvent;

// Scales births by how large an effect is on screen. Begin with ew_detail_init.
typedef struct EwDetail {
  size_t size;
  // The camera's place.
  struct EwVec3 eye;
  // Its vertical field of view in degrees; 45 at first.
  float fov;
  // Its picture's height in meters, or 0 for perspective.
  float orthographic;
  // The share of the screen's height from which an effect emits in full; 0.5 at first.
  float full_size;
  // The least share of its births that an effect keeps; 0.1 at first.
  float least;
} EwDetail;

// Triangles that particles can hit.
typedef struct EwColliderMesh {
  uint64_t id;
} EwColliderMesh;

// An obstacle in the world.
typedef struct EwCollider {
  size_t size;
  // An EwColliderForm.
  uint32_t form;
  // Where it is at the end of the next advance.
  struct EwTransform transform;
  // For a box: half the length of each side.
  struct EwVec3 half_size;
  // For a mesh.
  struct EwColliderMesh mesh;
  // How fast it moves, so that it pushes particles.
  struct EwVec3 velocity;
  // Whether a sphere or a box keeps particles in, not out.
  bool inside;
} EwCollider;

// Where a ray meets the game's scene.
typedef struct EwRayHit {
  // The point of the surface.
  struct EwVec3 position;
  // The surface's normal, on either side.
  struct EwVec3 normal;
} EwRayHit;

// Gives the first hit between two points, or false. It is called for every moving particle in every
// step, on the threads that advance.
typedef bool (*EwRayCast)(void *user, struct EwVec3 from, struct EwVec3 to, struct EwRayHit *hit);

// How an instance stands.
typedef struct EwInstanceInfo {
  size_t size;
  // The steps that it has run.
  uint64_t steps;
  // The seconds that those make.
  double time;
  // Where its randomness starts.
  uint64_t seed;
  // Its live particles.
  size_t alive;
  // Where it was last put.
  struct EwTransform transform;
  // Whether no particle lives, and none will be born unless the game does something.
  bool is_finished;
} EwInstanceInfo;

// A box along the world's axes.
typedef struct EwBounds {
  // The lowest corner.
  struct EwVec3 min;
  // The highest corner.
  struct EwVec3 max;
} EwBounds;

// An event that the game fires, in the world. Begin with ew_trigger_init.
typedef struct EwTrigger {
  size_t size;
  // Where children are born.
  struct EwVec3 position;
  // What children can inherit.
  struct EwVec3 velocity;
  // What children can be aligned to; up at first.
  struct EwVec3 normal;
  // What children can inherit; white at first.
  struct EwColor color;
} EwTrigger;

// A texture as it is stored. Equal content has one id in all effects, so that is a cache key. It is
// stale once no effect, world or list has the texture, and your copy can then go.
typedef struct EwTexture {
  uint64_t id;
} EwTexture;

// A texture's pixels, in rows from the top. They are valid until its handle is stale.
typedef struct EwTextureData {
  size_t size;
  // In pixels.
  uint32_t width;
  // In pixels.
  uint32_t height;
  // Four bytes each: sRGB, with straight alpha.
  const uint8_t *pixels;
  // Four floats each, linear, if the texture has light above white. Otherwise null.
  const float *hdr_pixels;
} EwTextureData;

// The same for a mesh.
typedef struct EwMesh {
  uint64_t id;
} EwMesh;

// A mesh's triangles, counter-clockwise from outside. They are valid until its handle is stale.
typedef struct EwMeshData {
  size_t size;
  // The length of the next four.
  size_t vertex_count;
  // Three floats each.
  const float *positions;
  // Three floats each.
  const float *normals;
  // Two floats each, from the top left.
  const float *uvs;
  // Four floats each, or null.
  const float *colors;
  // Three for each triangle.
  const uint32_t *indices;
  // The length of `indices`.
  size_t index_count;
} EwMeshData;

// The same for a texture as our shaders read it.
typedef struct EwImage {
  uint64_t id;
} EwImage;

// What to upload for an image, and how to sample it.
typedef struct EwImageData {
  size_t size;
  // Of the first level. Each next one has half, rounded down, and at least 1.
  uint32_t width;
  // The same.
  uint32_t height;
  // What a texel is.
  EwTexelFormat format;
  // They may end before 1 x 1.
  uint32_t level_count;
  // The mipmap levels one after the other, each in rows from the top, with no padding. It is yours.
  struct EwBuffer texels;
  // For u and for v.
  EwWrap wraps[2];
  // Where a texel is larger than a pixel.
  EwFilter magnify;
  // Where it is smaller, and between levels.
  EwFilter minify;
} EwImageData;

// A rectangle of a target, in pixels. For OpenGL it starts at the lower left.
typedef struct EwViewport {
  int32_t x;
  int32_t y;
  uint32_t width;
  uint32_t height;
} EwViewport;

// A light that shines from a point.
typedef struct EwPointLight {
  size_t size;
  // Where it is.
  struct EwVec3 position;
  // Its red, green and blue, times its intensity.
  float color[3];
  // Nearer than this, it gets no brighter.
  float min_distance;
  // An EwFalloff.
  uint32_t falloff;
  // Where a spot light of the game's points, or zero.
  struct EwVec3 axis;
  // Degrees from that axis, at which it begins to fade.
  float inner_angle;
  // And at which it ends.
  float outer_angle;
} EwPointLight;

// A light that shines along one direction.
typedef struct EwSunLight {
  size_t size;
  // The way that the light travels.
  struct EwVec3 direction;
  // Its red, green and blue, times its intensity.
  float color[3];
  // Whether opaque and alpha particles keep it off solid surfaces.
  bool casts_shadows;
} EwSunLight;

// Gives an instance's group, or a negative number to hide it and its lights.
typedef int32_t (*EwGroupOf)(void *user, struct EwInstance instance);

// Where a world is seen from, and how.
typedef struct EwView {
  size_t size;
  // From the world to a space in which the camera looks along -Z, with +Y up.
  float view[16];
  // From there to the screen. Its depth runs from -1 at the near plane to 1 for our OpenGL renderer and
  // for GLSL. For the other languages it runs between 0 and 1, in either direction.
  float projection[16];
  // The picture's place in the target. Our shaders and our renderer draw nothing while it is empty.
  struct EwViewport viewport;
  // Leaves out the systems that lie outside the picture, if it is above 0. It is how far, in meters
  // before an effect's scale, what is drawn may reach from a particle's center.
  float culling_margin;
  // Expands every geometry into EW_GEOMETRY_PLAIN_TRIANGLES, so that one pair of shaders draws all.
  // Those have no materials, soft edges or motion blur. It concerns only ew_draw_list_batch.
  bool plain_triangles;
  // Draws the state after the last step. Otherwise drawing interpolates, one step behind.
  bool latest;
  // Gives trails and rings as small records, which are several times faster to fill and to upload. Our
  // renderer and ew_draw_list_call draw them; ew_draw_list_batch leaves them out. `plain_triangles`
  // turns it off.
  bool compact;
  // The game's ambient light, which is added to the effects' for all that is lit.
  float ambient[3];
  // The game's point lights.
  const struct EwPointLight *point_lights;
  // How many there are.
  size_t point_light_count;
  // The game's suns.
  const struct EwSunLight *suns;
  // How many there are.
  size_t sun_count;
  // If it is not null, the groups come in rising order, each sorted and batched by itself. So the game
  // can draw transparent things of its own between them.
  EwGroupOf group_of;
  // What `group_of` is given.
  void *user;
} EwView;

// A pipeline: a pair of shaders with a blend and a depth test. Equal ones have one id in all effects, so
// that is a cache key. It is never stale.
typedef struct EwShader {
  uint64_t id;
} EwShader;

// What a pipeline needs. It gives premultiplied alpha, and culls by itself.
typedef struct EwShaderInfo {
  size_t size;
  // Equal in every run of one release, for a cache on disk.
  uint64_t key;
  // How its result joins the target.
  EwBlend blend;
  // Whether what is nearer hides it.
  bool depth_test;
  // Whether it comes from a material node.
  bool has_material;
  // Whether it reads ew_scene_depth_texture.
  bool needs_scene_depth;
  // Whether it reads ew_scene_color_texture.
  bool needs_scene_color;
  // The length of ew_batch_uniforms, in vectors of four floats.
  size_t uniform_vectors;
  // For ew_shader_attribute.
  size_t attribute_count;
  // For ew_shader_texture_name.
  size_t texture_count;
} EwShaderInfo;

// One input of a vertex shader. Its location is its index.
typedef struct EwAttribute {
  size_t size;
  // As the shader calls it. It is valid for ever.
  const char *name;
  // Which vertex buffer it is in: that of the mesh if the call has one, and then its streams.
  uint32_t buffer;
  // From 1 to 4.
  uint32_t floats;
  // In bytes.
  uint32_t offset;
  // In bytes.
  uint32_t stride;
  // Whether the buffer has an entry for each instance, and not for each vertex.
  bool per_instance;
} EwAttribute;

// What to draw in one frame, in the order to draw it. Keep one, and filling it allocates nothing. It does
// not depend on its world afterwards, so another thread can draw it while the world advances.
typedef struct EwDrawList {
  uint64_t id;
} EwDrawList;

// How much a list holds.
typedef struct EwDrawListInfo {
  size_t size;
  // For ew_draw_list_batch.
  size_t batch_count;
  // For ew_draw_list_point_light.
  size_t point_light_count;
  // For ew_draw_list_sun.
  size_t sun_count;
  // The effects' ambient light.
  float ambient[3];
} EwDrawListInfo;

// What every particle is drawn with: 32 bytes.
typedef struct EwParticle {
  // The center.
  float position[3];
  // The full width in meters.
  float size;
  // Red, green and blue may exceed 1.
  float color[4];
} EwParticle;

// What a sprite has beyond that: 48 bytes.
typedef struct EwSpriteDetail {
  // A unit vector or zero. The EwFacing says what it means.
  float direction[3];
  // The full height in meters. Below 0 the sprite is mirrored.
  float height;
  // The path to blur it over, which ends at its position.
  float motion[3];
  // Radians, counter-clockwise in its plane.
  float angle;
  // The frame of the flipbook, from 0. The fraction is the share of the next frame.
  float frame;
  // Zero.
  float padding[3];
} EwSpriteDetail;

// What a mesh has beyond that: 32 bytes.
typedef struct EwMeshPose {
  // A unit quaternion, as x, y, z and w.
  float rotation[4];
  // Along the mesh's own axes, with the particle's size in it.
  float scale[3];
  // Zero.
  float padding;
} EwMeshPose;

// A corner of a trail, a ribbon, a ring or a sheet: 64 bytes.
typedef struct EwVertex {
  // In the world.
  float position[3];
  // That of a sheet that lights shade, or zero.
  float normal[3];
  // From the top left.
  float uv[2];
  // It multiplies the texture.
  float color[4];
  // From the middle of a strip that turns to the camera to this corner, or zero.
  float side[3];
  // Zero.
  float padding;
} EwVertex;

// A corner of anything, once it is expanded: 36 bytes.
typedef struct EwPlainVertex {
  // In the world.
  float position[3];
  // From the top left.
  float uv[2];
  // It is lit already, and multiplies the texture.
  float color[4];
} EwPlainVertex;

// One draw call. Its pointers are valid until its list is filled again or freed.
typedef struct EwBatch {
  size_t size;
  // What it draws.
  EwGeometry geometry;
  // How it combines with what is behind it.
  EwBlend blend;
  // What the view's `group_of` gave its instances.
  uint32_t group;
  // Whether what is nearer hides it.
  bool depth_test;
  // The meters over which it fades in front of the scene.
  float softness;
  // It multiplies the color. Its id is 0 if there is none.
  struct EwTexture texture;
  // How that is read.
  EwFilter filter;
  // For u and for v.
  EwWrap wraps[2];
  // The number of particles, or of vertices.
  size_t count;
  // For all but triangles.
  const struct EwParticle *particles;
  // The earlier ends of lines.
  const struct EwParticle *tails;
  // For sprites, or null.
  const struct EwSpriteDetail *details;
  // For meshes.
  const struct EwMeshPose *poses;
  // For triangles.
  const struct EwVertex *vertices;
  // For triangles: each corner's strip's width, or 0. With s as the coordinate across the strip,
  // interpolate (s - 0.5) * width and the width, and divide them for each pixel.
  const float *widths;
  // For plain triangles.
  const struct EwPlainVertex *plain_vertices;
  // Three for each triangle.
  const uint32_t *indices;
  // The length of `indices`.
  size_t index_count;
  // For meshes.
  struct EwMesh mesh;
  // How sprites are turned.
  EwFacing facing;
  // The frames across a sprite's texture.
  uint32_t columns;
  // The frames down it.
  uint32_t rows;
  // How many of them are used, in rows from the top left.
  uint32_t frames;
  // Whether a frame fades into the next.
  bool blend_frames;
  // Whether each line's head is drawn as a dot too.
  bool dots;
  // Whether lights shade the meshes.
  bool lit;
  // Whether u runs along the strips, and not v.
  bool along_u;
} EwBatch;

// What an engine offers our shaders.
typedef struct EwCapabilities {
  size_t size;
  // Whether it can bind a copy of the opaque scene's depth. If not, edges are hard.
  bool scene_depth;
  // Whether it can bind a copy of the target's color. If not, nothing distorts.
  bool scene_color;
  // Whether the target is shown as it is, so that shaders must tone-map and encode their light.
  bool encode_srgb;
  // Whether they must tone-map although the target encodes by itself.
  bool tone_mapping;
  // The longest side of a texture, or 0 for 16384. Larger ones are halved to fit.
  uint32_t largest_texture;
  // Whether its views are `compact`, so that previews show the calls of such a view.
  bool compact;
} EwCapabilities;

// The contents of a vertex buffer.
typedef struct EwStream {
  // Interleaved, as ew_shader_attribute says.
  const float *floats;
  // How many floats.
  size_t count;
} EwStream;

// One indexed and instanced draw call of triangles, with no culling. Its pointers are valid until its
// list is filled or freed, or makes its calls again.
typedef struct EwDrawCall {
  size_t size;
  // What it draws with.
  struct EwShader shader;
  // What the view's `group_of` gave its instances.
  uint32_t group;
  // Whether the target's color must be copied first, for ew_scene_color_texture.
  bool copies_scene;
  // The mesh whose ew_mesh_vertices are the first vertex buffer. Its id is 0 if there is none.
  struct EwMesh mesh;
  // The other vertex buffers.
  const struct EwStream *streams;
  // How many there are.
  size_t stream_count;
  // Three for each triangle of one instance.
  const uint32_t *indices;
  // The length of `indices`.
  size_t index_count;
  // How many instances to draw.
  size_t instance_count;
  // The contents of ew_batch_uniforms.
  const float *uniforms;
  // Their length, in vectors of four floats.
  size_t uniform_vectors;
  // One for each ew_shader_texture_name.
  const struct EwImage *images;
  // How many there are.
  size_t image_count;
} EwDrawCall;

// Gives the address of a GL function or null, as SDL_GL_GetProcAddress does.
typedef void *(*EwGlLoader)(const char *name);

// Draws lists as the editor does, with OpenGL 3.3, or OpenGL ES 3.0 with half-float targets. It makes no
// GL object in a steady frame.
//
// Each of its functions leaves the GL state as it found it, but for blends and masks that differ between
// draw buffers. It honors the scissor and GL_FRAMEBUFFER_SRGB. The nearer must have the smaller depth.
typedef struct EwGlRenderer {
  uint64_t id;
} EwGlRenderer;

// What surrounds the particles, and how the picture is exposed. Begin with ew_stage_init.
typedef struct EwStage {
  size_t size;
  // The red, green and blue behind everything; nearly black at first.
  float background[3];
  // In stops.
  float exposure;
  // How much bright things glow; 1 at first.
  float bloom;
  // Meters from the camera to the subject, about which the ground and the shadows lie; 6 at first.
  float focus;
  // Whether bright colors roll off toward white; on at first.
  bool tone_mapping;
  // Whether hard edges are multisampled; on at first.
  bool antialias;
  // Leaves the background out, and writes straight alpha.
  bool transparent;
  // Shows a lit floor at y = 0.
  bool ground;
  // Shows how many particles cover each pixel.
  bool overdraw;
} EwStage;

// Draws the game's opaque objects in linear light, into the framebuffer and the viewport that are set.
// It must set all other state that it depends on. What it sets may be undone.
typedef void (*EwGlScene)(void *user);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why the last call that failed on this thread did. It is never null, and is valid until the next one
// fails there.
const char *ew_error_message(void);

// Frees a buffer.
EwResult ew_buffer_free(struct EwBuffer buffer);

// A transform at a place, unturned and unscaled.
struct EwTransform ew_transform_at(float x, float y, float z);

// The EW_API_VERSION that the library was built with. A program needs that of its header, or a later one.
uint32_t ew_api_version(void);

// The release, such as "0.1.0". Equal bits are promised within one. It is valid for ever.
const char *ew_version(void);

// Loads a plan from memory, or a graph whose files are relative to the working directory.
EwResult ew_effect_load(const void *bytes, size_t length, struct EwEffect *effect);

// Loads a plan or a graph from the disk.
EwResult ew_effect_load_file(const char *path, struct EwEffect *effect);

// Loads a plan, or a graph with its textures, meshes and groups, through the game's own loader.
EwResult ew_effect_load_with(const char *path,
                             EwReadFile read,
                             void *user,
                             struct EwEffect *effect);

// Frees an effect. Its instances play on.
EwResult ew_effect_free(struct EwEffect effect);

// Tells what an effect is.
EwResult ew_effect_info(struct EwEffect effect, struct EwEffectInfo *info);

// Gives one of an effect's exposed parameters.
EwResult ew_effect_parameter(struct EwEffect effect, size_t index, struct EwParameter *parameter);

// Gives the name of one of the events that the game can fire. It is valid until the effect is freed.
EwResult ew_effect_trigger(struct EwEffect effect,
                           size_t index,
                           const char **name);

// Makes an empty world, with no budget and full detail.
EwResult ew_world_new(struct EwWorld *world);

// Frees a world and its instances.
EwResult ew_world_free(struct EwWorld world);

// Makes one world equal to another, for rollback. After a copy there and back, the handles of the
// instances that lived at the first copy are good again.
EwResult ew_world_copy(struct EwWorld to, struct EwWorld from);

// Starts an effect, which stays until it is removed or released.
EwResult ew_world_spawn(struct EwWorld world,
                        struct EwEffect effect,
                        struct EwTransform transform,
                        struct EwInstance *instance);

// Starts an effect that removes itself once it has finished. `instance` may be null.
EwResult ew_world_play(struct EwWorld world,
                       struct EwEffect effect,
                       struct EwTransform transform,
                       struct EwInstance *instance);

// Lets some seconds pass, in as many whole steps as fit. Drawing interpolates across the rest.
EwResult ew_world_advance(struct EwWorld world, float seconds);

// The same on the game's own threads, with the same results. A world that is too small to be worth
// waking a thread does not call `run`.
EwResult ew_world_advance_on(struct EwWorld world, float seconds, EwRunJob run, void *user);

// Tells how much a world holds.
EwResult ew_world_info(struct EwWorld world, struct EwWorldInfo *info);

// Writes the handles of the first `capacity` instances.
EwResult ew_world_instances(struct EwWorld world, struct EwInstance *instances, size_t capacity);

// Gives one event of the last advance. They come instance by instance, in the order of time.
EwResult ew_world_event(struct EwWorld world, size_t index, struct EwEvent *event);

// Sets the most particles that live after any advance. SIZE_MAX, as at first, is no budget.
EwResult ew_world_set_budget(struct EwWorld world, size_t particles);

// Fills in the defaults. `size` is the struct's sizeof.
EwResult ew_detail_init(struct EwDetail *detail, size_t size);

// Sets the camera that the level of detail goes by. Null, as at first, is full detail.
EwResult ew_world_set_detail(struct EwWorld world, const struct EwDetail *detail);

// Adds an offset to every place in a world, for games that move their origin.
EwResult ew_world_shift_origin(struct EwWorld world, struct EwVec3 offset);

// Makes all instances of one effect play another, with their particles in flight: a hot reload.
EwResult ew_world_replace_effect(struct EwWorld world,
                                 struct EwEffect before,
                                 struct EwEffect after);

// Copies triangles, each of which is three indices into `positions`.
EwResult ew_collider_mesh_new(const struct EwVec3 *positions,
                              size_t position_count,
                              const uint32_t *indices,
                              size_t index_count,
                              struct EwColliderMesh *mesh);

// Frees a mesh. The worlds that have it keep it.
EwResult ew_collider_mesh_free(struct EwColliderMesh mesh);

// Replaces the shapes that game_collider nodes collide with, in all instances and in those to come.
EwResult ew_world_set_colliders(struct EwWorld world,
                                const struct EwCollider *colliders,
                                size_t count);

// Lets those nodes collide with a scene of the game's own as well; null ends that. `user` must stay valid
// for as long as this world or a copy of it has the callback.
EwResult ew_world_set_ray_cast(struct EwWorld world,
                               EwRayCast cast,
                               void *user);

// Stops an instance, and removes it once its particles have finished.
EwResult ew_instance_release(struct EwInstance instance);

// Removes an instance at once.
EwResult ew_instance_remove(struct EwInstance instance);

// Tells how an instance stands. It gives EW_RESULT_STALE_HANDLE once the instance has gone.
EwResult ew_instance_info(struct EwInstance instance, struct EwInstanceInfo *info);

// Gives the box around the centers of its particles. With none, that is its own position.
EwResult ew_instance_bounds(struct EwInstance instance, struct EwBounds *bounds);

// Gives a hash of its step count and its particles, which is the same wherever this release plays the
// same inputs.
EwResult ew_instance_state_hash(struct EwInstance instance,
                                uint64_t *hash);

// Moves it there evenly across the next advance.
EwResult ew_instance_set_transform(struct EwInstance instance, struct EwTransform transform);

// The same, with its turn and its scale kept.
EwResult ew_instance_set_position(struct EwInstance instance, struct EwVec3 position);

// Puts it there at once, with no births along the way.
EwResult ew_instance_teleport(struct EwInstance instance, struct EwTransform transform);

// Sets an exposed parameter, from the next step on. A number fits a vector and a color too.
EwResult ew_instance_set_number(struct EwInstance instance, const char *name, double value);

// The same for a vector or a place.
EwResult ew_instance_set_vector(struct EwInstance instance, const char *name, struct EwVec3 value);

// The same for a color.
EwResult ew_instance_set_color(struct EwInstance instance, const char *name, struct EwColor value);

// Gives the value of an exposed parameter.
EwResult ew_instance_get(struct EwInstance instance, const char *name, struct EwValue *value);

// Fills in the defaults. `size` is the struct's sizeof.
EwResult ew_trigger_init(struct EwTrigger *trigger, size_t size);

// Fires the game_event nodes of this name, at the start of the next step. A null `trigger` fires them at the
// instance's own position.
EwResult ew_instance_trigger(struct EwInstance instance,
                             const char *name,
                             const struct EwTrigger *trigger);

// Ends its rate and burst emitters. Live particles finish.
EwResult ew_instance_stop(struct EwInstance instance);

// Begins its emitters again. Live particles carry on.
EwResult ew_instance_start(struct EwInstance instance);

// Removes all its particles, with no events. The emitters go on.
EwResult ew_instance_clear(struct EwInstance instance);

// Goes back to before the first step. It keeps its seed, its parameters and its place.
EwResult ew_instance_restart(struct EwInstance instance);

// Runs ahead by some seconds where it stands, an hour at most. No events reach the game.
EwResult ew_instance_prewarm(struct EwInstance instance, float seconds);

// Goes to the step nearest to a time. To go back, it restarts.
EwResult ew_instance_seek(struct EwInstance instance, double seconds);

// Replaces its seed. Set it before the first step, or restart afterwards.
EwResult ew_instance_set_seed(struct EwInstance instance, uint64_t seed);

// Makes it run faster or slower, by a factor from 0 to 100.
EwResult ew_instance_set_time_scale(struct EwInstance instance, float scale);

// Sets the most seconds that one advance catches up; 0.25 at first. Past that its clock slips.
EwResult ew_instance_set_catch_up_limit(struct EwInstance instance, float seconds);

// Scales the births of its rate and burst emitters, from 0 to 1.
EwResult ew_instance_set_emission_scale(struct EwInstance instance, float scale);

// Under a budget, it takes room from instances of a lower priority. That is 0 at first.
EwResult ew_instance_set_priority(struct EwInstance instance, int32_t priority);

// Sets its size for the level of detail, before its scale. At first that is what its saved camera frames.
EwResult ew_instance_set_radius(struct EwInstance instance,
                                float radius);

// Plays another effect from here on. Emitters of the same id keep their particles.
EwResult ew_instance_swap(struct EwInstance instance, struct EwEffect effect);

// Saves all of its state but its effect and the game's colliders. Any platform and any later release
// reads the bytes.
EwResult ew_instance_snapshot(struct EwInstance instance,
                              struct EwBuffer *snapshot);

// Goes back to a snapshot of its effect, or of an earlier edit of that.
EwResult ew_instance_restore(struct EwInstance instance, const void *bytes, size_t length);

// Gives a texture's pixels.
EwResult ew_texture_data(struct EwTexture texture, struct EwTextureData *data);

// Gives a mesh's triangles.
EwResult ew_mesh_data(struct EwMesh mesh, struct EwMeshData *data);

// Makes the vertex buffer that our shaders read a mesh from: 12 floats for each vertex.
EwResult ew_mesh_vertices(struct EwMesh mesh, struct EwBuffer *vertices);

// Makes an image's texels, which takes time. With a null `data` it only tells whether the image is stale.
EwResult ew_image_data(struct EwImage image,
                       struct EwImageData *data);

// Sets a view's two matrices, for OpenGL, and its viewport. It leaves the rest.
EwResult ew_view_orbit(struct EwView *view,
                       const struct EwOrbit *orbit,
                       struct EwViewport viewport);

// Tells what a pipeline needs.
EwResult ew_shader_info(struct EwShader shader, struct EwShaderInfo *info);

// Gives one input of its vertex shader.
EwResult ew_shader_attribute(struct EwShader shader, size_t index, struct EwAttribute *attribute);

// Gives what it calls one of a draw call's images. That is valid for ever.
EwResult ew_shader_texture_name(struct EwShader shader, size_t index, const char **name);

// Writes its text in an EwLanguage. The entry points are main in GLSL, and otherwise vertex_main and
// fragment_main.
EwResult ew_shader_source(struct EwShader shader,
                          uint32_t language,
                          struct EwBuffer *vertex,
                          struct EwBuffer *fragment);

// Makes an empty list.
EwResult ew_draw_list_new(struct EwDrawList *list);

// Frees a list.
EwResult ew_draw_list_free(struct EwDrawList list);

// Replaces what a list holds with the particles and lights of a world. Equal materials share a batch.
EwResult ew_draw_list_fill(struct EwDrawList list,
                           struct EwWorld world,
                           const struct EwView *view);

// Tells how much a list holds.
EwResult ew_draw_list_info(struct EwDrawList list, struct EwDrawListInfo *info);

// Gives one batch, for shaders of your own. Draw them in their order.
EwResult ew_draw_list_batch(struct EwDrawList list, size_t index, struct EwBatch *batch);

// Gives one of the effects' point lights, for the game to light its scene with.
EwResult ew_draw_list_point_light(struct EwDrawList list, size_t index, struct EwPointLight *light);

// Gives one of their suns.
EwResult ew_draw_list_sun(struct EwDrawList list, size_t index, struct EwSunLight *sun);

// Makes the calls that draw a filled list with our shaders, materials and all, and gives their number.
EwResult ew_draw_list_make_calls(struct EwDrawList list,
                                 const struct EwCapabilities *capabilities,
                                 size_t *count);

// Makes instead every call that an effect can ever need, with nothing to draw. So a loading screen can
// compile the shaders and upload the images.
EwResult ew_draw_list_preview_calls(struct EwDrawList list,
                                    struct EwEffect effect,
                                    const struct EwCapabilities *capabilities,
                                    size_t *count);

// Gives one of those calls. Draw them in their order.
EwResult ew_draw_list_call(struct EwDrawList list, size_t index, struct EwDrawCall *draw_call);

// Gives the contents of ew_frame_uniforms, and their length in vectors of four floats. `near_distance` is
// that of the camera's near plane. They are valid until this is called again, or the list is freed.
EwResult ew_draw_list_frame_uniforms(struct EwDrawList list,
                                     float near_distance,
                                     const float **uniforms,
                                     size_t *vectors);

// Makes a renderer for the context that is current.
EwResult ew_gl_renderer_new(EwGlLoader loader, struct EwGlRenderer *renderer);

// Frees a renderer and its GL objects.
EwResult ew_gl_renderer_free(struct EwGlRenderer renderer);

// Compiles an effect's shaders and uploads its textures ahead, for ew_gl_draw on an EwGlTarget. For
// ew_gl_render, pass EW_GL_TARGET_LINEAR.
EwResult ew_gl_prepare(struct EwGlRenderer renderer, struct EwEffect effect, uint32_t target);

// Adds a list to the bound framebuffer, an EwGlTarget, after the game's opaque objects. Their depth hides
// the particles, and softens their edges. Overlapping light adds up as in the editor only on a linear target.
EwResult ew_gl_draw(struct EwGlRenderer renderer,
                    struct EwDrawList list,
                    uint32_t target);

// Makes the whole picture as the editor does, with half-float light, bloom and tone mapping, and writes it
// to the view's viewport of the bound framebuffer, an EwGlTarget. `stage` and `scene` may be null.
EwResult ew_gl_render(struct EwGlRenderer renderer,
                      struct EwDrawList list,
                      uint32_t target,
                      const struct EwStage *stage,
                      EwGlScene scene,
                      void *user);

// Fills in the editor's settings. `size` is the struct's sizeof.
EwResult ew_stage_init(struct EwStage *stage, size_t size);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* EMBERWIRE_H */
