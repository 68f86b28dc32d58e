//! Which module may use which. `docs/architecture.md` gives the orders.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Names from a crate's root down, as in `["draw", "list"]`.
type ModulePath = Vec<String>;

/// For each source file of a crate, every path such as `a::b::C` that it writes.
struct Crate(BTreeMap<ModulePath, Vec<Vec<String>>>);

impl Crate {
    fn read(folder: &str) -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[]);
        sources
    }

    fn read_folder(&mut self, folder: &Path, parent: &[String]) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let mut module = parent.to_vec();
            match path.file_stem().unwrap().to_str().unwrap() {
                "tests" | "build" | "main" => continue,
                "mod" | "lib" => {}
                name => module.push(name.into()),
            }
            if path.is_dir() {
                self.read_folder(&path, &module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.add(module, &std::fs::read_to_string(path).unwrap());
            }
        }
    }

    fn add(&mut self, module: ModulePath, source: &str) {
        let without_tests = source.split("mod tests {").next().unwrap();
        collect_paths(without_tests.parse().unwrap(), &[], self.0.entry(module).or_default());
    }

    /// The module that defines what a path names, through any re-exports.
    fn resolve(&self, from: &[String], path: &[String]) -> ModulePath {
        let [name, rest @ ..] = path else { return from.to_vec() };
        let child = |name: &String| [from, std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => self.resolve(&[], rest),
            "super" => self.resolve(&from[..from.len() - 1], rest),
            _ if self.0.contains_key(&child(name)) => self.resolve(&child(name), rest),
            _ => (self.0[from].iter())
                .find(|path| path.last() == Some(name) && self.0.contains_key(&child(&path[0])))
                .map_or(from.to_vec(), |path| self.resolve(from, path)),
        }
    }

    /// For each child of a module, the other children that it uses.
    fn uses_within(&self, parent: &[String]) -> BTreeMap<String, BTreeSet<String>> {
        let child = |module: &[String]| module.strip_prefix(parent)?.first().cloned();
        let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
        for (module, paths) in &self.0 {
            let Some(user) = child(module) else { continue };
            let outward = paths.iter().filter(|path| path[0] == "crate" || path[0] == "super");
            let used = outward.filter_map(|path| child(&self.resolve(module, path)));
            uses.entry(user.clone()).or_default().extend(used.filter(|used| *used != user));
        }
        uses
    }

    /// Each use of a module that does not come earlier in `order`.
    fn upward_uses(&self, order: &[&str]) -> Vec<String> {
        let place = |name: &String| {
            let place = order.iter().position(|known| known == name);
            place.unwrap_or_else(|| panic!("give `{name}` its place in the order"))
        };
        let mut found = Vec::new();
        for (user, used) in self.uses_within(&[]) {
            let limit = place(&user);
            let later = used.iter().filter(|used| place(used) > limit);
            found.extend(later.map(|used| format!("{user} uses {used}")));
        }
        found
    }

    /// In each folder, the modules that are part of a circle or between two.
    fn circles(&self) -> Vec<String> {
        let mut found = Vec::new();
        for parent in self.0.keys() {
            let mut uses = self.uses_within(parent);
            for _ in 0..uses.len() {
                let left = uses.clone();
                uses.retain(|name, used| {
                    used.retain(|used| left.contains_key(used));
                    !used.is_empty() && left.values().any(|used| used.contains(name))
                });
            }
            found.extend((!uses.is_empty()).then(|| format!("in {parent:?}: {uses:?}")));
        }
        found
    }
}

/// `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn collect_paths(tokens: TokenStream, prefix: &[String], paths: &mut Vec<Vec<String>>) {
    let (mut path, mut colons) = (prefix.to_vec(), 0);
    let end = |path: &mut Vec<String>, paths: &mut Vec<_>| {
        let ended = std::mem::replace(path, prefix.to_vec());
        paths.extend((ended.len() > prefix.len().max(1)).then_some(ended));
    };
    for token in tokens {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
            TokenTree::Group(list) if colons == 2 && list.delimiter() == Delimiter::Brace => {
                collect_paths(list.stream(), &std::mem::replace(&mut path, prefix.to_vec()), paths);
            }
            other => {
                end(&mut path, paths);
                match other {
                    TokenTree::Ident(name) => path.push(name.to_string()),
                    TokenTree::Group(group) => collect_paths(group.stream(), &[], paths),
                    _ => {}
                }
            }
        }
        colons = 0;
    }
    end(&mut path, paths);
}

const NONE: [&str; 0] = [];

#[test]
fn each_layer_of_the_runtime_uses_only_those_before_it() {
    let order = "simd compact_sort idle scratch srgb transform intern parameter light storage geometry \
                 textures machine collision interactions simulation draw effect instance world render";
    assert_eq!(Crate::read("runtime/src").upward_uses(&Vec::from_iter(order.split(' '))), NONE);
}

#[test]
fn each_layer_of_the_nodes_uses_only_those_before_it() {
    let order = "limits names text camera files plan graph assets port diagnostic lowering \
                 expression kind catalogue compiler";
    assert_eq!(Crate::read("nodes/src").upward_uses(&Vec::from_iter(order.split(' '))), NONE);
}

#[test]
fn no_modules_of_the_editor_use_each_other_in_a_circle() {
    assert_eq!(Crate::read("editor").circles(), NONE);
}

#[test]
fn a_use_is_found_through_a_list_a_macro_and_a_re_export() {
    for upward in ["use crate::{low::X, high::{Y}};", "m!(super::high::Y);", "type T = crate::Y;"] {
        let mut sources = Crate(BTreeMap::new());
        sources.add(vec![], "pub use {low::X, high::Y};");
        sources.add(vec!["high".into()], "use crate::X;");
        sources.add(vec!["low".into()], upward);
        assert_eq!(sources.upward_uses(&["low", "high"]), ["low uses high"]);
        assert_eq!(sources.circles().len(), 1);
    }
}
