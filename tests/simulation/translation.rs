//! The shaders' library is written in WGSL, and kept translated for the other languages.

use crate::sketch::repository;
use naga::back::{glsl, hlsl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

const HEADER: &str = "// Translated from ../library by naga. Edit that, and run:\n\
    // EMBERWIRE_UPDATE_SHADERS=1 cargo test --workspace --test simulation translation\n\n";
/// A back end writes the functions that its entry point could call.
const ENTRY: &str = "@fragment fn unused_entry() { discard; }";

fn library() -> String {
    let folder = repository("runtime/src/render/shaders/library");
    let mut paths = Vec::from_iter(folder.read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect::<String>() + ENTRY
}

/// From the first struct to the entry point, with no blank lines.
fn between_preamble_and_entry(text: &str, entry: &str) -> String {
    let lines = text[text.find("struct ").unwrap()..text.rfind(entry).unwrap()].lines();
    lines
        .filter(|line| !line.trim().is_empty())
        .fold(HEADER.into(), |all: String, line| all + line.trim_end() + "\n")
}

#[test]
fn the_translations_are_current() {
    let source = library();
    let module = naga::front::wgsl::parse_str(&source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));

    let (mut as_glsl, mut as_hlsl) = (String::new(), String::new());
    let options = glsl::Options {
        version: glsl::Version::Embedded { version: 300, is_webgl: true },
        ..Default::default()
    };
    let stage = glsl::PipelineOptions {
        shader_stage: naga::ShaderStage::Fragment,
        entry_point: "unused_entry".into(),
        multiview: None,
    };
    glsl::Writer::new(&mut as_glsl, &module, &info, &options, &stage, Default::default())
        .unwrap()
        .write()
        .unwrap();
    let options = hlsl::Options { force_loop_bounding: false, ..Default::default() };
    hlsl::Writer::new(&mut as_hlsl, &options, &Default::default())
        .write(&module, &info, None)
        .unwrap();

    for (ending, text, entry) in
        [("glsl", as_glsl, "void main("), ("hlsl", as_hlsl, "void unused_entry(")]
    {
        let (path, text) = (
            repository(&format!("runtime/src/render/shaders/translated/library.{ending}")),
            between_preamble_and_entry(&text, entry),
        );
        if std::env::var_os("EMBERWIRE_UPDATE_SHADERS").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(&path).unwrap() == text,
            "{} is stale; its first lines say what to run",
            path.display()
        );
    }
}
