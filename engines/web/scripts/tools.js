import { execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const source = fileURLToPath(new URL("..", import.meta.url));
export const root = join(source, "../..");
/** Apart from the host's builds, since those may use another version of Rust. */
export const target = resolve(process.env.CARGO_TARGET_DIR ?? join(source, "target"), "wasm");

/** @type {(program: string, args: string[], cwd?: string) => void} */
export function run(program, args, cwd = source) {
  execFileSync(program, args, { cwd, stdio: "inherit" });
}

/** @type {(...args: string[]) => void} */
export function tsc(...args) {
  run(process.execPath, [join(source, "node_modules/typescript/bin/tsc"), ...args]);
}

/**
 * Runs the command line, which is built unless EMBERWIRE_PROGRAM names it.
 * @type {(...args: string[]) => string}
 */
export function emberwire(...args) {
  const program = process.env.EMBERWIRE_PROGRAM;
  const all = program ? args : ["run", "--quiet", "--release", "--", ...args];
  return execFileSync(program ?? "cargo", all, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
}
