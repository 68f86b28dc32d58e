//! Writes `include/emberwire.h`. With `--check`, it only fails if that is out of date.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (source, path) = (own.join("../src/lib.rs"), own.join("../include/emberwire.h"));

    let mut config = cbindgen::Config::from_file(own.join("cbindgen.toml"))?;
    let library = std::fs::read_to_string(&source)?;
    let contract = library.lines().map_while(|line| line.strip_prefix("//!"));
    let contract: String = contract.map(|line| format!(" *{line}\n")).collect();
    config.header = Some(format!("/*\n{contract} */"));

    let mut header = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src(source).generate()?.write(&mut header);
    if !std::env::args().any(|argument| argument == "--check") {
        return Ok(std::fs::write(path, header)?);
    }
    if std::fs::read(path)? != header {
        return Err("emberwire.h is out of date: run `cargo run -p emberwire-header`".into());
    }
    Ok(())
}
