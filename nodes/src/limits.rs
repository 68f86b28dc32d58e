//! The sizes past which input is refused.

pub const FILE_BYTES: usize = 256 << 20;
/// Counted after groups are inlined.
pub const NODES: usize = 10_000;
/// The items of all lists and maps in one graph file. Each takes far more memory than text.
pub const ITEMS: usize = 10_000_000;
/// Of groups, expressions and lists.
pub const NESTING: usize = 32;
/// In one instance of an effect.
pub const PARTICLES: usize = 16_000_000;
pub const STEPS_PER_SECOND: u32 = 1_000;
pub const TEXTURE_SIDE: u32 = 16_384;
/// In one texture: 8,192 × 8,192, or 16,384 × 4,096.
pub const TEXTURE_PIXELS: usize = 1 << 26;
/// In one image of floats, whose pixels take five times the memory: 8,192 × 4,096.
pub const FLOAT_TEXTURE_PIXELS: usize = 1 << 25;
/// A channel of an HDR pixel or of a vertex color, where white is 1. It is the largest half float.
pub const BRIGHTEST: f32 = 65_504.0;
pub const TRIANGLES: usize = 2_000_000;
/// In one plan.
pub const OPERATIONS: usize = 1_000_000;
/// In one program.
pub const REGISTERS: usize = 16_384;
/// Numbers per particle; a vector is three.
pub const ATTRIBUTES: usize = 256;
/// In one curve, gradient or path.
pub const KEYS: usize = 4_096;
pub const TRAIL_POINTS: u32 = 256;
/// The points that a strip draws for each one that it holds.
pub const STRIP_SMOOTHING: u32 = 16;
pub const RING_SEGMENTS: u32 = 1_024;
/// Emitters in `parent` space, each a child of the one before.
pub const PARENT_DEPTH: usize = 16;
/// From one `emit_light`.
pub const GLOW_LIGHTS: u32 = 16;
/// The textures and meshes of one plan, unpacked.
pub const MEDIA_BYTES: usize = 1 << 30;
pub const MATERIAL_OPERATIONS: usize = 4_096;
/// What travels with each particle. WebGL2's 16 vertex attributes have room for no more.
pub const MATERIAL_NUMBERS: usize = 16;
pub const MATERIAL_TEXTURES: usize = 8;
/// Each octave of each component counts.
pub const MATERIAL_NOISES: usize = 64;
/// The numbers of a material that are the same for all particles, but are no constants.
pub const MATERIAL_SHARED: usize = 256;
