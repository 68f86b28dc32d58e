//! What all formats share, and helpers for the tests of each.

use super::*;
use crate::plan::Mesh;
use crate::{Compilation, Compiler, Severity};
use glam::{Vec3, vec3};
use std::f32::consts::PI;
use std::io::ErrorKind;
use std::time::{Duration, Instant};

pub(super) fn holding(files: &[(&str, &[u8])]) -> Assets {
    let files: HashMap<PathBuf, Vec<u8>> =
        files.iter().map(|&(name, bytes)| (name.into(), bytes.into())).collect();
    Assets::new(Box::new(move |path: &Path| {
        Ok(files.get(path).ok_or(ErrorKind::NotFound)?.clone())
    }))
}

pub(super) fn mesh_file(bytes: impl AsRef<[u8]>) -> Result<Arc<MeshFile>, AssetError> {
    holding(&[("mesh", bytes.as_ref())]).mesh("mesh".as_ref())
}

/// A mesh that gives no warning.
#[track_caller]
pub(super) fn mesh(bytes: impl AsRef<[u8]>) -> Result<Arc<Mesh>, AssetError> {
    let file = mesh_file(bytes)?;
    assert_eq!(file.warnings, []);
    Ok(file.mesh.clone())
}

pub(super) fn warnings(file: &MeshFile) -> Vec<String> {
    file.warnings.iter().map(MeshWarning::to_string).collect()
}

pub(super) fn texture(bytes: &[u8]) -> Result<Arc<Texture>, AssetError> {
    holding(&[("image", bytes)]).texture("image".as_ref())
}

#[track_caller]
pub(super) fn assert_near<const N: usize>(found: &[[f32; N]], expected: &[[f32; N]]) {
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    let is_near = found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() < 1e-4);
    assert!(is_near, "{found:?} is not {expected:?}");
}

/// Gives `check` copies of a file that are cut short or have bytes changed, the same on every run.
pub(super) fn damage(whole: &[u8], check: impl Fn(&[u8])) {
    let mut state = 12_u64;
    let mut below = |count: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % count
    };
    for round in 0..200 {
        let mut bytes = whole.to_vec();
        if round % 4 == 0 {
            bytes.truncate(below(whole.len()));
        } else {
            for _ in 0..=below(3) {
                let at = below(whole.len());
                bytes[at] = [0, 0xff, b'9', b'-', bytes[at] ^ 1 << below(8)][below(5)];
            }
        }
        let start = Instant::now();
        check(&bytes);
        assert!(start.elapsed() < Duration::from_secs(60), "round {round} all but hangs");
    }
}

pub(super) fn assert_damaged_meshes_are_refused_or_sound(whole: &[u8]) {
    assert!(mesh_file(whole).is_ok());
    damage(whole, |bytes| match mesh_file(bytes) {
        Err(error) => assert_ne!(error, AssetError::DecoderPanicked, "{bytes:?}"),
        Ok(file) => {
            let Mesh { positions, normals, uvs, colors, .. } = &*file.mesh;
            let numbers = [positions.as_flattened(), uvs.as_flattened(), colors.as_flattened()];
            assert!(numbers.concat().iter().all(|number| number.is_finite()), "{bytes:?}");
            assert!(normals.iter().all(|&it| Vec3::from(it).is_normalized()), "{bytes:?}");
            assert!(area(&file.mesh).is_finite(), "{bytes:?}");
        }
    });
}

pub(super) fn triangles(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles.iter().map(|corners| corners.map(|at| mesh.positions[at as usize].into()))
}

pub(super) fn area(mesh: &Mesh) -> f32 {
    triangles(mesh).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

pub(super) fn normals_agree_with_winding(mesh: &Mesh) -> bool {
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
            "sphere" | "ball" | "honeycomb" => PI / 6.0,
            "cone" => PI / 12.0,
            "cylinder" => PI / 4.0,
            "torus" => 2.0 * PI * PI * 0.375 * 0.125 * 0.125,
            "quad" => 0.0,
            _ => volume.abs(),
        };
        assert!((volume - exact).abs() <= 0.06 * exact, "{name}: {volume}");
    }
}

#[test]
fn paths_are_relative_to_their_file() {
    let resolved = |from: &str, written| resolve(from.as_ref(), written);
    assert_eq!(resolved("fx/fire.ron", r"..\art\.\smoke.png"), Path::new("art/smoke.png"));
    assert_eq!(resolved("fire.ron", "../../smoke.png"), Path::new("../../smoke.png"));
    let escaped = holding(&[]).texture(&resolved("fire.ron", "art\trail.png"));
    assert_eq!(escaped, Err(AssetError::EscapeInPath('\t')));
}

