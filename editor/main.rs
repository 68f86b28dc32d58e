//! The `emberwire` program, with the standard nodes.

fn main() -> std::process::ExitCode {
    emberwire::run(emberwire_nodes::Registry::standard())
}
