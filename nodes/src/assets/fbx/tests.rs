use crate::assets::AssetError;
use crate::assets::tests::*;

/// A text FBX with the unit triangle as geometry 1 of model 2, whose parent is model 3.
#[derive(Default)]
struct Scene {
    settings: &'static str,
    layers: &'static str,
    model: &'static str,
    parent: &'static str,
    objects: &'static str,
    connections: &'static str,
}

const METERS: &str = r#"P: "UnitScaleFactor", "double", "Number", "", 100"#;

impl Scene {
    fn in_meters() -> Self {
        Self { settings: METERS, ..Self::default() }
    }

    fn text(&self) -> String {
        let Self { settings, layers, model, parent, objects, connections } = self;
        format!(
            r#"; FBX 7.4.0 project file
            FBXHeaderExtension: {{ FBXVersion: 7400 }}
            GlobalSettings: {{ Properties70: {{ {settings} }} }}
            Objects: {{
                Geometry: 1, "Geometry::", "Mesh" {{
                    Vertices: *9 {{ a: 0,0,0,1,0,0,0,1,0 }}
                    PolygonVertexIndex: *3 {{ a: 0,1,-3 }}
                    {layers}
                }}
                Model: 2, "Model::Shard", "Mesh" {{ Properties70: {{ {model} }} }}
                Model: 3, "Model::Parent", "Null" {{ Properties70: {{ {parent} }} }}
                {objects}
            }}
            Connections: {{
                C: "OO",1,2
                C: "OO",2,3
                C: "OO",3,0
                {connections}
            }}
            "#
        )
    }

    #[track_caller]
    fn positions(&self) -> Vec<[f32; 3]> {
        let mesh = mesh(self.text()).unwrap();
        assert!(normals_agree_with_winding(&mesh));
        mesh.positions.clone()
    }
}

#[test]
fn units_become_meters() {
    for (settings, meters) in [
        (METERS, 1.0),
        (r#"P: "UnitScaleFactor", "double", "Number", "", 1"#, 0.01),
        (r#"P: "UnitScaleFactor", "double", "Number", "", 2.54"#, 0.0254),
    ] {
        let expected = UNIT_TRIANGLE.map(|corner| corner.map(|it| it * meters));
        assert_near(&Scene { settings, ..Scene::default() }.positions(), &expected);
    }
}

#[test]
fn z_up_becomes_y_up() {
    let settings = r#"P: "UnitScaleFactor", "double", "Number", "", 100
        P: "UpAxis", "int", "Integer", "", 2
        P: "UpAxisSign", "int", "Integer", "", 1
        P: "FrontAxis", "int", "Integer", "", 1
        P: "FrontAxisSign", "int", "Integer", "", -1
        P: "CoordAxis", "int", "Integer", "", 0
        P: "CoordAxisSign", "int", "Integer", "", 1"#;
    let model = r#"P: "Lcl Translation", "Lcl Translation", "", "A", 0, 0, 5"#;
    let positions = Scene { settings, model, ..Scene::default() }.positions();
    assert_near(&positions, &[[0.0, 5.0, 0.0], [1.0, 5.0, 0.0], [0.0, 5.0, -1.0]]);
}

#[test]
fn geometry_is_moved_by_its_own_transform_then_its_node_then_the_parent() {
    let model = r#"P: "GeometricTranslation", "Vector3D", "Vector", "", 1, 0, 0
        P: "Lcl Scaling", "Lcl Scaling", "", "A", 2, 3, 1"#;
    let parent = r#"P: "Lcl Rotation", "Lcl Rotation", "", "A", 0, 0, 90
        P: "Lcl Translation", "Lcl Translation", "", "A", 0, 0, 7"#;
    let positions = Scene { model, parent, ..Scene::in_meters() }.positions();
    assert_near(&positions, &[[0.0, 2.0, 7.0], [0.0, 4.0, 7.0], [-3.0, 2.0, 7.0]]);
}

#[test]
fn a_mirrored_node_keeps_its_outside_out() {
    let model = r#"P: "Lcl Scaling", "Lcl Scaling", "", "A", -1, 1, 1"#;
    let positions = Scene { model, ..Scene::in_meters() }.positions();
    assert_near(&positions, &[[0.0; 3], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]]);
}

#[test]
fn each_shown_node_of_a_geometry_is_a_copy() {
    let objects = r#"Model: 4, "Model::Copy", "Mesh" { Properties70: {
        P: "Lcl Translation", "Lcl Translation", "", "A", 9, 0, 0 } }"#;
    let scene =
        Scene { objects, connections: "C: \"OO\",1,4\nC: \"OO\",4,0", ..Scene::in_meters() };
    assert_eq!(scene.positions().len(), 6);
    let parent = r#"P: "Visibility", "Visibility", "", "A", 0"#;
    let shown = Scene { parent, ..scene }.positions();
    assert_near(&shown, &[[9.0, 0.0, 0.0], [10.0, 0.0, 0.0], [9.0, 1.0, 0.0]]);
    assert_near(&Scene { parent, ..Scene::in_meters() }.positions(), &UNIT_TRIANGLE);
}

