//! The compiler as the editor uses it: the kinds of node, and the files that graphs refer to.

use crate::examples::{self, ProjectFiles};
use emberwire_nodes::{
    Compilation, Compiler, Files, FoundTexture, Graph, Node, NodeKind, PortType, Registry, Value,
};
use emberwire_runtime::{Mesh, Texture, built_in_texture};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// Something that the search offers.
pub struct Template {
    pub name: String,
    pub node: Node,
    pub kind: Arc<NodeKind>,
}

pub struct Library {
    compiler: Compiler,
    /// The graph being edited, which paths are relative to.
    path: PathBuf,
    /// Open groups, which are read in place of their files.
    drafts: Arc<Mutex<HashMap<PathBuf, Vec<u8>>>>,
    /// Counts the files that may have changed.
    pub forgotten: u64,
}

impl Library {
    pub fn new(registry: Registry) -> Self {
        let drafts = Arc::<Mutex<HashMap<PathBuf, Vec<u8>>>>::default();
        let shared = drafts.clone();
        let files = move |path: &Path| {
            let draft = shared.lock().unwrap_or_else(PoisonError::into_inner).get(path).cloned();
            draft.map_or_else(|| ProjectFiles.read(path), Ok)
        };
        let compiler = Compiler::new(registry).with_files(files).with_probes().with_scenery();
        Self { compiler, path: PathBuf::new(), drafts, forgotten: 0 }
    }

    pub fn registry(&self) -> &Registry {
        self.compiler.registry()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn set_path(&mut self, path: &Path) {
        path.clone_into(&mut self.path);
    }

    pub fn kind_of(&mut self, node: &Node) -> Option<Arc<NodeKind>> {
        self.compiler.kind_of(node, &self.path)
    }

    pub fn compile(&mut self, graph: &Graph, path: &Path) -> Compilation {
        self.compiler.compile(graph, path)
    }

    /// See `Compiler::compile_swatch`.
    pub fn compile_swatch(&mut self, graph: &Graph) -> Compilation {
        self.compiler.compile_swatch(graph, &self.path)
    }

    /// Reads a file again when it is next needed.
    pub fn forget(&mut self, path: &Path) {
        self.forgotten += 1;
        self.compiler.forget(path);
    }

    /// Files that no open graph uses are not watched, so what is known of them may be out of date.
    pub fn forget_all(&mut self) {
        *self = Self::new(self.registry().clone());
    }

    pub fn set_drafts(&mut self, drafts: HashMap<PathBuf, Vec<u8>>) {
        let mut stored = self.drafts.lock().unwrap_or_else(PoisonError::into_inner);
        stored.keys().chain(drafts.keys()).for_each(|path| self.compiler.forget(path));
        *stored = drafts;
    }

    /// Every kind, and every group that comes with the program.
    pub fn templates(&mut self) -> Vec<Template> {
        let kinds = self.registry().kinds().map(|kind| Node::new(&kind.name, &kind.name));
        let groups = examples::groups().filter_map(|path| {
            let node = Node::new(path.file_stem()?.to_str()?, "group");
            Some(node.with_value("file", path.to_str()?))
        });
        let nodes: Vec<Node> = kinds.chain(groups).collect();
        let template =
            |node: Node| Some(Template { name: node.id.clone(), kind: self.kind_of(&node)?, node });
        nodes.into_iter().filter_map(template).collect()
    }

    /// Those of a node's values that are paths of files, also in the graph that it holds.
    pub fn file_values<'a>(&self, node: &'a mut Node) -> Vec<&'a mut String> {
        let kind = self.registry().get(&node.kind);
        let path = |(key, value): (&String, &'a mut Value)| {
            let input = kind?.find_input(key)?;
            let is_file =
                matches!(input.port_type, PortType::Texture | PortType::Mesh | PortType::Graph);
            let Value::Text(text) = value else { return None };
            let is_built_in =
                input.choices.iter().any(|name| name.eq_ignore_ascii_case(text.trim()));
            (is_file && !is_built_in && !text.is_empty()).then_some(text)
        };
        let inner = node.graph.iter_mut().flat_map(|graph| &mut graph.nodes);
        let inner = Vec::from_iter(inner.flat_map(|node| self.file_values(node)));
        node.values.iter_mut().filter_map(path).chain(inner).collect()
    }

    /// The texture that a name or a path stands for, or the placeholder of a broken one.
    pub fn texture(&mut self, written: &str) -> Option<Arc<Texture>> {
        Some(match self.compiler.texture(written, &self.path)? {
            FoundTexture::BuiltIn(name) => built_in_texture(name),
            FoundTexture::File(texture) => texture,
        })
    }

    /// The mesh that a name or a path stands for.
    pub fn mesh(&mut self, written: &str) -> Option<Arc<Mesh>> {
        self.compiler.mesh(written, &self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use emberwire_nodes::plan::BuiltInTexture;

    #[test]
    fn names_and_paths_give_their_textures_and_meshes() {
        let folder = tempfile::tempdir().unwrap();
        image::RgbaImage::new(3, 2).save(folder.path().join("wide.png")).unwrap();
        let mut library = Library::new(Registry::standard());
        library.set_path(&folder.path().join("effect.ron"));
        assert_eq!(library.texture("wide.png").map(|it| [it.width, it.height]), Some([3, 2]));
        assert_eq!(library.texture(" Star"), Some(built_in_texture(BuiltInTexture::Star)));
        assert_eq!(library.texture("gone.png"), Some(built_in_texture(BuiltInTexture::Missing)));
        assert_eq!(library.texture(""), None);
        assert_eq!(library.mesh("cube").map(|cube| cube.triangles.len()), Some(12));
        assert_eq!(library.mesh("gone.obj"), None);
    }
}
