// Node cannot fetch a file, so there the module is loaded on import.

import { readFileSync } from "node:fs";
import { markLoaded } from "./module.js";
import { initSync } from "./wasm/emberwire.js";

initSync({ module: readFileSync(new URL("./wasm/emberwire_bg.wasm", import.meta.url)) });
markLoaded();

export * from "./index.js";