const LAYERS: &str = r#"
    LayerElementNormal: 0 {
        MappingInformationType: "ByPolygonVertex"
        ReferenceInformationType: "Direct"
        Normals: *9 { a: 0,0.6,0.8,0,0,1,0,0,2 }
    }
    LayerElementUV: 0 {
        MappingInformationType: "ByPolygonVertex"
        ReferenceInformationType: "IndexToDirect"
        UV: *4 { a: 0,0,1,0.25 }
        UVIndex: *3 { a: 1,0,1 }
    }
    LayerElementColor: 0 {
        MappingInformationType: "ByVertice"
        ReferenceInformationType: "Direct"
        Colors: *12 { a: 1,0,0,1,0.5,0.5,0.5,0.5,0,0,1,0 }
    }"#;

#[test]
fn normals_coordinates_and_srgb_colors_are_read() {
    let mesh = mesh(Scene { layers: LAYERS, ..Scene::in_meters() }.text()).unwrap();
    assert_near(&mesh.normals, &[[0.0, 0.6, 0.8], [0.0, 0.0, 1.0], [0.0, 0.0, 1.0]]);
    assert_eq!(mesh.uvs, [[1.0, 0.75], [0.0, 1.0], [1.0, 0.75]]);
    let gray = [0.21404, 0.21404, 0.21404, 0.5];
    assert_near(&mesh.colors, &[[1.0, 0.0, 0.0, 1.0], gray, [0.0, 0.0, 1.0, 0.0]]);
}

/// A bone that is 2 above where it was bound holds the last vertex, and a shape at half its weight
/// moves the second.
fn deformed() -> Scene {
    let objects = r#"
        Model: 4, "Model::Bone", "LimbNode" { Properties70: {
            P: "Lcl Translation", "Lcl Translation", "", "A", 0, 2, 0 } }
        Deformer: 5, "Deformer::", "Skin" { }
        Deformer: 6, "SubDeformer::", "Cluster" {
            Indexes: *1 { a: 2 }
            Weights: *1 { a: 1 }
            Transform: *16 { a: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1 }
            TransformLink: *16 { a: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1 }
        }
        Deformer: 7, "Deformer::", "BlendShape" { }
        Deformer: 8, "SubDeformer::", "BlendShapeChannel" {
            DeformPercent: 50
            FullWeights: *1 { a: 100 }
            Properties70: { P: "DeformPercent", "Number", "", "A", 50 }
        }
        Geometry: 9, "Geometry::", "Shape" {
            Indexes: *1 { a: 1 }
            Vertices: *3 { a: 8,0,0 }
        }"#;
    let connections = r#"C: "OO",4,0 C: "OO",5,1 C: "OO",6,5 C: "OO",4,6
        C: "OO",7,1 C: "OO",8,7 C: "OO",9,8"#;
    Scene { objects, connections, layers: LAYERS, ..Scene::in_meters() }
}

