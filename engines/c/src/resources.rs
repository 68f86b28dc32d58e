//! Textures and meshes, which belong to the effects that use them.

use crate::buffer::EwBuffer;
use crate::error::{EwResult, Result, call};
use crate::pointers::{Growing, Output, start};
use crate::registry::{lock, new_id, stale};
use emberwire_runtime::render::{ImageKey, TexelFormat, mesh_vertices};
use emberwire_runtime::{Filter, Mesh, Texture, Wrap};
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, Weak};

/// A texture as it is stored. Equal content has one id in all effects, so that is a cache key. It is
/// stale once no effect, world or list has the texture, and your copy can then go.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwTexture {
    pub id: u64,
}

/// The same for a mesh.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwMesh {
    pub id: u64,
}

/// The same for a texture as our shaders read it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwImage {
    pub id: u64,
}

/// How a texture is read between its pixels.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwFilter {
    /// Linearly.
    Smooth = 0,
    /// As the nearest pixel.
    Nearest = 1,
}

/// What a texture shows beyond its edges.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwWrap {
    /// Its nearest pixel.
    Clamp = 0,
    /// Copies of itself.
    Repeat = 1,
    /// Copies, of which every other one is mirrored.
    Mirror = 2,
}

/// The bytes of one texel.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwTexelFormat {
    /// Four bytes, of which the sampler decodes the first three from sRGB.
    Srgba8 = 0,
    /// Four bytes.
    Rgba8 = 1,
    /// Four floats, which fit half floats.
    Rgba32Float = 2,
    /// One byte.
    Red8 = 3,
}

/// A texture's pixels, in rows from the top. They are valid until its handle is stale.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwTextureData {
    pub size: usize,
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Four bytes each: sRGB, with straight alpha.
    pub pixels: *const u8,
    /// Four floats each, linear, if the texture has light above white. Otherwise null.
    pub hdr_pixels: *const f32,
}

/// A mesh's triangles, counter-clockwise from outside. They are valid until its handle is stale.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwMeshData {
    pub size: usize,
    /// The length of the next four.
    pub vertex_count: usize,
    /// Three floats each.
    pub positions: *const f32,
    /// Three floats each.
    pub normals: *const f32,
    /// Two floats each, from the top left.
    pub uvs: *const f32,
    /// Four floats each, or null.
    pub colors: *const f32,
    /// Three for each triangle.
    pub indices: *const u32,
    /// The length of `indices`.
    pub index_count: usize,
}

/// What to upload for an image, and how to sample it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwImageData {
    pub size: usize,
    /// Of the first level. Each next one has half, rounded down, and at least 1.
    pub width: u32,
    /// The same.
    pub height: u32,
    /// What a texel is.
    pub format: EwTexelFormat,
    /// They may end before 1 x 1.
    pub level_count: u32,
    /// The mipmap levels one after the other, each in rows from the top, with no padding. It is yours.
    pub texels: EwBuffer,
    /// For u and for v.
    pub wraps: [EwWrap; 2],
    /// Where a texel is larger than a pixel.
    pub magnify: EwFilter,
    /// Where it is smaller, and between levels.
    pub minify: EwFilter,
}

unsafe impl Growing for EwTextureData {}
unsafe impl Growing for EwMeshData {}
unsafe impl Growing for EwImageData {}

impl From<Filter> for EwFilter {
    fn from(filter: Filter) -> Self {
        if filter == Filter::Nearest { Self::Nearest } else { Self::Smooth }
    }
}

impl From<Wrap> for EwWrap {
    fn from(wrap: Wrap) -> Self {
        match wrap {
            Wrap::Repeat => Self::Repeat,
            Wrap::Mirror => Self::Mirror,
            _ => Self::Clamp,
        }
    }
}

pub trait Key: Clone + Eq + Hash {
    fn is_in_use(&self) -> bool;
}

/// Gives equal keys one id, which no other key gets even after they have gone.
pub struct Interner<K> {
    noun: &'static str,
    tables: LazyLock<Mutex<Tables<K>>>,
}

struct Tables<K> {
    ids: HashMap<K, u64>,
    keys: HashMap<u64, K>,
}

impl<K: Key> Interner<K> {
    pub const fn new(noun: &'static str) -> Self {
        let tables = || Mutex::new(Tables { ids: HashMap::new(), keys: HashMap::new() });
        Self { noun, tables: LazyLock::new(tables) }
    }

