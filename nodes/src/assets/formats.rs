//! The file formats that are read, and the names of those that are not.

use std::path::Path;

/// The extensions of the textures that are read, in lower case. The content decides the format.
pub const TEXTURE_EXTENSIONS: &[&str] =
    &["png", "jpg", "jpeg", "tga", "dds", "exr", "hdr", "webp", "tif", "tiff", "bmp"];

/// The extensions of the meshes that this build reads, in lower case.
pub const MESH_EXTENSIONS: &[&str] = &[
    "obj",
    "gltf",
    "glb",
    #[cfg(feature = "fbx")]
    "fbx",
];

pub(super) const TEXTURE_FORMATS: &str = "PNG, JPEG, TGA, DDS, EXR, HDR, WebP, TIFF or BMP";
pub(super) const MESH_FORMATS: &str =
    if cfg!(feature = "fbx") { "OBJ, glTF or FBX" } else { "OBJ or glTF" };

struct Format {
    /// With its article.
    name: &'static str,
    /// How a file may begin, after any white space. A `?` stands for any byte.
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
}

const fn format(
    name: &'static str,
    signatures: &'static [&'static [u8]],
    extensions: &'static [&'static str],
) -> Format {
    Format { name, signatures, extensions }
}

/// It has the formats that are read too, for an image that is given as a mesh and the reverse.
const FORMATS: &[Format] = &[
    format("a PNG image", &[b"\x89PNG"], &["png"]),
    format("a JPEG image", &[b"\xff\xd8\xff"], &["jpg", "jpeg"]),
    format("a TGA image", &[], &["tga"]),
    format("a DDS image", &[b"DDS |"], &["dds"]),
    format("an EXR image", &[b"v/1\x01"], &["exr"]),
    format("an HDR image", &[b"#?RADIANCE", b"#?RGBE"], &["hdr"]),
    format("a WebP image", &[b"RIFF????WEBP"], &["webp"]),
    format("a TIFF image", &[b"II*\0", b"MM\0*"], &["tif", "tiff"]),
    format("a BMP image", &[b"BM????\0\0"], &["bmp"]),
    format("a GIF image", &[b"GIF87a", b"GIF89a"], &["gif"]),
    format("a Photoshop (PSD) image", &[b"8BPS"], &["psd", "psb"]),
    format("a GIMP (XCF) image", &[b"gimp xcf"], &["xcf"]),
    format("a Krita image", &[], &["kra"]),
    format("an Aseprite image", &[b"????\xe0\xa5"], &["aseprite"]),
    format("a KTX2 image", &[b"\xabKTX 20"], &["ktx2"]),
    format("a KTX image", &[b"\xabKTX 11"], &["ktx"]),
    format("a Basis Universal image", &[b"sB\x13\0"], &["basis"]),
    format("an ASTC image", &[b"\x13\xab\xa1\x5c"], &["astc"]),
    format("a PVR image", &[b"PVR\x03"], &["pvr"]),
    format("a PKM image", &[b"PKM "], &["pkm"]),
    format("a VTF image", &[b"VTF\0"], &["vtf"]),
    format("an AVIF image", &[b"????ftypavi"], &["avif"]),
    format("a HEIF image", &[b"????ftyphei", b"????ftypmif1"], &["heic", "heif"]),
    format("a JPEG XL image", &[b"\xff\x0a", b"\0\0\0\x0cJXL "], &["jxl"]),
    format("a JPEG 2000 image", &[b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"], &["jp2", "j2k"]),
    format("a QOI image", &[b"qoif"], &["qoi"]),
    format("an icon", &[b"\0\0\x01\0?\0", b"icns"], &["ico", "cur", "icns"]),
    format("a PCX image", &[], &["pcx"]),
    format("a Netpbm image", &[b"P5\n", b"P6\n"], &["pbm", "pgm", "ppm", "pnm", "pam", "pfm"]),
    format("an SVG drawing", &[b"<svg"], &["svg", "svgz"]),
    format("a PDF document", &[b"%PDF"], &["pdf", "ai"]),
    format("a video", &[b"????ftyp", b"\x1a\x45\xdf\xa3", b"RIFF????AVI "], &["mp4", "mov"]),
    format("an OBJ mesh", &[], &["obj"]),
    format("a glTF mesh", &[b"glTF"], &["gltf", "glb"]),
    format("an FBX mesh", &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    format("an OBJ material library (MTL)", &[b"newmtl "], &["mtl"]),
    format("an STL mesh", &[b"solid"], &["stl"]),
    format("a PLY mesh", &[b"ply\n", b"ply\r"], &["ply"]),
    format("an OFF mesh", &[b"OFF\n", b"OFF\r"], &["off"]),
    format("a COLLADA (DAE) scene", &[b"<COLLADA"], &["dae", "zae"]),
    format("a Blender (blend) file", &[b"BLENDER"], &["blend", "blend1"]),
    format("a USD scene", &[b"#usda", b"PXR-USDC"], &["usd", "usda", "usdc", "usdz"]),
    format("a 3DS mesh", &[b"MM????\x02\0\x0a\0"], &["3ds"]),
    format("a 3ds Max scene", &[], &["max"]),
    format("a Maya scene", &[b"//Maya", b"FOR4", b"FOR8"], &["ma", "mb"]),
    format("a Cinema 4D scene", &[], &["c4d"]),
    format("an Alembic cache", &[b"Ogawa"], &["abc"]),
    format("a 3MF mesh", &[], &["3mf"]),
    format("an X3D or VRML scene", &[b"<X3D", b"#X3D", b"#VRML"], &["x3d", "x3db", "wrl"]),
    format("a DirectX (X) mesh", &[b"xof "], &["x"]),
    format("a LightWave mesh", &[b"FORM????LWO"], &["lwo", "lws"]),
    format("a Quake mesh", &[b"IDPO", b"IDP2", b"IDP3", b"MD5Version"], &["md2", "md3"]),
    format("a Metasequoia (MQO) mesh", &[b"Metasequoia"], &["mqo", "mqoz"]),
    format("a MikuMikuDance (PMX) mesh", &[b"PMX "], &["pmx", "pmd"]),
    format("a MagicaVoxel model", &[b"VOX "], &["vox"]),
    format("a Draco mesh", &[b"DRACO"], &["drc"]),
    format("a STEP or IFC model", &[b"ISO-10303"], &["step", "stp", "ifc"]),
    format("a DXF drawing", &[], &["dxf"]),
    format("an Effekseer model (efkmodel)", &[], &["efkmodel"]),
    format("an Effekseer effect", &[b"EFKE", b"SKFE"], &["efk", "efkefc", "efkproj"]),
    format("an archive", &[b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!"], &["zip"]),
    format("a web page", &[b"<!DOCTYPE html", b"<!doctype html", b"<html"], &["html"]),
];

/// What a file is, other than the formats of the extensions in `besides`, which it failed to be.
pub(super) fn identify(bytes: &[u8], path: &Path, besides: &[&str]) -> Option<&'static str> {
    let start = content_start(bytes);
    let begins_with = |signature: &&[u8]| {
        start.len() >= signature.len()
            && signature.iter().zip(start).all(|(wanted, found)| wanted == found || *wanted == b'?')
    };
    let others = || FORMATS.iter().filter(|format| !besides.contains(&format.extensions[0]));
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let by_extension = others().find(|format| format.extensions.contains(&extension.as_str()));
    let by_content = others().find(|format| format.signatures.iter().any(begins_with));
    // Several formats are archives inside, so there the extension knows better.
    let is_archive = by_content.is_some_and(|format| format.extensions == ["zip"]);
    let found = if is_archive { by_extension.or(by_content) } else { by_content.or(by_extension) };
    found.map(|format| format.name).or_else(|| is_binary_stl(bytes).then_some("an STL mesh"))
}

/// Skips a byte-order mark, white space, and the declarations and comments before XML's root.
fn content_start(bytes: &[u8]) -> &[u8] {
    let mut rest = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    while [&b"<?xml"[..], b"<!--", b"<!DOCTYPE svg"].iter().any(|tag| rest.starts_with(tag))
        && let Some(end) = rest.iter().position(|&byte| byte == b'>')
    {
        rest = rest[end + 1..].trim_ascii_start();
    }
    rest
}

/// It has no signature: 80 bytes of comment, a count, and 50 bytes for each triangle.
fn is_binary_stl(bytes: &[u8]) -> bool {
    let count = bytes.get(80..).and_then(<[u8]>::first_chunk).map(|&word| u32::from_le_bytes(word));
    count.is_some_and(|count| 84 + 50 * u64::from(count) == bytes.len() as u64)
}

pub(super) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs.")
}
