//! Our shaders, as text for any engine.

use crate::batches::EwBlend;
use crate::buffer::EwBuffer;
use crate::error::{EwResult, c_string, call, item};
use crate::pointers::{Growing, Output};
use crate::registry::lock;
use crate::resources::{Interner, Key};
use emberwire_runtime::render::{Language, Shader};
use std::collections::BTreeMap;
use std::ffi::{CString, c_char};
use std::sync::Mutex;

/// A pipeline: a pair of shaders with a blend and a depth test. Equal ones have one id in all effects, so
/// that is a cache key. It is never stale.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwShader {
    pub id: u64,
}

/// A language that shaders are written in.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum EwLanguage {
    /// For OpenGL 3.3.
    Glsl330 = 0,
    /// For OpenGL ES 3.0.
    GlslEs300 = 1,
    /// For WebGPU.
    Wgsl = 2,
    /// For Direct3D, from shader model 4.
    Hlsl = 3,
}

const LANGUAGES: [(EwLanguage, Language); 4] = [
    (EwLanguage::Glsl330, Language::Glsl330),
    (EwLanguage::GlslEs300, Language::GlslEs300),
    (EwLanguage::Wgsl, Language::Wgsl),
    (EwLanguage::Hlsl, Language::Hlsl),
];

/// What a pipeline needs. It gives premultiplied alpha, and culls by itself.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwShaderInfo {
    pub size: usize,
    /// Equal in every run of one release, for a cache on disk.
    pub key: u64,
    /// How its result joins the target.
    pub blend: EwBlend,
    /// Whether what is nearer hides it.
    pub depth_test: bool,
    /// Whether it comes from a material node.
    pub has_material: bool,
    /// Whether it reads ew_scene_depth_texture.
    pub needs_scene_depth: bool,
    /// Whether it reads ew_scene_color_texture.
    pub needs_scene_color: bool,
    /// The length of ew_batch_uniforms, in vectors of four floats.
    pub uniform_vectors: usize,
    /// For ew_shader_attribute.
    pub attribute_count: usize,
    /// For ew_shader_texture_name.
    pub texture_count: usize,
}

/// One input of a vertex shader. Its location is its index.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct EwAttribute {
    pub size: usize,
    /// As the shader calls it. It is valid for ever.
    pub name: *const c_char,
    /// Which vertex buffer it is in: that of the mesh if the call has one, and then its streams.
    pub buffer: u32,
    /// From 1 to 4.
    pub floats: u32,
    /// In bytes.
    pub offset: u32,
    /// In bytes.
    pub stride: u32,
    /// Whether the buffer has an entry for each instance, and not for each vertex.
    pub per_instance: bool,
}

unsafe impl Growing for EwShaderInfo {}
unsafe impl Growing for EwAttribute {}

impl Key for Shader {
    fn is_in_use(&self) -> bool {
        true
    }
}

static SHADERS: Interner<Shader> = Interner::new("shader");

impl From<&Shader> for EwShader {
    fn from(shader: &Shader) -> Self {
        Self { id: SHADERS.id(shader.clone()) }
    }
}

fn lasting(name: &'static str) -> *const c_char {
    static NAMES: Mutex<BTreeMap<&str, CString>> = Mutex::new(BTreeMap::new());
    lock(&NAMES).entry(name).or_insert_with(|| c_string(name)).as_ptr()
}

fn attributes(shader: &Shader) -> Vec<EwAttribute> {
    let mut all = Vec::new();
    for (layout, buffer) in shader.layouts().into_iter().zip(0..) {
        let stride = layout.attributes.iter().map(|attribute| 4 * attribute.floats as u32).sum();
        let (per_instance, mut offset) = (layout.per_instance, 0);
        for attribute in layout.attributes {
            let (name, floats) = (lasting(attribute.name), attribute.floats as u32);
            all.push(EwAttribute { size: 0, name, buffer, floats, offset, stride, per_instance });
            offset += 4 * floats;
        }
    }
    all
}

/// Tells what a pipeline needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_shader_info(shader: EwShader, info: *mut EwShaderInfo) -> EwResult {
    call(|| {
        let shader = SHADERS.get(shader.id, Some)?;
        Output::sized(info, "info")?.set(EwShaderInfo {
            size: 0,
            key: shader.key(),
            blend: shader.blend().into(),
            depth_test: shader.depth_test(),
            has_material: shader.has_material(),
            needs_scene_depth: shader.needs_scene_depth(),
            needs_scene_color: shader.needs_scene_color(),
            uniform_vectors: shader.uniform_vectors(),
            attribute_count: attributes(&shader).len(),
            texture_count: shader.texture_names().count(),
        })
    })
}

/// Gives one input of its vertex shader.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_shader_attribute(
    shader: EwShader,
    index: usize,
    attribute: *mut EwAttribute,
) -> EwResult {
    call(|| {
        let all = attributes(&SHADERS.get(shader.id, Some)?);
        Output::sized(attribute, "attribute")?.set(*item(&all, index, "attribute")?)
    })
}

/// Gives what it calls one of a draw call's images. That is valid for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_shader_texture_name(
    shader: EwShader,
    index: usize,
    name: *mut *const c_char,
) -> EwResult {
    call(|| {
        let names = Vec::from_iter(SHADERS.get(shader.id, Some)?.texture_names());
        Output::new(name, "name")?.set(lasting(item(&names, index, "texture")?))
    })
}

/// Writes its text in an EwLanguage. The entry points are main in GLSL, and otherwise vertex_main and
/// fragment_main.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ew_shader_source(
    shader: EwShader,
    language: u32,
    vertex: *mut EwBuffer,
    fragment: *mut EwBuffer,
) -> EwResult {
    call(|| {
        let (vertex, fragment) =
            (Output::new(vertex, "vertex")?, Output::new(fragment, "fragment")?);
        let source = SHADERS
            .get(shader.id, Some)?
            .source(item(&LANGUAGES, language as usize, "language")?.1);
        vertex.set(EwBuffer::new(source.vertex.as_bytes()))?;
        fragment.set(EwBuffer::new(source.fragment.as_bytes()))
    })
}
