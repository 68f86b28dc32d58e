//! Decodes the faces of a Wavefront OBJ file. Materials, lines and curves are passed over.

use super::AssetError;
use super::builder::{Corner, FARTHEST, MeshBuilder, area_normal};
use crate::limits;
use crate::plan::Mesh;
use glam::{DVec2, DVec3};
use std::collections::HashMap;
use std::ops::Range;

pub(super) fn decode(text: &str) -> Result<Mesh, AssetError> {
    let mut obj = Obj::default();
    let mut statement = String::new();
    // The empty line ends a last statement that asks to be continued.
    let lines = text.lines().flat_map(|line| line.split('\r')).chain([""]);
    for (index, line) in lines.enumerate() {
        let line = line.split('#').next().unwrap_or_default().trim_matches(is_space);
        statement.push_str(line.trim_end_matches('\\'));
        statement.push(' ');
        if line.ends_with('\\') && !is_name(&statement) {
            continue;
        }
        obj.read(&statement).map_err(|reason| AssetError::Obj { line: index + 1, reason })?;
        if obj.corners.len() - 2 * obj.faces.len() > limits::TRIANGLES {
            return Err(AssetError::TooManyTriangles);
        }
        statement.clear();
    }
    obj.build()
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Whether a statement ends in a name or a path, whose last backslash continues nothing.
fn is_name(statement: &str) -> bool {
    !statement.starts_with(['v', 'V', 'f', 'F'])
}

struct Reference {
    position: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

struct Face {
    corners: Range<usize>,
    /// Faces of one group share the normals that the file leaves out. 0 is flat.
    smoothing: u32,
}

#[derive(Default)]
struct Obj {
    positions: Vec<DVec3>,
    normals: Vec<DVec3>,
    uvs: Vec<DVec2>,
    corners: Vec<Reference>,
    faces: Vec<Face>,
    smoothing: u32,
}

impl Obj {
    fn read(&mut self, statement: &str) -> Result<(), String> {
        let mut words = statement.split(is_space).filter(|word| !word.is_empty());
        match &words.next().unwrap_or_default().to_ascii_lowercase()[..] {
            "v" => self.positions.push(numbers(words, 3)?),
            "vn" => self.normals.push(numbers(words, 3)?),
            "vt" => {
                let uv = numbers(words, 1)?;
                self.uvs.push(DVec2::new(uv.x, 1.0 - uv.y));
            }
            "s" => {
                let group = words.next().unwrap_or_default();
                self.smoothing = group.parse().unwrap_or(group.eq_ignore_ascii_case("on").into());
            }
            "f" => {
                let start = self.corners.len();
                for word in words.take(limits::KEYS + 1) {
                    self.corners.push(self.reference(word)?);
                }
                let corners = start..self.corners.len();
                if !(3..=limits::KEYS).contains(&corners.len()) {
                    return Err(format!(
                        "a face has from 3 corners to the limit of {}",
                        limits::KEYS
                    ));
                }
                self.faces.push(Face { corners, smoothing: self.smoothing });
            }
            _ => {}
        }
        Ok(())
    }

    fn reference(&self, word: &str) -> Result<Reference, String> {
        let mut parts = word.split('/');
        let position = index(parts.next().unwrap_or_default(), self.positions.len(), "vertex")?;
        let mut optional = |count, what| {
            let part = parts.next().filter(|part| !part.is_empty());
            part.map(|part| index(part, count, what)).transpose()
        };
        let uv = optional(self.uvs.len(), "texture coordinate")?;
        Ok(Reference { position, uv, normal: optional(self.normals.len(), "normal")? })
    }

    fn build(&self) -> Result<Mesh, AssetError> {
        let position = |corner: &Reference| self.positions[corner.position as usize];
        let mut smooth = HashMap::<_, DVec3>::new();
        for face in self.faces.iter().filter(|face| face.smoothing != 0) {
            let corners = &self.corners[face.corners.clone()];
            let normal = area_normal(corners.iter().map(position));
            for corner in corners.iter().filter(|corner| corner.normal.is_none()) {
                *smooth.entry((corner.position, face.smoothing)).or_default() += normal;
            }
        }
        let mut builder = MeshBuilder::default();
        let mut polygon = Vec::new();
        for face in &self.faces {
            polygon.clear();
            polygon.extend(self.corners[face.corners.clone()].iter().map(|corner| Corner {
                position: position(corner),
                normal: match corner.normal {
                    Some(normal) => self.normals[normal as usize],
                    None => {
                        smooth.get(&(corner.position, face.smoothing)).copied().unwrap_or_default()
                    }
                },
                uv: corner.uv.map_or(DVec2::ZERO, |uv| self.uvs[uv as usize]),
            }));
            builder.polygon(&polygon);
        }
        builder.finish()
    }
}

/// The first three numbers, of which `required` must be there. A weight or a color may follow.
fn numbers<'a>(mut words: impl Iterator<Item = &'a str>, required: usize) -> Result<DVec3, String> {
    let mut numbers = DVec3::ZERO;
    for axis in 0..3 {
        let Some(word) = words.next() else {
            if axis < required {
                return Err("a number is missing; is the file cut short?".into());
            }
            break;
        };
        numbers[axis] = match word.parse::<f64>() {
            Ok(number) if number.abs() <= FARTHEST => number,
            Ok(_) => return Err(format!("{word:.40} is not a number within ±{FARTHEST:e}")),
            Err(_) if word.trim_end_matches(',').contains(',') => {
                return Err(format!("{word:.40} has a decimal comma: write 0.5, not 0,5"));
            }
            Err(_) => return Err(format!("`{word:.40}` is not a number")),
        };
    }
    Ok(numbers)
}

/// Indices count from 1, or back from the latest when negative.
fn index(word: &str, count: usize, what: &str) -> Result<u32, String> {
    let written: i64 =
        word.parse().map_err(|_| format!("`{word:.40}` is not the number of a {what}"))?;
    let index = if written < 0 { count as i64 + written } else { written - 1 };
    let found = u32::try_from(index).ok().filter(|&index| (index as usize) < count);
    found.ok_or_else(|| format!("the face uses {what} {written}, but {count} come before it"))
}
