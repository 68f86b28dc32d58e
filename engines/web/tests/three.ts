// Effects in a three.js scene.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { Picture } from "./picture.js";
import { open } from "./project.js";

/** A camera at z = 10 that sees 48 pixels to the meter, with the origin at (160, 96). */
function makeScene(page: Page) {
  return page.evaluateHandle(async () => {
    const [THREE, emberwire, own] = await Promise.all([
      import("three"),
      import("emberwire"),
      import("emberwire/three"),
    ]);
    const drops = await emberwire.Effect.load("controls.plan.ron");
    const renderer = new THREE.WebGLRenderer({
      canvas: document.querySelector("canvas"),
      antialias: true,
    });
    const [scene, world] = [new THREE.Scene(), new emberwire.World()];
    const camera = new THREE.OrthographicCamera(-10 / 3, 10 / 3, 2, -2, 0.1, 100);
    camera.position.z = 10;
    return {
      ...{ THREE, ...emberwire, ...own, renderer, scene, world, camera, drops },
      /** An effect that shows a square of a meter. */
      square(color: number[], position: [number, number, number]) {
        const object = new own.EffectObject(world.spawn(drops, { parameters: { rate: 0 } }));
        scene.add(object.translateX(position[0]).translateY(position[1]).translateZ(position[2]));
        object.instance.trigger("puff", { position, color });
        return object;
      },
      wall(material: object, [x, y, z]: number[]) {
        const wall = new THREE.Mesh(
          new THREE.PlaneGeometry(1, 1),
          new THREE.MeshBasicMaterial(material),
        );
        scene.add(wall.translateX(x).translateY(y).translateZ(z));
      },
      look() {
        renderer.render(scene, camera);
        return renderer.domElement.toDataURL();
      },
    };
  });
}

/** Linear 0.2, as sRGB. */
const DIM = 124;

test("effects are behind and in front of opaque and transparent objects", async (t) => {
  const game = await makeScene(await open(t));
  const urls = await game.evaluate(({ THREE, square, wall, world, look }) => {
    const texture = new THREE.DataTexture(Uint8Array.of(255, 0, 0, 255), 1, 1);
    texture.needsUpdate = true;
    for (const [y, material] of [
      [1, { color: "red" }],
      [-1, { map: texture, transparent: true, opacity: 0.5, depthWrite: false }],
    ]) {
      square([0, 0.2, 0], [-2, y, -1]);
      wall(material, [-1.5, y, 0]);
      square([0, 0.2, 0], [-1, y, 1]);
    }
    square([0, 0, 0.2], [2, 0, 1]).visible = false;
    square([0, 0, 0.2], [1, 0, 1]).layers.set(1);
    world.advance(0.1);
    return [look(), look()];
  });
  const [picture, again] = urls.map((url) => Picture.keep("three_order", url));
  picture.assertAt(52, 48, [0, DIM, 0]);
  picture.assertAt(76, 48, [255, 0, 0]);
  picture.assertAt(100, 48, [0, DIM, 0]);
  picture.assertAt(76, 144, [128, DIM / 2, 0]);
  picture.assertAt(100, 144, [0, DIM, 0]);
  picture.assertAt(208, 96, [0, 0, 0]);
  picture.assertAt(256, 96, [0, 0, 0]);
  assert.equal(again.difference(picture), 0);
});

test("an instance follows its object, neighbors share a draw call, and an object goes with its instance", async (t) => {
  const game = await makeScene(await open(t));
  const seen = await game.evaluate(({ THREE, square, scene, world, renderer, look }) => {
    const objects = Array.from({ length: 50 }, (_, at) => square([1, 1, 1], [at / 50, 0, at / 50]));
    const ship = new THREE.Group().add(objects[0]).translateY(1);
    scene.add(ship);
    ship.scale.set(1, 3, 1);
    world.advance(0.1);
    const { position, scale } = objects[0].instance.transform;
    const gl = renderer.getContext();
    let calls = 0;
    for (const name of ["drawArraysInstanced", "drawElementsInstanced"]) {
      const draw = gl[name].bind(gl);
      gl[name] = (...args: unknown[]) => {
        calls++;
        draw(...args);
      };
    }
    look();
    const copy = objects[1].clone().translateX(4);
    objects[0].instance.remove();
    world.advance(0.1);
    return {
      copy: [copy.instance.alive, Math.floor(copy.instance.transform.position[0])],
      position,
      scale,
      calls,
      children: ship.children.length,
    };
  });
  assert.deepEqual(seen, { copy: [5, 4], position: [0, 1, 0], scale: 3, calls: 1, children: 0 });
});

