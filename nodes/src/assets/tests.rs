use super::*;
use base64::Engine;
use glam::{Vec3, vec3};
use image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Rgb, RgbImage, Rgba};
use std::f32::consts::PI;
use std::io::{Cursor, ErrorKind};
use std::sync::atomic::{AtomicUsize, Ordering};

fn holding(files: &[(&str, &[u8])]) -> Assets {
    let files: HashMap<PathBuf, Vec<u8>> =
        files.iter().map(|&(name, bytes)| (name.into(), bytes.into())).collect();
    Assets::new(Box::new(move |path: &Path| {
        Ok(files.get(path).ok_or(ErrorKind::NotFound)?.clone())
    }))
}

fn mesh(bytes: impl AsRef<[u8]>) -> Result<Arc<Mesh>, AssetError> {
    holding(&[("mesh", bytes.as_ref()), ("my data.bin", &triangle_buffer())]).mesh("mesh".as_ref())
}

fn texture(bytes: &[u8]) -> Result<Arc<Texture>, AssetError> {
    holding(&[("image", bytes)]).texture("image".as_ref())
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles.iter().map(|corners| corners.map(|at| mesh.positions[at as usize].into()))
}

fn area(mesh: &Mesh) -> f32 {
    triangles(mesh).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

fn normals_agree_with_winding(mesh: &Mesh) -> bool {
    triangles(mesh).zip(&mesh.triangles).all(|([a, b, c], corners)| {
        let flat = (b - a).cross(c - a).normalize();
        corners.iter().all(|&at| flat.dot(mesh.normals[at as usize].into()) > 0.7)
    })
}

#[test]
fn built_in_meshes_are_closed_centered_and_a_meter_across() {
    for name in BUILT_IN_MESHES {
        let mesh = built_in_mesh(name).unwrap();
        let places = || mesh.positions.iter().map(|&position| Vec3::from(position));
        let (low, high) =
            (places().reduce(Vec3::min).unwrap(), places().reduce(Vec3::max).unwrap());
        assert!(((high - low).max_element() - 1.0).abs() < 0.12, "{name}: {low} {high}");
        assert!(low.midpoint(high).length() < 0.08, "{name}: {low} {high}");
        assert!(normals_agree_with_winding(&mesh), "{name}");

        let key = |place: Vec3| (place + 0.0).to_array().map(f32::to_bits);
        let mut edges = HashMap::<_, i32>::new();
        for (from, to) in triangles(&mesh).flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]) {
            *edges.entry((key(from), key(to))).or_default() += 1;
            *edges.entry((key(to), key(from))).or_default() -= 1;
        }
        assert_eq!(edges.values().all(|&count| count == 0), *name != "quad", "{name}");

        let volume: f32 = triangles(&mesh).map(|[a, b, c]| a.cross(b).dot(c) / 6.0).sum();
        let exact = match *name {
            "cube" => 1.0,
            "sphere" => PI / 6.0,
            "cone" => PI / 12.0,
            "cylinder" => PI / 4.0,
            "torus" => 2.0 * PI * PI * 0.375 * 0.125 * 0.125,
            "quad" => 0.0,
            _ => volume.abs(),
        };
        assert!((volume - exact).abs() <= 0.06 * exact, "{name}: {volume}");
    }
}

/// A unit square, and an L of area 3 whose first corner does not see all the others.
const OBJ: &str = "# Modèle\nmtllib missing.mtl\no Square\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n\
    vt 0 0\nvt 1 0.25\nvn 0 0 1\nusemtl Stone\ns 0\nf 1/1/1 2/2/1 3/2/1 4/1/1\n\
    o L\nv 2 1 5\nv 1 1 5\nv 1 2 5\nv 0 2 5\nv 0 0 5 0.5 0.5 0.5\nv 2 0 5\n\
    f -6 -5 -4 -3 -2 -1\nl 1 2\n";

#[test]
fn obj_takes_quads_concave_faces_and_several_objects() {
    let mesh = mesh(OBJ).unwrap();
    assert_eq!((mesh.triangles.len(), area(&mesh)), (6, 4.0));
    assert!(mesh.normals.iter().all(|&normal| normal == [0.0, 0.0, 1.0]));
    assert_eq!(mesh.uvs[..2], [[0.0, 1.0], [1.0, 0.75]]);
}

