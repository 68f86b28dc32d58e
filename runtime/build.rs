//! Computes the built-in textures, which would otherwise delay a game's first frame by a tenth of a second.

#[allow(dead_code)]
#[path = "src/compact_sort.rs"]
mod compact_sort;
#[path = "src/textures/recipes/mod.rs"]
mod recipes;
#[allow(dead_code)]
#[path = "src/srgb.rs"]
mod srgb;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|families| families.contains("wasm")) {
        return Ok(());
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let mut list = String::new();
    for (index, recipe) in recipes::ALL.iter().enumerate() {
        let pixels = recipe();
        let (form, bytes) = match pixels
            .iter()
            .all(|[red, green, blue, _]| red == green && red == blue)
        {
            true => ("Gray", pixels.iter().flat_map(|&[gray, .., alpha]| [gray, alpha]).collect()),
            false => ("Color", pixels.into_flattened()),
        };
        fs::write(folder.join(format!("{index}.pixels")), bytes)?;
        list += &format!("Baked::{form}(include_bytes!(\"{index}.pixels\")),\n");
    }
    fs::write(folder.join("textures.rs"), format!("[{list}]"))
}