    pub fn id(&self, key: K) -> u64 {
        let Tables { ids, keys } = &mut *lock(&self.tables);
        ids.get(&key).copied().unwrap_or_else(|| {
            ids.retain(|key, _| key.is_in_use());
            keys.retain(|_, key| key.is_in_use());
            let id = new_id();
            ids.insert(key.clone(), id);
            keys.insert(id, key);
            id
        })
    }

    pub fn get<T>(&self, id: u64, open: impl FnOnce(K) -> Option<T>) -> Result<T> {
        let key = lock(&self.tables).keys.get(&id).cloned();
        key.and_then(open).ok_or_else(|| stale(self.noun))
    }
}

/// The weak reference keeps the address from being used again.
struct Address<T>(Weak<T>);

impl<T> Clone for Address<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Address<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

impl<T> Eq for Address<T> {}

impl<T> Hash for Address<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ptr().hash(state);
    }
}

impl<T> Key for Address<T> {
    fn is_in_use(&self) -> bool {
        self.0.strong_count() > 0
    }
}

impl Key for ImageKey {
    fn is_in_use(&self) -> bool {
        self.is_in_use()
    }
}

static TEXTURES: Interner<Address<Texture>> = Interner::new("texture");
static MESHES: Interner<Address<Mesh>> = Interner::new("mesh");
static IMAGES: Interner<ImageKey> = Interner::new("image");

impl From<Option<&Arc<Texture>>> for EwTexture {
    fn from(texture: Option<&Arc<Texture>>) -> Self {
        Self { id: texture.map_or(0, |it| TEXTURES.id(Address(Arc::downgrade(it)))) }
    }
}

impl From<Option<&Arc<Mesh>>> for EwMesh {
    fn from(mesh: Option<&Arc<Mesh>>) -> Self {
        Self { id: mesh.map_or(0, |it| MESHES.id(Address(Arc::downgrade(it)))) }
    }
}

impl From<ImageKey> for EwImage {
    fn from(key: ImageKey) -> Self {
        Self { id: IMAGES.id(key) }
    }
}

/// Gives a texture's pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_texture_data(texture: EwTexture, data: *mut EwTextureData) -> EwResult {
    call(|| {
        let texture = TEXTURES.get(texture.id, |address| address.0.upgrade())?;
        Output::sized(data, "data")?.set(EwTextureData {
            size: 0,
            width: texture.width,
            height: texture.height,
            pixels: start(&texture.pixels),
            hdr_pixels: start(&texture.hdr_pixels),
        })
    })
}

/// Gives a mesh's triangles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_mesh_data(mesh: EwMesh, data: *mut EwMeshData) -> EwResult {
    call(|| {
        let mesh = MESHES.get(mesh.id, |address| address.0.upgrade())?;
        Output::sized(data, "data")?.set(EwMeshData {
            size: 0,
            vertex_count: mesh.positions.len(),
            positions: start(&mesh.positions),
            normals: start(&mesh.normals),
            uvs: start(&mesh.uvs),
            colors: start(&mesh.colors),
            indices: start(&mesh.triangles),
            index_count: 3 * mesh.triangles.len(),
        })
    })
}

/// Makes the vertex buffer that our shaders read a mesh from: 12 floats for each vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_mesh_vertices(mesh: EwMesh, vertices: *mut EwBuffer) -> EwResult {
    call(|| {
        let mesh = MESHES.get(mesh.id, |address| address.0.upgrade())?;
        let output = Output::new(vertices, "vertices")?;
        output.set(EwBuffer::new(bytemuck::cast_slice(&mesh_vertices(&mesh))))
    })
}

/// Makes an image's texels, which takes time. With a null `data` it only tells whether the image is stale.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_image_data(image: EwImage, data: *mut EwImageData) -> EwResult {
    call(|| {
        if data.is_null() {
            return IMAGES.get(image.id, |key| key.is_in_use().then_some(()));
        }
        let (output, made) =
            (Output::sized(data, "data")?, IMAGES.get(image.id, |key| key.data())?);
        output.set(EwImageData {
            size: 0,
            width: made.width,
            height: made.height,
            format: match made.format {
                TexelFormat::Srgba8 => EwTexelFormat::Srgba8,
                TexelFormat::Rgba32Float => EwTexelFormat::Rgba32Float,
                TexelFormat::Red8 => EwTexelFormat::Red8,
                _ => EwTexelFormat::Rgba8,
            },
            level_count: made.levels.len() as u32,
            texels: EwBuffer::new(&made.levels.concat()),
            wraps: made.wraps.map(EwWrap::from),
            magnify: made.magnify.into(),
            minify: made.minify.into(),
        })
    })
}
