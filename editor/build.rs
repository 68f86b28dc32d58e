//! Embeds the examples anew when a file is added, which `include_dir!` alone would not notice.

fn main() {
    println!("cargo::rerun-if-changed=graphs");
    println!("cargo::rerun-if-changed=assets");
}
