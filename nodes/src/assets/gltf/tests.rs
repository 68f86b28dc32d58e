use crate::assets::tests::*;
use crate::assets::{AssetError, Assets};
use crate::plan::Mesh;
use base64::Engine;
use bytemuck::{Pod, cast_slice};
use glam::{Vec3, vec3};
use optimesh::{indexcodec, vertexcodec};
use serde_json::{Value, json};
use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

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

fn glb(json: &str, binary: &[u8]) -> Vec<u8> {
    let sized = |length: usize| (length as u32).to_le_bytes();
    let json = format!("{json:0$}", json.len().next_multiple_of(4)).into_bytes();
    let chunks = [&sized(json.len())[..], b"JSON", &json, &sized(binary.len()), b"BIN\0", binary];
    let chunks = chunks.concat();
    [b"glTF", &sized(2)[..], &sized(12 + chunks.len()), &chunks].concat()
}

fn packed() -> Vec<u8> {
    glb(&GLTF.replace(r#""uri": "my%20data.bin","#, ""), &triangle_buffer())
}

/// With the buffer beside it.
fn beside(gltf: impl AsRef<[u8]>) -> Result<Arc<Mesh>, AssetError> {
    let mut assets = holding(&[("mesh", gltf.as_ref()), ("my data.bin", &triangle_buffer())]);
    assets.mesh("mesh".as_ref()).map(|file| file.mesh.clone())
}

#[test]
fn gltf_applies_node_transforms_in_all_three_packings() {
    let external = beside(GLTF).unwrap();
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
    assert_eq!(mesh(packed()).unwrap(), external);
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
        (r#""2.0""#, r#""1.0""#, "version 1.0"),
    ] {
        let message = beside(GLTF.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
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

const I8: u32 = 5120;
const U8: u32 = 5121;
const U16: u32 = 5123;
const F32: u32 = 5126;
/// A quarter turn about Z, which takes +X to +Y.
const TURN: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

/// A file that a test adds to. It begins as one node with the unit triangle.
struct Model {
    json: Value,
    binary: Vec<u8>,
}

impl Model {
    fn new() -> Self {
        let json = json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}], "meshes": [{"primitives": [{}]}],
            "accessors": [], "bufferViews": [], "buffers": [{}]});
        let mut model = Self { json, binary: Vec::new() };
        model.attribute("POSITION", F32, &UNIT_TRIANGLE);
        model
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len()});
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    fn accessor<T: Pod, const N: usize>(&mut self, component: u32, items: &[[T; N]]) -> usize {
        let view = self.view(cast_slice(items.as_flattened()));
        let shape = match N {
            1 => "SCALAR".into(),
            16 => "MAT4".into(),
            _ => format!("VEC{N}"),
        };
        let accessor = json!({"bufferView": view, "componentType": component,
            "count": items.len(), "type": shape});
        self.push("accessors", accessor)
    }

    fn attribute<T: Pod, const N: usize>(
        &mut self,
        name: &str,
        component: u32,
        items: &[[T; N]],
    ) -> &mut Value {
        let index = self.accessor(component, items);
        self.primitive()["attributes"][name] = json!(index);
        &mut self.json["accessors"][index]
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    fn bytes(&self) -> Vec<u8> {
        glb(&self.json.to_string(), &self.binary)
    }

    #[track_caller]
    fn mesh(&self) -> Arc<Mesh> {
        mesh(self.bytes()).unwrap()
    }
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let [origin, right, top] = UNIT_TRIANGLE;
    let far = [1.0, 1.0, 0.0];
    for (mode, corners) in [(5, [origin, right, top, far]), (6, [origin, right, far, top])] {
        let mut model = Model::new();
        model.attribute("POSITION", F32, &corners);
        model.primitive()["mode"] = json!(mode);
        assert_eq!(
            (area(&model.mesh()), &model.mesh().normals[..]),
            (1.0, &[[0.0, 0.0, 1.0]; 4][..])
        );
    }
}

/// One joint is 2 above where it was bound, and the other is turned.
fn skinned() -> Model {
    let mut model = Model::new();
    model.attribute("JOINTS_0", U8, &[[0_u8, 1, 0, 0]; 3]);
    let weights = [[255_u8, 0, 0, 0], [51, 204, 0, 0], [0, 255, 0, 0]];
    model.attribute("WEIGHTS_0", U8, &weights)["normalized"] = json!(true);
    let binds = [-Vec3::Y, Vec3::ZERO].map(|it| glam::Mat4::from_translation(it).to_cols_array());
    let binds = model.accessor(F32, &binds);
    model.json["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": binds}]);
    model.json["nodes"] = json!([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]},
        {"translation": [0, 3, 0]}, {"rotation": TURN}]);
    model
}

#[test]
fn a_skin_blends_its_joints_whether_or_not_they_are_in_the_scene() {
    let mut model = skinned();
    for nodes in [json!([0]), json!([0, 1, 2])] {
        model.json["scenes"][0]["nodes"] = nodes;
        assert_near(&model.mesh().positions, &[[0.0, 2.0, 0.0], [0.2, 1.2, 0.0], [-1.0, 0.0, 0.0]]);
    }
}