#[test]
fn obj_reads_the_same_however_it_is_saved() {
    for bytes in [
        format!("\u{feff}{}", OBJ.replace('\n', "\r\n")).into_bytes(),
        OBJ.replace('\n', " # why\r").into_bytes(),
        OBJ.replace(' ', "\t ").to_uppercase().into_bytes(),
        OBJ.replace(" -3", "\\\n-3").into_bytes(),
        OBJ.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(OBJ).0.into(),
    ] {
        assert_eq!(mesh(bytes), mesh(OBJ));
    }
}

#[test]
fn obj_smooths_missing_normals_within_a_group() {
    let roof = |smoothing| {
        mesh(format!("v 0 1 0\nv 0 1 1\nv 1 0 0\nv -1 0 0\ns {smoothing}\nf 1 2 3\nf 2 1 4"))
            .unwrap()
    };
    assert_eq!(roof("1").normals[0], [0.0, 1.0, 0.0]);
    assert!(Vec3::from(roof("off").normals[0]).abs_diff_eq(vec3(1.0, 1.0, 0.0).normalize(), 1e-6));
}

#[test]
fn obj_faults_name_their_line() {
    for (line, cause) in [
        ("v 0,5 0 0", "decimal comma"),
        ("v NaN 0 0", "not a number"),
        ("v 1e39 0 0", "not a number"),
        ("v 1 2", "cut short"),
        ("f 1 2", "3 corners"),
        ("f 1 2 0", "vertex 0"),
        ("f 1 2 4294967297", "vertex 4294967297"),
        ("f 1 2 -9223372036854775808", "but 2 come before"),
        ("f 1//1 2//1 1//1", "normal 1"),
    ] {
        let message = mesh(format!("v 0 0 0\r\nv 1 0 0\r\n{line}")).unwrap_err().to_string();
        assert!(message.starts_with("line 3: ") && message.contains(cause), "{message}");
    }
    assert_eq!(mesh("v 0 0 0"), Err(AssetError::NoTriangles));
    assert_eq!(mesh(b"Kaydara FBX Binary  \0"), Err(AssetError::NotAMesh));
    let face = format!("f{}\n", " 1".repeat(4002));
    assert_eq!(mesh(format!("v 0 0 0\n{}", face.repeat(501))), Err(AssetError::TooManyTriangles));
}

fn triangle_buffer() -> Vec<u8> {
    let positions = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0_f32].map(f32::to_le_bytes);
    [positions.as_flattened(), [0, 1, 2, 9_u16].map(u16::to_le_bytes).as_flattened()].concat()
}

/// One triangle, used by a mirrored parent and by its moved and turned child.
const GLTF: &str = r#"{"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
    "nodes": [{"mesh": 0, "scale": [-2, 2, 2], "children": [1]},
              {"mesh": 0, "translation": [0, 0, 3], "rotation": [0, 0, 1, 0]}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"},
                  {"bufferView": 1, "componentType": 5123, "count": 3, "type": "SCALAR"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}, {"buffer": 0, "byteOffset": 36, "byteLength": 8}],
    "buffers": [{"uri": "my%20data.bin", "byteLength": 44}]}"#;

