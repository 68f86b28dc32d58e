use crate::assets::AssetError;
use crate::assets::tests::*;
use glam::{Vec3, vec3};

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
    ] {
        let message = mesh(format!("v 0 0 0\r\nv 1 0 0\r\n{line}")).unwrap_err().to_string();
        assert!(message.starts_with("line 3: ") && message.contains(cause), "{message}");
    }
    assert_eq!(mesh("v 0 0 0"), Err(AssetError::NoTriangles));
    let face = format!("f{}\n", " 1".repeat(4002));
    assert_eq!(mesh(format!("v 0 0 0\n{}", face.repeat(501))), Err(AssetError::TooManyTriangles));
}

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

#[test]
fn a_faulty_normal_gives_a_warning_and_the_normal_of_the_face() {
    for (rest, start) in [
        ("vn NaN 0 0\nf 1//1 2//1 3//1", "line 4: NaN is not a number"),
        ("vn -1.#IND00 0 0\nf 1//1 2//1 3//1", "line 4: `-1.#IND00` is not a number"),
        ("vn 1 0\nf 1//1 2//1 3//1", "line 4: a number is missing"),
        ("vn 0 0 1\nf 1//1 2//2 3//1", "line 5: the face uses normal 2, but there are 1;"),
        ("f 1//0 2//-1 3//x", "line 4: the face uses normal 0, but 0 come before it (and 2 more)"),
    ] {
        let file = mesh_file(format!("{CORNERS}{rest}")).unwrap();
        assert!(matches!(&warnings(&file)[..], [it] if it.starts_with(start)), "{file:?}");
        assert_eq!(file.mesh.normals, [[0.0, 0.0, 1.0]; 3]);
    }
}

#[test]
fn a_faulty_texture_coordinate_gives_a_warning_and_keeps_its_place() {
    let file = mesh_file(format!("{CORNERS}vt nan nan\nvt 0.5 0.25\nf 1/1 2/2 3/3")).unwrap();
    assert_eq!(file.mesh.uvs, [[0.0, 0.0], [0.5, 0.75], [0.0, 0.0]]);
    assert!(
        matches!(&warnings(&file)[..], [it] if it.starts_with("line 4") && it.contains("1 more"))
    );
}

#[test]
fn vertex_colors_are_srgb_as_fractions_or_bytes() {
    for (white, gray) in [("1", "0.5"), ("255", "127.5")] {
        let text = format!("v 0 0 0 {white} {gray} 0\nv 1 0 0 1\nv 0 1 0\nf 1 2 3");
        assert_near(&mesh(text).unwrap().colors, &[[1.0, 0.21404, 0.0, 1.0], [1.0; 4], [1.0; 4]]);
    }
    assert!(mesh(format!("{CORNERS}f 1 2 3")).unwrap().colors.is_empty());
}

#[test]
fn a_damaged_obj_is_refused_or_sound() {
    assert_damaged_meshes_are_refused_or_sound(OBJ.as_bytes());
}