#[test]
fn skins_and_blend_shapes_take_their_default_pose() {
    assert_near(&deformed().positions(), &[[0.0; 3], [5.0, 0.0, 0.0], [0.0, 3.0, 0.0]]);
}

/// A record of a binary FBX: its name, its encoded properties, and the records within it.
struct Record(&'static str, Vec<Vec<u8>>, Vec<Record>);

impl Record {
    fn write(&self, bytes: &mut Vec<u8>) {
        let Self(name, properties, children) = self;
        let start = bytes.len();
        let header = [0, properties.len() as u32, properties.concat().len() as u32];
        bytes.extend(header.map(u32::to_le_bytes).as_flattened());
        bytes.extend([&[name.len() as u8], name.as_bytes(), &properties.concat()].concat());
        children.iter().for_each(|child| child.write(bytes));
        bytes.extend(if children.is_empty() { &[][..] } else { &[0; 13] });
        let end = (bytes.len() as u32).to_le_bytes();
        bytes[start..start + 4].copy_from_slice(&end);
    }
}

/// An L of 3 m², in centimeters, whose first corner does not see all the others.
fn binary() -> Vec<u8> {
    let id = |id: i64| [&b"L"[..], &id.to_le_bytes()].concat();
    let text = |it: &str| [&b"S"[..], &(it.len() as u32).to_le_bytes(), it.as_bytes()].concat();
    let array = |name, letter: u8, count: u32, data: &[u8]| {
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(data, 6);
        let header = [count, 1, packed.len() as u32].map(u32::to_le_bytes);
        Record(name, vec![[&[letter], header.as_flattened(), &packed].concat()], vec![])
    };
    let outline = [[2, 1], [1, 1], [1, 2], [0, 2], [0, 0], [2, 0]];
    let outline = outline.map(|[x, y]| [x, y, 0].map(|it| f64::from(100 * it)));
    let arrays = vec![
        array("Vertices", b'd', 18, bytemuck::cast_slice(&outline)),
        array("PolygonVertexIndex", b'i', 6, bytemuck::cast_slice(&[0, 1, 2, 3, 4, !5_i32])),
    ];
    let objects = vec![
        Record("Geometry", vec![id(1), text("\0\x01Geometry"), text("Mesh")], arrays),
        Record("Model", vec![id(2), text("L\0\x01Model"), text("Mesh")], vec![]),
    ];
    let connect = |from, to| Record("C", vec![text("OO"), id(from), id(to)], vec![]);
    let mut bytes = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &7400_u32.to_le_bytes()].concat();
    Record("Objects", vec![], objects).write(&mut bytes);
    Record("Connections", vec![], vec![connect(1, 2), connect(2, 0)]).write(&mut bytes);
    bytes.extend([0; 13]);
    bytes
}

#[test]
fn a_binary_file_with_a_concave_face_is_read() {
    let mesh = mesh(binary()).unwrap();
    assert_eq!((mesh.triangles.len(), area(&mesh)), (4, 3.0));
    assert_near(&mesh.normals, &[[0.0, 0.0, 1.0]; 6]);
}

#[test]
fn faults_are_named() {
    assert_eq!(mesh(&binary()[..100]), Err(AssetError::Fbx("it is damaged or cut short".into())));
    let text = Scene::in_meters().text();
    assert_eq!(mesh(text.replace("C: \"OO\",1,2", "")), Err(AssetError::NoTriangles));
    let message = mesh(text.replace("a: 0,0,0,1", "a: 0,0,0,1e30")).unwrap_err().to_string();
    assert!(message.contains("not a number within"), "{message}");
}

#[test]
fn a_damaged_fbx_is_refused_or_sound() {
    assert_damaged_meshes_are_refused_or_sound(&binary());
    assert_damaged_meshes_are_refused_or_sound(deformed().text().as_bytes());
}
