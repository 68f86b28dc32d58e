//! The runtime for JavaScript. Only `ts/` calls this, and gives it its public form.
#![cfg(target_arch = "wasm32")]

mod values;

mod colliders;
mod effect;
mod lights;

mod world;

mod instance;

mod draw_list;

mod renderer;

use wasm_bindgen::prelude::*;

/// Without this, a panic would say only "unreachable".
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_str(&format!("a fault in Emberwire: {panic}"))
    }));
}