/// Compiles an emitter, and a node `drawn` that names a file on disk.
fn compile(folder: &Path, kind: &str, port: &str, file: &str) -> Compilation {
    let text = format!(
        r#"(version: 1, nodes: [(id: "jet", kind: "rate_emitter"),
        (id: "drawn", kind: "{kind}", values: {{"{port}": "{file}"}}, wires: {{"particles": "jet"}})])"#
    );
    let graph = Graph::from_bytes(text.as_bytes()).unwrap();
    Compiler::default().compile(&graph, &folder.join("effect.ron"))
}

fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/assets")
}

fn mesh_case(name: &str) -> Arc<Mesh> {
    let compilation = compile(&cases(), "mesh_renderer", "mesh", name);
    assert_eq!(compilation.diagnostics, []);
    compilation.into_plan().unwrap().meshes[0].clone()
}

pub(super) const UNIT_TRIANGLE: [[f32; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn a_skinned_mesh_is_placed_by_its_joints_and_not_by_its_node() {
    assert_near(&mesh_case("skinned.gltf").positions, &UNIT_TRIANGLE);
}

#[test]
fn quantized_coordinates_are_restored_by_the_texture_transform() {
    assert_near(&mesh_case("quantized_uv.gltf").uvs, &[[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]]);
}

#[test]
fn vertex_colors_reach_the_plan() {
    let (red, clear) = ([1.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 0.0]);
    assert_eq!(mesh_case("vertex_color.gltf").colors, [red, clear, clear]);
}

#[test]
fn a_sparse_accessor_moves_one_vertex() {
    assert_eq!(mesh_case("sparse.gltf").positions, [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
}

#[test]
fn an_animation_stops_no_mesh() {
    let mesh = mesh_case("animation_pointer.gltf");
    assert_eq!((&mesh.positions[..], &mesh.triangles[..]), (&UNIT_TRIANGLE[..], &[[0, 1, 2]][..]));
}

#[test]
fn each_instance_is_a_triangle() {
    let at = |x| UNIT_TRIANGLE.map(|corner| Vec3::from(corner) + vec3(x, 0.0, 0.0));
    assert_eq!(
        triangles(&mesh_case("instanced.gltf")).collect::<Vec<_>>(),
        [2.0, 4.0, 6.0].map(at)
    );
}

#[test]
fn a_warning_of_a_mesh_names_its_node_and_port() {
    for kind in ["mesh_renderer", "mesh_collider"] {
        let compilation = compile(&cases(), kind, "mesh", "missing_vt.obj");
        let of_mesh =
            compilation.diagnostics.iter().filter(|it| it.port.as_deref() == Some("mesh"));
        let [warning] = of_mesh.collect::<Vec<_>>()[..] else {
            panic!("{kind} does not warn once")
        };
        assert_eq!((warning.severity, warning.node.as_deref()), (Severity::Warning, Some("drawn")));
        assert_eq!(
            warning.problem.to_string(),
            "in \"missing_vt.obj\", line 5: the face uses texture coordinate 1, but there are 0 \
             (and 2 more); such texture coordinates are (0, 0)"
        );
        let mesh = compilation.into_plan().unwrap().meshes[0].clone();
        assert_eq!((&mesh.positions[..], mesh.triangles.len()), (&UNIT_TRIANGLE[..], 1));
    }
}

#[test]
fn a_png_of_linear_light_becomes_srgb() {
    let plan = compile(&cases(), "sprite_renderer", "texture", "linear_gamma.png").into_plan();
    let pixels = &plan.unwrap().textures[0].pixels;
    assert!(
        !pixels.is_empty() && pixels.iter().all(|&it| it == [188, 188, 188, 255]),
        "{pixels:?}"
    );
}

#[test]
fn a_flipbook_in_one_long_row_loads() {
    let plan =
        compile(&cases(), "sprite_renderer", "texture", "strip8192.png").into_plan().unwrap();
    assert_eq!((plan.textures[0].width, plan.required_version()), (8192, 2));
}

#[test]
fn a_mesh_format_that_is_not_read_is_named() {
    let binary_stl = [&[b' '; 80][..], &1_u32.to_le_bytes(), &[0; 50]].concat();
    for (name, bytes, format) in [
        ("a", &b"solid cube\nfacet normal 0 0 1\nendsolid"[..], "an STL mesh"),
        ("a", &binary_stl, "an STL mesh"),
        ("a.obj", b"ply\nformat ascii 1.0\nend_header\n", "a PLY mesh"),
        ("a", b"<?xml version=\"1.0\"?>\n<!-- a -->\n<COLLADA>", "a COLLADA (DAE) scene"),
        ("a", b"BLENDER-v402\0", "a Blender (blend) file"),
        ("A.BLEND", b"\x28\xb5\x2f\xfd\0", "a Blender (blend) file"),
        ("a.usdz", b"PK\x03\x04\0", "a USD scene"),
        ("a.efkmodel", b"\x05\0\0\0", "an Effekseer model (efkmodel)"),
        ("a.obj", b"newmtl Stone\nKd 1 1 1\n", "an OBJ material library (MTL)"),
        ("a.glb", b"<!DOCTYPE html>\n<html>", "a web page"),
        ("a", b"\x89PNG\r\n\x1a\n\0", "a PNG image"),
        ("a", b"{\"frames\": []}", "JSON without glTF's `asset`"),
    ] {
        let message = holding(&[(name, bytes)]).mesh(name.as_ref()).unwrap_err().to_string();
        let start = format!("this is {format}, which is not read as a mesh; a mesh is an OBJ");
        assert!(message.starts_with(&start), "{message}");
    }
    assert_eq!(mesh("Dear reader,"), Err(AssetError::NotAMesh(None)));
}

#[test]
fn an_image_format_that_is_not_read_is_named() {
    for (name, bytes, format) in [
        ("a.png", &b"GIF89a"[..], "a GIF image"),
        ("a", b"8BPS\0\x01", "a Photoshop (PSD) image"),
        ("a", b"\xabKTX 20\xbb\r\n\x1a\n", "a KTX2 image"),
        ("a.jpg", b"\0\0\0\x1cftypavif", "an AVIF image"),
        ("a", b"<?xml version=\"1.0\"?><svg>", "an SVG drawing"),
        ("a.kra", b"PK\x03\x04", "a Krita image"),
        ("a.obj", b"v 0 0 0", "an OBJ mesh"),
    ] {
        let message = holding(&[(name, bytes)]).texture(name.as_ref()).unwrap_err().to_string();
        let start = format!("this is {format}, which is not read as a texture; a texture is a PNG");
        assert!(message.starts_with(&start), "{message}");
    }
}

#[test]
fn what_stands_in_for_a_file_is_named() {
    let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n";
    for (bytes, error) in [(&pointer[..], AssetError::LfsPointer), (b"", AssetError::Empty)] {
        assert_eq!(mesh(bytes), Err(error.clone()));
        assert_eq!(texture(bytes), Err(error));
    }
}

#[cfg(not(feature = "fbx"))]
#[test]
fn fbx_names_its_feature() {
    let message = mesh(b"Kaydara FBX Binary  \0").unwrap_err().to_string();
    assert!(message.contains("FBX") && message.contains("feature `fbx`"), "{message}");
}

#[cfg(unix)]
#[test]
fn the_parent_of_a_linked_folder_is_the_parent_of_its_target() {
    let root = tempfile::tempdir().unwrap();
    let at = |path: &str| root.path().join(path);
    std::fs::create_dir_all(at("library/effects")).unwrap();
    std::fs::create_dir(at("game")).unwrap();
    std::os::unix::fs::symlink("../library/effects", at("game/effects")).unwrap();
    let write = |path, width| {
        std::fs::write(at(path), format!("v 0 0 0\nv {width} 0 0\nv 0 1 0\nf 1 2 3")).unwrap();
    };
    let width = |folder, written| {
        let plan = compile(&at(folder), "mesh_renderer", "mesh", written).into_plan();
        plan.unwrap().meshes[0].positions[1][0]
    };
    // The file beside the link serves only while the system's answer does not exist.
    write("game/shard.obj", 1);
    assert_eq!(width("game/effects", "../shard.obj"), 1.0);
    write("library/shard.obj", 2);
    assert_eq!(width("game/effects", "../shard.obj"), 2.0);
    assert_eq!(width("game", "effects/../shard.obj"), 2.0);
    assert_eq!(width("game/effects", "../../game/shard.obj"), 1.0);
}
