// Hashes and pictures in a browser, against the command line's.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Picture } from "./picture.js";
import { open, references } from "./project.js";

const names = readFileSync(join(references, "names"), "utf8").trim().split("\n");

test("every example and case has the command line's hash and picture", async (t) => {
  const page = await open(t);
  const renderer = await page.evaluateHandle(async () => {
    const { init, Renderer } = await import("emberwire");
    await init();
    return new Renderer(document.querySelector("canvas").getContext("webgl2"));
  });
  const differences: Record<string, number> = {};
  for (const name of names) {
    const [hash, url] = await renderer.evaluate(async (renderer, name) => {
      const { Effect, World } = await import("emberwire");
      const steps = Number(await (await fetch(`${name}.steps`)).text());
      const effect = await Effect.load(`${name}.plan.ron`);
      const world = new World();
      const instance = world.spawn(effect);
      for (let step = 0; step < steps; step++) {
        world.advance(1 / effect.stepsPerSecond);
      }
      renderer.render(world, effect.camera, { ground: effect.ground, latest: true });
      return [instance.stateHash, document.querySelector("canvas").toDataURL()];
    }, name);
    assert.equal(hash, readFileSync(join(references, `${name}.hash`), "utf8").trim(), name);
    differences[name] = Picture.keep(name, url).difference(Picture.reference(`${name}.png`));
  }
  t.diagnostic(JSON.stringify(differences, (_, value) => value.toFixed?.(1) ?? value));
  assert.ok(names.length >= 54);
  // In pixel art, a driver's rounding at a threshold turns a whole large pixel on or off.
  const tolerance = (name: string): number => (name === "pixel_explosion" ? 20 : 10);
  assert.deepEqual(
    names.filter((name) => differences[name] > tolerance(name)),
    [],
  );
});

test("a game's scene is drawn on the stage, and what it throws comes through", async (t) => {
  const page = await open(t);
  const [url, thrown] = await page.evaluate(async () => {
    const { Effect, Renderer, World } = await import("emberwire");
    const effect = await Effect.load("controls.plan.ron");
    const gl = document.querySelector("canvas").getContext("webgl2");
    const [world, renderer] = [new World(), new Renderer(gl)];
    world.spawn(effect).trigger("puff", { color: [0, 1, 0] });
    world.advance(0.1);
    const camera = { target: [0, 0, 0], distance: 2, yaw: 0, pitch: 0, fov: 45 };
    let thrown = "";
    try {
      renderer.render(world, camera, { scene: () => JSON.parse("{") });
    } catch (error) {
      thrown = error.name;
    }
    // A blue wall at the near plane, over the left half.
    const scene = () => {
      gl.enable(gl.SCISSOR_TEST);
      gl.scissor(0, 0, 160, 192);
      gl.depthMask(true);
      gl.clearBufferfv(gl.COLOR, 0, [0, 0, 1, 1]);
      gl.clearBufferfv(gl.DEPTH, 0, [0]);
      gl.disable(gl.SCISSOR_TEST);
    };
    renderer.render(world, camera, { scene, bloom: 0, toneMapping: false });
    return [gl.canvas.toDataURL(), thrown];
  });
  assert.equal(thrown, "SyntaxError");
  const picture = Picture.keep("wall", url);
  picture.assertAt(140, 80, [0, 0, 255]);
  picture.assertAt(180, 80, [0, 255, 0]);
});

test("a missing plan is an exception that names the file", async (t) => {
  const page = await open(t);
  await assert.rejects(
    page.evaluate(async () => new (await import("emberwire")).World()),
    /await init\(\)/,
  );
  await assert.rejects(
    page.evaluate(async () => (await import("emberwire")).Effect.load("none.plan.ron")),
    /none\.plan\.ron: .*404/,
  );
});
