// A canvas that is resized, and loses its context.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { Picture } from "./picture.js";
import { open } from "./project.js";

function startPaused(page: Page, name: string, transparent = false) {
  return page.evaluateHandle(
    async ([name, transparent]) => {
      const { Effect, Player } = await import("emberwire");
      const player = new Player(
        document.querySelector("canvas"),
        await Effect.load(`${name}.plan.ron`),
        { controls: true, transparent },
      );
      player.paused = true;
      player.stage.latest = true;
      player.instance.seek(1);
      return player;
    },
    [name, transparent],
  );
}

async function look(page: Page, name: string): Promise<Picture> {
  await page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
  return Picture.keep(name, await page.locator("canvas").screenshot());
}

test("a player survives a lost context and a resize", async (t) => {
  const page = await open(t);
  const player = await startPaused(page, "materials");
  const before = await look(page, "player");
  assert.ok(before.difference(Picture.reference("materials.png")) <= 10);

  await player.evaluate(async (player) => {
    const canvas = document.querySelector("canvas");
    const next = (type: string) =>
      new Promise((done) => canvas.addEventListener(type, () => setTimeout(done)));
    const extension = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    extension.loseContext();
    player.draw();
    await next("webglcontextlost");
    player.draw();
    extension.restoreContext();
    await next("webglcontextrestored");
  });
  assert.equal((await look(page, "restored")).difference(before), 0);

  for (const [width, height] of [
    [500, 100],
    [0, 0],
    [320, 192],
  ]) {
    const size = await player.evaluate(
      (player, [width, height]) => {
        const canvas = document.querySelector("canvas");
        Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
        player.draw();
        return [canvas.width, canvas.height];
      },
      [width, height],
    );
    assert.deepEqual(size, [width || 500, height || 100]);
  }
  assert.equal((await look(page, "resized")).difference(before), 0);
});

test("a context that is lost within any call is survived", async (t) => {
  const page = await open(t);
  const player = await startPaused(page, "campfire");
  const before = await look(page, "player");
  for (const call of [
    "createVertexArray",
    "createShader",
    "linkProgram",
    "createTexture",
    "drawElementsInstanced",
  ]) {
    await player.evaluate(async (player, call) => {
      const canvas = document.querySelector("canvas");
      const gl = canvas.getContext("webgl2");
      const extension = gl.getExtension("WEBGL_lose_context");
      const next = (type: string) =>
        new Promise((done) => canvas.addEventListener(type, () => setTimeout(done)));
      extension.loseContext();
      await next("webglcontextlost");
      gl[call] = (...args: unknown[]) => {
        delete gl[call];
        extension.loseContext();
        return gl[call](...args);
      };
      extension.restoreContext();
      await next("webglcontextlost");
      extension.restoreContext();
      await next("webglcontextrestored");
      player.draw();
    }, call);
    assert.equal((await look(page, "restored")).difference(before), 0, call);
  }
});

test("on a dense screen a canvas with no size from CSS keeps its size, and a drag turns the camera", async (t) => {
  const page = await open(t, "index.html", 2);
  const player = await startPaused(page, "campfire");
  await look(page, "dense");
  assert.deepEqual(
    await page
      .locator("canvas")
      .evaluate((it) => [it.clientWidth, it.clientHeight, it.width, it.height]),
    [320, 192, 640, 384],
  );
  const before = await player.evaluate((it) => it.camera);
  await page.mouse.move(100, 100);
  await page.mouse.down();
  await page.mouse.move(200, 100);
  await page.mouse.up();
  await page.mouse.wheel(0, 200);
  await page.waitForFunction(
    ([player, before]) =>
      player.camera.distance > before.distance && player.camera.yaw < before.yaw,
    [player, before],
  );
});

test("the page shows through a transparent player", async (t) => {
  const page = await open(t);
  await page.addStyleTag({ content: "canvas { background: rgb(0, 0, 200) }" });
  await startPaused(page, "campfire", true);
  const picture = await look(page, "transparent");
  picture.assertAt(5, 5, [0, 0, 200]);
  assert.ok(picture.at(160, 140)[0] > 150);
});

test("a one-shot plays again, and a disposed player stops", async (t) => {
  const page = await open(t);
  const player = await startPaused(page, "explosion");
  await player.evaluate((player) => {
    player.instance.seek(30);
    player.paused = false;
  });
  await page.waitForFunction((player) => player.instance.time < 30, player);
  await player.evaluate((player) => {
    player.onFrame = () => player.dispose();
  });
  await page.waitForFunction((player) => !player.instance.exists, player);
});