fn glb() -> Vec<u8> {
    let json = GLTF.replace(r#""uri": "my%20data.bin","#, "");
    let header = ::gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    let glb =
        ::gltf::Glb { header, json: json.as_bytes().into(), bin: Some(triangle_buffer().into()) };
    glb.to_vec().unwrap()
}

#[test]
fn gltf_applies_node_transforms_in_all_three_packings() {
    let external = mesh(GLTF).unwrap();
    let expected = [
        [Vec3::ZERO, vec3(0.0, 2.0, 0.0), vec3(-2.0, 0.0, 0.0)],
        [vec3(0.0, 0.0, 6.0), vec3(0.0, -2.0, 6.0), vec3(2.0, 0.0, 6.0)],
    ];
    assert_eq!(triangles(&external).collect::<Vec<_>>(), expected);
    assert!(external.normals.iter().all(|&normal| normal == [0.0, 0.0, 1.0]));
    let digits = base64::engine::general_purpose::STANDARD.encode(triangle_buffer());
    let embedded =
        GLTF.replace("my%20data.bin", &format!("data:application/octet-stream;base64,{digits}"));
    assert_eq!(mesh(format!("\u{feff}{embedded}")).unwrap(), external);
    assert_eq!(mesh(glb()).unwrap(), external);
}

#[test]
fn gltf_faults_are_named() {
    for (from, to, cause) in [
        (r#""children": [1]"#, r#""children": [0]"#, "cycle"),
        (r#""POSITION": 0"#, r#""POSITION": 7"#, "accessor 7 does not exist"),
        (
            r#""byteOffset": 36, "byteLength": 8"#,
            r#""byteOffset": 38, "byteLength": 6"#,
            "vertex 9",
        ),
        (r#"3, "type": "VEC3""#, r#"18446744073709551615, "type": "VEC3""#, "past the end"),
        (r#"3, "type": "SCALAR""#, r#"6000003, "type": "SCALAR""#, "limit of 2000000"),
        ("[0, 0, 1, 0]", "[0, 0, 0, 0]", "not a number"),
        ("my%20data", "lost", "\"lost.bin\" cannot be read: there is no such file"),
        (r#""scene": 0"#, r#""extensionsRequired": ["KHR_draco_mesh_compression"]"#, "compressed"),
    ] {
        let message = mesh(GLTF.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_damaged_glb_is_refused_or_stays_finite() {
    let whole = glb();
    for at in 0..whole.len() {
        assert!(mesh(&whole[..at]).is_err());
        for byte in [0, b'9', 0x7f, 0xff] {
            let mut damaged = whole.clone();
            damaged[at] = byte;
            assert!(mesh(damaged).ok().is_none_or(|mesh| area(&mesh) >= 0.0));
        }
    }
}

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn images_of_every_depth_become_rgba() {
    let gray = encode(GrayImage::from_raw(1, 2, vec![10, 200]).unwrap(), ImageFormat::Png);
    assert_eq!(
        *texture(&gray).unwrap(),
        Texture::new(1, 2, vec![[10, 10, 10, 255], [200, 200, 200, 255]])
    );
    let deep = ImageBuffer::from_pixel(1, 1, Rgba([65535_u16, 257 * 7, 0, 257 * 128]));
    assert_eq!(texture(&encode(deep, ImageFormat::Png)).unwrap().pixels, [[255, 7, 0, 128]]);
    let paletted = include_bytes!("../../fixtures/paletted.png");
    assert_eq!(texture(paletted).unwrap().pixels, [[255, 0, 0, 255], [0, 0, 255, 64]]);
    let jpeg = encode(RgbImage::from_pixel(8, 8, Rgb([200, 100, 50])), ImageFormat::Jpeg);
    let pixel = texture(&jpeg).unwrap().pixels[0];
    assert!(pixel.iter().zip([200, 100, 50, 255]).all(|(a, b)| a.abs_diff(b) < 4), "{pixel:?}");
}

#[test]
fn bad_images_are_refused() {
    assert_eq!(texture(b"GIF89a"), Err(AssetError::NotAnImage));
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let wide = encode(GrayImage::new(16_385, 1), format);
        assert_eq!(texture(&wide), Err(AssetError::ImageTooLarge { width: 16_385, height: 1 }));
        let whole = encode(GrayImage::from_fn(16, 16, |x, y| [(x * y) as u8].into()), format);
        // A PNG's last 20 bytes are checksums and an end mark.
        assert!((0..whole.len() - 20).all(|end| texture(&whole[..end]).is_err()), "{format:?}");
    }
}

#[test]
fn files_are_read_once_until_forgotten() {
    static READS: AtomicUsize = AtomicUsize::new(0);
    let mut assets = Assets::new(Box::new(|path: &Path| {
        READS.fetch_add(1, Ordering::Relaxed);
        Ok(if path.ends_with("mesh.gltf") { GLTF.into() } else { triangle_buffer() })
    }));
    let path = Path::new("art/mesh.gltf");
    let first = assets.mesh(path).unwrap();
    assert!(Arc::ptr_eq(&first, &assets.mesh(path).unwrap()));
    assert!(assets.texture(path).is_err() && assets.texture(path).is_err());
    assert_eq!(READS.load(Ordering::Relaxed), 3);
    assert_eq!(assets.buffers(path), [Path::new("art/my data.bin")]);
    assets.forget("./art/my data.bin".as_ref());
    assert!(!Arc::ptr_eq(&first, &assets.mesh(path).unwrap()));
}

#[test]
fn paths_are_relative_to_their_file() {
    let resolved = |from: &str, written| resolve(from.as_ref(), written);
    assert_eq!(resolved("fx/fire.ron", r"..\art\.\smoke.png"), Path::new("art/smoke.png"));
    assert_eq!(resolved("fire.ron", "../../smoke.png"), Path::new("../../smoke.png"));
    let escaped = holding(&[]).texture(&resolved("fire.ron", "art\trail.png"));
    assert_eq!(escaped, Err(AssetError::EscapeInPath('\t')));
}
