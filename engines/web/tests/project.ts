// An empty project with the packed package in it, served to a headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, extname, join, normalize } from "node:path";
import { after, type TestContext } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium, type Page } from "playwright-core";

function setting(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set; \`tests/run web\` sets it`);
}

export const source = fileURLToPath(new URL("..", import.meta.url));
export const root = join(source, "../..");
export const references = setting("EMBERWIRE_REFERENCES");
/** The pictures are kept here, to be looked at. */
export const output = dirname(setting("EMBERWIRE_PACKAGE"));
export const project = join(output, "project");

export function emberwire(...args: string[]): string {
  return execFileSync(setting("EMBERWIRE_PROGRAM"), args, { cwd: root, encoding: "utf8" });
}

rmSync(project, { recursive: true, force: true });
mkdirSync(project);
writeFileSync(join(project, "package.json"), '{ "type": "module" }');
const locked = JSON.parse(readFileSync(join(source, "package-lock.json"), "utf8")).packages;
const peers = ["three", "@types/three"].map(
  (name) => `${name}@${locked[`node_modules/${name}`].version}`,
);
execFileSync(
  "npm",
  [
    "install",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    setting("EMBERWIRE_PACKAGE"),
    ...peers,
  ],
  { cwd: project },
);
cpSync(references, project, { recursive: true });
cpSync(join(output, "site"), join(project, "site"), { recursive: true });
for (const name of ["controls", "haze", "lit"]) {
  emberwire("export", `tests/cases/engines/${name}.ron`, "-o", join(project, `${name}.plan.ron`));
}

const imports = {
  emberwire: "/node_modules/emberwire/dist/index.js",
  "emberwire/three": "/node_modules/emberwire/dist/three/index.js",
  three: "/node_modules/three/build/three.module.js",
};
writeFileSync(
  join(project, "index.html"),
  `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports })}</script>
  <body style="margin: 0; background: black"><canvas width="320" height="192" style="display: block"></canvas>`,
);

const types: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};
const server = createServer((request, response) => {
  const path = normalize(new URL(request.url ?? "", "http://localhost").pathname);
  try {
    const body = readFileSync(join(project, path));
    response
      .writeHead(200, { "content-type": types[extname(path)] ?? "application/octet-stream" })
      .end(body);
  } catch {
    response.writeHead(404).end();
  }
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim(),
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
});
after(async () => {
  await browser.close();
  server.close();
});

/** A page that fails its test on any exception or complaint of WebGL's. */
export async function open(
  test: TestContext,
  path = "index.html",
  deviceScaleFactor = 1,
): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 960, height: 600 }, deviceScaleFactor });
  page.setDefaultTimeout(120_000);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(`${error.stack}`));
  page.on("console", (message) => /INVALID_/.test(message.text()) && faults.push(message.text()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${path}`);
  return page;
}