#[test]
fn colors_are_linear_in_every_type() {
    let mut model = Model::new();
    model.attribute("COLOR_0", U8, &[[255_u8, 51, 0, 102]; 3])["normalized"] = json!(true);
    assert_near(&model.mesh().colors, &[[1.0, 0.2, 0.0, 0.4]; 3]);
    model.attribute("COLOR_0", U16, &[[65535_u16, 13107, 0]; 3]);
    assert_near(&model.mesh().colors, &[[1.0, 0.2, 0.0, 1.0]; 3]);
    model.attribute("COLOR_0", F32, &[[4.0_f32, 0.5, -1.0]; 3]);
    assert_eq!(model.mesh().colors, [[4.0, 0.5, 0.0, 1.0]; 3]);
    model.attribute("COLOR_0", F32, &[[1.0_f32; 4]; 3]);
    assert!(model.mesh().colors.is_empty());
}

fn sparse() -> Model {
    let mut model = Model::new();
    let indices = model.view(&[1, 2]);
    let values = model.view(cast_slice(&[3.0_f32, 0.0, 0.0, 0.0, 0.0, 4.0]));
    model.json["accessors"][0] = json!({"componentType": F32, "count": 3, "type": "VEC3",
        "sparse": {"count": 2, "indices": {"bufferView": indices, "componentType": U8},
            "values": {"bufferView": values}}});
    model
}

#[test]
fn a_sparse_accessor_without_a_view_begins_as_zeros() {
    assert_eq!(sparse().mesh().positions, [[0.0; 3], [3.0, 0.0, 0.0], [0.0, 0.0, 4.0]]);
}