test("the cases look as from the command line, on a render target and on the canvas", async (t) => {
  const game = await makeScene(await open(t));
  for (const [name, ...opaque] of [
    ["geometries", 40, 150],
    ["blends", 224, 160],
    ["materials", 32, 96],
  ]) {
    const [through, direct] = await game.evaluate(
      async ({ THREE, Effect, EffectObject, World, prepare, renderer }, name) => {
        const effect = await Effect.load(`${name}.plan.ron`);
        const [world, scene] = [new World(), new THREE.Scene()];
        const instance = world.spawn(effect);
        scene.add(new EffectObject(instance));
        // Drawing is one step behind.
        instance.seek(1);
        world.advance(0.999 / 60);
        const camera = new THREE.PerspectiveCamera(
          effect.camera.fov,
          320 / 192,
          0.1,
          1000,
        ).translateZ(10);
        const target = new THREE.WebGLRenderTarget(320, 192, {
          type: THREE.HalfFloatType,
          samples: 4,
        });
        renderer.setRenderTarget(target);
        prepare(renderer, effect);
        renderer.render(scene, camera);
        renderer.setRenderTarget(null);
        const screen = new THREE.Mesh(
          new THREE.PlaneGeometry(2, 2),
          new THREE.MeshBasicMaterial({ map: target.texture }),
        );
        renderer.render(screen, new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1));
        const through = renderer.domElement.toDataURL();
        renderer.render(scene, camera);
        return [through, renderer.domElement.toDataURL()];
      },
      name,
    );
    const difference = Picture.keep(`three_${name}`, through).difference(
      Picture.reference(`${name}.plain.png`),
    );
    t.diagnostic(`${name}: ${difference.toFixed(1)}`);
    assert.ok(difference <= 12);
    // On the canvas, only what is opaque is as in the editor.
    Picture.keep(`three_${name}_canvas`, direct).assertAt(
      ...opaque,
      Picture.reference(`${name}.png`).at(...opaque),
    );
  }
});

test("three.js's lights shade lit particles as they do a matte surface", async (t) => {
  const game = await makeScene(await open(t));
  const url = await game.evaluate(async ({ THREE, Effect, EffectObject, scene, world, look }) => {
    scene.add(
      new EffectObject(world.spawn(await Effect.load("lit.plan.ron"), { position: [-1, 0, 0] })),
    );
    scene.add(
      new THREE.Mesh(new THREE.PlaneGeometry(1, 1), new THREE.MeshLambertMaterial()).translateX(1),
    );
    scene.add(
      new THREE.AmbientLight("red", 0.5),
      new THREE.DirectionalLight("lime", 0.8).translateY(-1).translateZ(1),
    );
    scene.add(new THREE.PointLight("blue", 3000).translateZ(50));
    world.advance(0.1);
    return look();
  });
  const picture = Picture.keep("three_lit", url);
  assert.ok(Math.min(...picture.at(208, 96)) > 80);
  picture.assertAt(112, 96, picture.at(208, 96));
});

test("distortion leaves a clear canvas clear", async (t) => {
  const game = await makeScene(await open(t));
  const url = await game.evaluate(
    async ({ Effect, EffectObject, renderer, scene, world, look }) => {
      renderer.setClearAlpha(0);
      scene.add(new EffectObject(world.spawn(await Effect.load("haze.plan.ron"))));
      world.advance(0.1);
      return look();
    },
  );
  assert.equal(
    Math.max(
      ...Picture.keep("three_clear", url)
        .png.data.filter((_, at) => at % 4 === 3)
        .subarray(320 * 96, 320 * 97),
    ),
    0,
  );
});
