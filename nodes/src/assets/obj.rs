//! Decodes the faces of a Wavefront OBJ file. Materials, lines and curves are passed over.

#[cfg(test)]
mod tests;

use super::builder::{Corner, FARTHEST, MeshBuilder, area_normal, color_from_srgb};
use super::{AssetError, MeshFile, MeshWarning};
use crate::limits;
use glam::{DVec2, DVec3, DVec4};
use std::collections::HashMap;
use std::ops::Range;

pub(super) fn decode(text: &str) -> Result<MeshFile, AssetError> {
    let mut obj = Obj::default();
    let mut statement = String::new();
    // The empty line ends a last statement that asks to be continued.
    let lines = text.lines().flat_map(|line| line.split('\r')).chain([""]);
    for (line, text) in (1..).zip(lines) {
        let text = without_comment(text).trim_matches(is_space);
        statement.push_str(text.trim_end_matches('\\'));
        statement.push(' ');
        if text.ends_with('\\') && !is_name(&statement) {
            continue;
        }
        obj.read(&statement, line).map_err(|reason| AssetError::Obj { line, reason })?;
        if obj.corners.len() - 2 * obj.faces.len() > limits::TRIANGLES {
            return Err(AssetError::TooManyTriangles);
        }
        statement.clear();
    }
    if obj.positions.is_empty() { Err(AssetError::NotAMesh(None)) } else { obj.build() }
}

