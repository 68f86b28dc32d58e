// Builds dist/. It needs `rustup target add wasm32-unknown-unknown`.

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run, source, target, tsc } from "./tools.js";

const flags = ["--locked", "--target-dir", target];
run("cargo", ["build", ...flags, "--release", "--target", "wasm32-unknown-unknown"]);
const module = join(target, "wasm32-unknown-unknown/release/emberwire_web.wasm");
run("cargo", ["run", ...flags, "-p", "emberwire-bindgen", "--", module, "ts/wasm"]);
// Higher levels make a module that compresses worse.
const bound = "ts/wasm/emberwire_bg.wasm";
run(process.execPath, ["node_modules/binaryen/bin/wasm-opt", "-O1", bound, "-o", bound]);

rmSync(join(source, "dist"), { recursive: true, force: true });
tsc();
cpSync(join(source, "ts/wasm"), join(source, "dist/wasm"), { recursive: true });
for (const license of ["LICENSE-APACHE", "LICENSE-MIT"]) {
  cpSync(join(root, license), join(source, license));
}
