// The package as it is installed, and the manual's code.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { Picture } from "./picture.js";
import { open, project, root, source } from "./project.js";

test("the module has SIMD, and is at most 600 KB gzipped", (t) => {
  const bytes = readFileSync(join(project, "node_modules/emberwire/dist/wasm/emberwire_bg.wasm"));
  const [features] = WebAssembly.Module.customSections(
    new WebAssembly.Module(bytes),
    "target_features",
  );
  assert.match(Buffer.from(features).toString(), /simd128/);
  const { length } = gzipSync(bytes, { level: 9 });
  t.diagnostic(`${length} bytes gzipped`);
  assert.ok(length <= 600_000);
});

test("Node imports it, and needs no init", () => {
  const code = 'import { World } from "emberwire"; console.log(new World().size)';
  assert.equal(
    execFileSync("node", ["--input-type=module", "-e", code], { cwd: project, encoding: "utf8" }),
    "0\n",
  );
});

test("the manual's code has the right types, and shows a fire", async (t) => {
  const blocks = [
    ...readFileSync(join(root, "docs/web.md"), "utf8").matchAll(/^```ts\n(.*?)^```/gms),
  ];
  assert.ok(blocks.length >= 3);
  const files = blocks.map(([, code], at) => {
    writeFileSync(join(project, `manual${at}.ts`), code);
    return `manual${at}.ts`;
  });
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: [] };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  execFileSync("node", [join(source, "node_modules/typescript/bin/tsc")], {
    cwd: project,
    stdio: "inherit",
  });

  for (const at of blocks.keys()) {
    await t.test(`block ${at}`, async (t) => {
      const page = await open(t);
      await page.evaluate((path) => import(path).then(() => {}), `/manual${at}.js`);
      const look = async () =>
        Picture.keep(`manual${at}`, await page.locator("canvas").screenshot()).brightShare;
      for (let tries = 0; (await look()) < 0.002; tries++) {
        assert.ok(tries < 100, "nothing bright appeared");
      }
    });
  }
});