/// Microsoft's C library prints what is not a number as `1.#QNAN`, which begins no comment.
fn without_comment(line: &str) -> &str {
    let is_number =
        |rest: &str| ["#IND", "#INF", "#QNAN", "#SNAN"].iter().any(|it| rest.starts_with(it));
    let mut marks = line.match_indices('#').map(|(at, _)| line.split_at(at));
    let comment = marks.find(|(before, rest)| !(before.ends_with("1.") && is_number(rest)));
    comment.map_or(line, |(before, _)| before)
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Whether a statement ends in a name or a path, whose last backslash continues nothing.
fn is_name(statement: &str) -> bool {
    !statement.starts_with(['v', 'V', 'f', 'F'])
}

/// The indices of a normal and a texture coordinate may lie past those that the file has.
struct Reference {
    position: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

struct Face {
    corners: Range<usize>,
    /// Faces of one group share the normals that the file leaves out. 0 is flat.
    smoothing: u32,
    line: usize,
}

/// The normals or the texture coordinates, which a mesh can do without.
#[derive(Default)]
struct Attribute {
    /// `None` keeps the place of one that cannot be read.
    values: Vec<Option<DVec3>>,
    first_fault: Option<Fault>,
    further_faults: usize,
}

struct Fault {
    line: usize,
    reason: String,
}

impl Attribute {
    fn note(&mut self, line: usize, reason: String) {
        if self.first_fault.is_some() {
            self.further_faults += 1;
        } else {
            self.first_fault = Some(Fault { line, reason });
        }
    }

    fn push(&mut self, value: Result<DVec3, String>, line: usize) {
        let value = value.map_err(|reason| self.note(line, reason)).ok();
        self.values.push(value);
    }

    /// A positive index may be of a value further down, and so is checked at the end.
    fn refer(&mut self, word: Option<&str>, what: &str, line: usize) -> Option<u32> {
        let word = word.filter(|word| !word.is_empty())?;
        let forward = word.parse::<u32>().ok().and_then(|index| index.checked_sub(1));
        forward.or_else(|| {
            index(word, self.values.len(), what).map_err(|reason| self.note(line, reason)).ok()
        })
    }

    fn check(&mut self, index: Option<u32>, what: &str, line: usize) {
        let count = self.values.len();
        if let Some(index) = index.filter(|&index| index as usize >= count) {
            self.note(line, format!("the face uses {what} {}, but there are {count}", index + 1));
        }
    }

    fn get(&self, index: Option<u32>) -> Option<DVec3> {
        *self.values.get(index? as usize)?
    }
}

#[derive(Default)]
struct Obj {
    positions: Vec<DVec3>,
    /// As written, for the positions up to the last that has one.
    colors: Vec<Option<DVec4>>,
    normals: Attribute,
    uvs: Attribute,
    corners: Vec<Reference>,
    faces: Vec<Face>,
    smoothing: u32,
}

impl Obj {
    fn read(&mut self, statement: &str, line: usize) -> Result<(), String> {
        let mut words = statement.split(is_space).filter(|word| !word.is_empty());
        match &words.next().unwrap_or_default().to_ascii_lowercase()[..] {
            "v" => {
                self.positions.push(numbers(&mut words, 3)?);
                if let Some(color) = color(words) {
                    self.colors.resize(self.positions.len() - 1, None);
                    self.colors.push(Some(color));
                }
            }
            "vn" => self.normals.push(numbers(words, 3), line),
            "vt" => self.uvs.push(numbers(words.take(2), 1), line),
            "s" => {
                let group = words.next().unwrap_or_default();
                self.smoothing = group.parse().unwrap_or(group.eq_ignore_ascii_case("on").into());
            }
            "f" => {
                let start = self.corners.len();
                for word in words.take(limits::KEYS + 1) {
                    let reference = self.reference(word, line)?;
                    self.corners.push(reference);
                }
                let corners = start..self.corners.len();
                if !(3..=limits::KEYS).contains(&corners.len()) {
                    return Err(format!(
                        "a face has from 3 corners to the limit of {}",
                        limits::KEYS
                    ));
                }
                self.faces.push(Face { corners, smoothing: self.smoothing, line });
            }
            _ => {}
        }
        Ok(())
    }

    fn reference(&mut self, word: &str, line: usize) -> Result<Reference, String> {
        let mut parts = word.split('/');
        let position = index(parts.next().unwrap_or_default(), self.positions.len(), "vertex")?;
        let uv = self.uvs.refer(parts.next(), "texture coordinate", line);
        Ok(Reference { position, uv, normal: self.normals.refer(parts.next(), "normal", line) })
    }

    fn report_faults(&mut self, builder: &mut MeshBuilder) {
        for face in &self.faces {
            for corner in &self.corners[face.corners.clone()] {
                self.uvs.check(corner.uv, "texture coordinate", face.line);
                self.normals.check(corner.normal, "normal", face.line);
            }
        }
        if let Some(Fault { line, reason }) = self.normals.first_fault.take() {
            builder.warn(MeshWarning::ObjNormal {
                line,
                reason,
                more: self.normals.further_faults,
            });
        }
        if let Some(Fault { line, reason }) = self.uvs.first_fault.take() {
            builder.warn(MeshWarning::ObjUv { line, reason, more: self.uvs.further_faults });
        }
    }

    /// Colors are sRGB from 0 to 1, or to 255 in a file where some are well above 1.
    fn linear_colors(&self) -> Vec<DVec4> {
        let written = || self.colors.iter().flatten();
        let white = |is_bytes: bool| if is_bytes { 255.0 } else { 1.0 };
        let color = white(written().any(|color| color.truncate().max_element() >= 2.0));
        let whole = DVec3::splat(color).extend(white(written().any(|color| color.w >= 2.0)));
        self.colors
            .iter()
            .map(|it| it.map_or(DVec4::ONE, |it| color_from_srgb(it / whole)))
            .collect()
    }

    fn build(mut self) -> Result<MeshFile, AssetError> {
        let mut builder = MeshBuilder::default();
        self.report_faults(&mut builder);
        let colors = self.linear_colors();
        let position = |corner: &Reference| self.positions[corner.position as usize];
        let mut smooth = HashMap::<_, DVec3>::new();
        for face in self.faces.iter().filter(|face| face.smoothing != 0) {
            let corners = &self.corners[face.corners.clone()];
            let normal = area_normal(corners.iter().map(position));
            for corner in corners.iter().filter(|it| self.normals.get(it.normal).is_none()) {
                *smooth.entry((corner.position, face.smoothing)).or_default() += normal;
            }
        }
        let mut polygon = Vec::new();
        for face in &self.faces {
            polygon.clear();
            polygon.extend(self.corners[face.corners.clone()].iter().map(|corner| {
                Corner {
                    position: position(corner),
                    normal: (self.normals.get(corner.normal))
                        .or_else(|| smooth.get(&(corner.position, face.smoothing)).copied())
                        .unwrap_or_default(),
                    uv: self
                        .uvs
                        .get(corner.uv)
                        .map_or(DVec2::ZERO, |uv| DVec2::new(uv.x, 1.0 - uv.y)),
                    color: colors.get(corner.position as usize).copied().unwrap_or(DVec4::ONE),
                }
            }));
            builder.polygon(&polygon);
        }
        builder.finish()
    }
}

/// What follows a position, if it is a color. A single number there is a weight.
fn color<'a>(words: impl Iterator<Item = &'a str>) -> Option<DVec4> {
    let channel = |word: &str| word.parse().ok().filter(|it| (0.0..=255.0).contains(it));
    match words.take(4).map(channel).collect::<Option<Vec<f64>>>()?[..] {
        [red, green, blue] => Some(DVec4::new(red, green, blue, 1.0)),
        [red, green, blue, alpha] => Some(DVec4::new(red, green, blue, alpha)),
        _ => None,
    }
}

/// The first three numbers, of which `required` must be there.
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
