//! Gives the shared library the name that programs find it by.

fn main() {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libemberwire.1.dylib");
    } else if variable("CARGO_CFG_TARGET_OS") == "linux" {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libemberwire.so.1");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
