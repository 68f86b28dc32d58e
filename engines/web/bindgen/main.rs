//! Takes the module that cargo built, and the folder for its bindings.

mod order;

use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("usage: emberwire-bindgen MODULE FOLDER".into());
    };
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .out_name("emberwire")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_producers_section(true)
        .generate(folder)?;
    let path = Path::new(folder).join("emberwire_bg.wasm");
    Ok(fs::write(&path, order::by_name(&fs::read(&path)?)?)?)
}