#[test]
fn a_texture_transform_scales_turns_and_moves_the_set_that_it_names() {
    let mut model = Model::new();
    model.attribute("TEXCOORD_0", F32, &[[9.0_f32; 2]; 3]);
    model.attribute("TEXCOORD_1", F32, &[[0.0_f32, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    assert_eq!(model.mesh().uvs, [[9.0; 2]; 3]);
    let transform =
        json!({"offset": [0, 1], "rotation": FRAC_PI_2, "scale": [0.5, 0.25], "texCoord": 1});
    model.json["materials"] = json!([{"pbrMetallicRoughness": {"baseColorTexture":
        {"index": 0, "extensions": {"KHR_texture_transform": transform}}}}]);
    model.primitive()["material"] = json!(0);
    assert_near(&model.mesh().uvs, &[[0.0, 1.0], [0.0, 0.5], [0.25, 1.0]]);
}

#[test]
fn morph_targets_take_the_weights_of_the_node_or_else_of_the_mesh() {
    let mut model = Model::new();
    let wider = model.accessor(F32, &[[0.0_f32; 3], [2.0, 0.0, 0.0], [0.0; 3]]);
    let nearer = model.accessor(F32, &[[0.0_f32, 0.0, 4.0]; 3]);
    model.primitive()["targets"] = json!([{"POSITION": wider}, {"POSITION": nearer}]);
    assert_eq!(model.mesh().positions[1], [1.0, 0.0, 0.0]);
    model.json["meshes"][0]["weights"] = json!([0.5, 0.25]);
    assert_eq!(model.mesh().positions[1], [2.0, 0.0, 1.0]);
    model.json["nodes"][0]["weights"] = json!([0, -1]);
    assert_eq!(model.mesh().positions[1], [1.0, 0.0, -4.0]);
}

fn instanced() -> Model {
    let mut model = Model::new();
    let attributes = json!({
        "TRANSLATION": model.accessor(F32, &[[0.0_f32; 3], [5.0, 0.0, 0.0]]),
        "ROTATION": model.accessor(F32, &[[0.0, 0.0, 0.0, 1.0], TURN]),
        "SCALE": model.accessor(F32, &[[1.0_f32; 3], [3.0, 1.0, 1.0]])});
    model.json["nodes"][0] = json!({"mesh": 0, "scale": [2, 2, 2],
        "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}});
    model
}

#[test]
fn instances_are_placed_within_their_node() {
    let second = [[10.0, 0.0, 0.0], [10.0, 6.0, 0.0], [8.0, 0.0, 0.0]];
    assert_near(&instanced().mesh().positions[3..], &second);
    let mut model = instanced();
    (1..4).for_each(|index| model.json["accessors"][index]["count"] = json!(2_000_001));
    assert_eq!(mesh(model.bytes()), Err(AssetError::TooManyTriangles));
}

/// The positions are mantissas under an exponent of −1, and the normals are octahedral.
fn compressed(extension: &str, index_mode: &str) -> Model {
    let mut model = Model::new();
    let positions = UNIT_TRIANGLE.map(|corner| corner.map(|it| 0xff00_0000 | (3 * it as u32)));
    let normals = [[127_i8, 0, 127, 0]; 3];
    let mut packed = [[0; 1024]; 3];
    let lengths = [
        vertexcodec::encode_vertex_buffer(&mut packed[0], cast_slice(&positions), 3, 12),
        vertexcodec::encode_vertex_buffer(&mut packed[1], cast_slice(&normals), 3, 4),
        match index_mode {
            "TRIANGLES" => indexcodec::encode_index_buffer(&mut packed[2], &[0, 2, 1]),
            _ => indexcodec::encode_index_sequence(&mut packed[2], &[0, 2, 1]),
        },
    ];
    let columns = [
        (F32, "VEC3", 12, "ATTRIBUTES", "EXPONENTIAL"),
        (I8, "VEC3", 4, "ATTRIBUTES", "OCTAHEDRAL"),
        (U16, "SCALAR", 2, index_mode, "NONE"),
    ];
    for (index, (component, shape, stride, mode, filter)) in columns.into_iter().enumerate() {
        let meshopt = json!({"buffer": 0, "byteOffset": model.binary.len(), "count": 3,
            "byteLength": lengths[index], "byteStride": stride, "mode": mode, "filter": filter});
        model.binary.extend(&packed[index][..lengths[index]]);
        let view = json!({"buffer": 1, "byteLength": 3 * stride, "byteStride": stride,
            "extensions": {extension: meshopt}});
        let view = model.push("bufferViews", view);
        let accessor = json!({"bufferView": view, "componentType": component, "count": 3,
            "type": shape, "normalized": component == I8});
        model.push("accessors", accessor);
    }
    model.push("buffers", json!({"uri": "fallback that is not shipped.bin"}));
    model.json["extensionsRequired"] = json!([extension, "KHR_mesh_quantization"]);
    *model.primitive() = json!({"attributes": {"POSITION": 1, "NORMAL": 2}, "indices": 3});
    model
}

#[test]
fn meshopt_is_unpacked_and_filtered() {
    for (extension, index_mode) in
        [("EXT_meshopt_compression", "TRIANGLES"), ("KHR_meshopt_compression", "INDICES")]
    {
        let mesh = compressed(extension, index_mode).mesh();
        assert_eq!(mesh.positions, [[0.0; 3], [0.0, 1.5, 0.0], [1.5, 0.0, 0.0]]);
        assert_eq!(mesh.normals, [[1.0, 0.0, 0.0]; 3]);
    }
}

#[test]
fn faults_in_what_is_never_used_stop_nothing() {
    let mut model = Model::new();
    for list in ["scenes", "nodes", "meshes", "accessors", "bufferViews"] {
        model.push(list, json!({"nodes": 1, "mesh": "x", "primitives": 2, "count": -1}));
    }
    model.push("buffers", json!({"uri": "lost.bin"}));
    model.json["animations"] = json!([{"channels": [{"sampler": 99}]}]);
    model.json["images"] = json!([{"uri": "lost.png"}]);
    model.json["cameras"] = json!("none");
    model.json["skins"] = json!([{}]);
    model.json["materials"] = json!([{"pbrMetallicRoughness": 3}]);
    model.json["extensionsUsed"] = json!(["VENDOR_unknown"]);
    model.json["extensionsRequired"] =
        json!(["KHR_texture_basisu", "KHR_materials_unlit", "KHR_lights_punctual"]);
    *model.primitive() = json!({"attributes": {"POSITION": 0, "TANGENT": 99, "JOINTS_0": 1},
        "material": 0, "targets": [{"POSITION": 99}]});
    assert_eq!(model.mesh().positions, UNIT_TRIANGLE);
}

#[test]
fn a_faulty_attribute_or_skin_is_left_out_with_a_warning() {
    let mut model = Model::new();
    model.attribute("NORMAL", F32, &[[1.0_f32, 0.0, 0.0]; 2]);
    model.attribute("TEXCOORD_0", F32, &[[f32::NAN, 1.0]; 3]);
    model.json["nodes"][0]["skin"] = json!(4);
    let file = mesh_file(model.bytes()).unwrap();
    let expected = [
        "its skin is left out: skin 4 does not exist",
        "its NORMAL is left out: it is too short",
        "a texture coordinate is not a number, and is taken as (0, 0)",
    ];
    assert_eq!(warnings(&file), expected);
    assert_eq!((file.mesh.normals[0], file.mesh.uvs[0]), ([0.0, 0.0, 1.0], [0.0; 2]));
}

#[test]
fn a_required_extension_that_is_not_read_is_refused_by_name() {
    for name in ["KHR_draco_mesh_compression", "KHR_gaussian_splatting", "VENDOR_unknown"] {
        let mut model = Model::new();
        model.json["extensionsRequired"] = json!(["KHR_mesh_quantization", name]);
        let message = mesh(model.bytes()).unwrap_err().to_string();
        assert!(message.contains(&format!("requires the extension {name},")), "{message}");
    }
}

#[test]
fn a_damaged_gltf_is_refused_or_sound() {
    let whole = packed();
    assert!((0..whole.len()).all(|end| mesh(&whole[..end]).is_err()));
    assert_damaged_meshes_are_refused_or_sound(&whole);
    for model in
        [skinned(), sparse(), instanced(), compressed("EXT_meshopt_compression", "TRIANGLES")]
    {
        assert_damaged_meshes_are_refused_or_sound(&model.bytes());
    }
}
