//! What nodes add to a plan, apart from operations.

use super::attributes::NAMES;
use crate::assets::{AssetError, Assets};
use crate::plan::{Mesh, Parameter, Texture};
use crate::{Diagnostic, Problem, limits, names};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct Resources {
    pub assets: Assets,
    pub files: BTreeSet<PathBuf>,
    pub meshes: Vec<Arc<Mesh>>,
    pub textures: Vec<Arc<Texture>>,
    pub parameters: Vec<Parameter>,
    /// By name: the index of a parameter, and of its first component.
    parameter_places: HashMap<String, ParameterPlace>,
    pub user_attributes: UserAttributes,
    /// See `Compiler::compile_swatch`.
    pub is_swatch: bool,
    /// Whether the plan is for showing the effect, and not for a game.
    pub has_scenery: bool,
}

#[derive(Clone, Copy)]
struct ParameterPlace {
    index: usize,
    first_slot: u32,
}

impl Resources {
    pub fn new(assets: Assets, is_swatch: bool, has_scenery: bool) -> Self {
        Self {
            assets,
            files: BTreeSet::new(),
            meshes: Vec::new(),
            textures: Vec::new(),
            parameters: Vec::new(),
            parameter_places: HashMap::new(),
            user_attributes: UserAttributes::default(),
            is_swatch,
            has_scenery,
        }
    }

    /// Reads a file that a graph names. The error says which.
    pub fn load<T>(
        &mut self,
        graph_path: &Path,
        written: &str,
        read: fn(&mut Assets, &Path) -> Result<T, AssetError>,
    ) -> Result<T, String> {
        if written.trim().is_empty() {
            return Err("no file is chosen".into());
        }
        let path = self.assets.resolve(graph_path, written);
        // The plan would be refused anyway, and further files would only fill memory.
        let has_room = self.media_bytes() <= limits::MEDIA_BYTES;
        let result =
            if has_room { read(&mut self.assets, &path) } else { Err(AssetError::TooMuchMedia) }
                .map_err(|error| format!("cannot use {written:?}: {error}"));
        self.files.extend(self.assets.buffers(&path).iter().cloned());
        self.files.insert(path);
        result
    }

    fn media_bytes(&self) -> usize {
        let meshes = self.meshes.iter().map(|mesh| mesh.byte_count());
        meshes.chain(self.textures.iter().map(|texture| texture.byte_count())).sum()
    }

    pub fn add_mesh(&mut self, mesh: Arc<Mesh>) -> u32 {
        add_once(&mut self.meshes, mesh)
    }

    /// The first slot of the parameter of this name, and its declaration, which is the first one.
    pub fn add_parameter(&mut self, parameter: &Parameter) -> (u32, &Parameter) {
        let after_last = self.parameters.last().map_or(0, |last| {
            self.parameter_places[&last.name].first_slot + last.default.len() as u32
        });
        let place = *self.parameter_places.entry(parameter.name.clone()).or_insert_with(|| {
            self.parameters.push(parameter.clone());
            ParameterPlace { index: self.parameters.len() - 1, first_slot: after_last }
        });
        self.parameters[place.index].is_place |= parameter.is_place;
        (place.first_slot, &self.parameters[place.index])
    }
}

pub(super) fn add_once<T>(list: &mut Vec<Arc<T>>, item: Arc<T>) -> u32 {
    let index = list.iter().position(|other| Arc::ptr_eq(other, &item)).unwrap_or(list.len());
    if index == list.len() {
        list.push(item);
    }
    index as u32
}

/// The attributes that users name. One is as wide as the widest value that any node sets it to,
/// which can take more than one pass over the nodes to learn.
#[derive(Default)]
pub(crate) struct UserAttributes {
    widths: BTreeMap<String, usize>,
    /// What this pass has taken each attribute's width to be.
    assumed: Vec<(String, usize)>,
    readers: Vec<Reader>,
    /// How many attributes were known when this pass first looked for one in vain.
    known_at_miss: Option<usize>,
}

struct Reader {
    attribute: String,
    node: String,
    port: String,
}

impl UserAttributes {
    pub fn read(&mut self, name: &str, node: &str, port: &str) -> usize {
        let width = self.widths.get(name).copied().unwrap_or(1);
        self.assumed.push((name.into(), width));
        self.readers.push(Reader { attribute: name.into(), node: node.into(), port: port.into() });
        width
    }

    /// Whether a node has set the attribute. If not, and more are set later, there is another pass.
    pub fn is_set(&mut self, name: &str) -> bool {
        let is_set = self.widths.contains_key(name);
        self.known_at_miss = self.known_at_miss.or((!is_set).then_some(self.widths.len()));
        is_set
    }

    /// As many of the names as one system can have.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.widths.keys().map(String::as_str).take(limits::ATTRIBUTES)
    }

    pub fn write(&mut self, name: &str, width: usize) -> usize {
        let widest = self.widths.entry(name.into()).or_insert(width);
        *widest = width.max(*widest);
        self.assumed.push((name.into(), *widest));
        *widest
    }

    pub fn begin_pass(&mut self) {
        self.assumed.clear();
        self.readers.clear();
        self.known_at_miss = None;
    }

    pub fn is_settled(&self) -> bool {
        self.known_at_miss.is_none_or(|known| known == self.widths.len())
            && self
                .assumed
                .iter()
                .all(|(name, width)| self.widths.get(name).is_none_or(|widest| widest == width))
    }

    pub fn unknown(&self) -> impl Iterator<Item = Diagnostic> {
        self.readers.iter().filter(|reader| !self.widths.contains_key(&reader.attribute)).map(
            |reader| {
                let hint = names::hint(&reader.attribute, NAMES.into_iter().chain(self.names()));
                Diagnostic::at(
                    &reader.node,
                    Some(&reader.port),
                    Problem::UnknownAttribute { name: reader.attribute.clone(), hint },
                )
            },
        )
    }
}
