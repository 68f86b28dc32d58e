// Worlds and instances, in Node. The drops are born 60 times a second, and fall at 2 m/s.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { type Collider, ColliderMesh, Effect, type EffectEvent, World } from "emberwire";
import { Color, Quaternion, Vector3 } from "three";
import { project, root } from "./project.js";

const plan = readFileSync(join(project, "controls.plan.ron"), "utf8");
const drops = new Effect(plan);

function advance(world: World, frames: number): void {
  for (let frame = 0; frame < frames; frame++) {
    world.advance(1 / 60);
  }
}

function assertNear(value: number, expected: number, margin: number): void {
  assert.ok(Math.abs(value - expected) <= margin, `${value} is not near ${expected}`);
}

test("an effect tells what it is", () => {
  assert.deepEqual(
    [drops.name, drops.stepsPerSecond, drops.triggers, drops.camera],
    ["Controls", 60, ["puff"], undefined],
  );
  assert.deepEqual(
    Object.fromEntries(drops.parameters.map((it) => [it.name, [it.type, it.default, it.max]])),
    {
      rate: ["number", 60, 200],
      fall: ["vector", [0, -2, 0], 1],
      tint: ["color", [1, 0.5, 0.25, 1], 1],
    },
  );
});

test("parameters and transforms take arrays and three.js's types", () => {
  const world = new World();
  const rotation = new Quaternion().setFromAxisAngle(new Vector3(0, 0, 1), Math.PI / 2);
  const instance = world.spawn(drops, {
    position: [5, 0, 0],
    rotation,
    scale: 2,
    parameters: { rate: 120 },
    seed: 7,
  });
  instance.set("fall", new Vector3(0, -1, 0));
  instance.set("tint", new Color(0, 3, 0));
  advance(world, 60);
  assertNear(instance.alive, 120, 1);
  assertNear(instance.bounds.max[0], 7, 0.05);
  assert.deepEqual(
    [instance.get("tint"), instance.get("none"), instance.seed],
    [[0, 3, 0, 1], undefined, 7n],
  );
  assertNear(instance.lights.points[0].position[0], 1, 1e-3);
  instance.setPosition(Float32Array.of(1, 2, 3));
  world.shiftOrigin([0, 0, -100]);
  assert.deepEqual([instance.transform.position, instance.transform.scale], [[1, 2, -97], 2]);
  instance.clear();
  instance.stop();
  instance.trigger("puff", [4, 4, 4]);
  advance(world, 2);
  assert.equal(instance.alive, 5);
  assertNear(instance.bounds.min[1], 4, 1e-3);
});

test("time is the game's to steer", () => {
  const world = new World();
  const instance = world.spawn(drops);
  instance.prewarm(1);
  assert.equal(instance.steps, 60);
  instance.seek(0.5);
  instance.stop();
  advance(world, 30);
  assertNear(instance.alive, 30, 1);
  instance.clear();
  assert.ok(instance.isFinished && instance.time === 1);
  instance.start();
  instance.setEmissionScale(0.5);
  instance.setTimeScale(2);
  instance.setCatchUpLimit(10);
  world.advance(1);
  assertNear(instance.alive, 60, 1);
  instance.restart();
  assert.equal(instance.steps, 0);
});

test("an instance that has gone is empty, and leaves the next in its place alone", () => {
  const world = new World();
  const first = world.play(drops);
  first.release();
  advance(world, 2);
  const second = world.spawn(drops);
  first.stop();
  first.remove();
  advance(world, 30);
  assert.deepEqual(
    [first.exists, first.alive, second.exists, [...world][0] === second, world.size],
    [false, 0, true, true, 1],
  );
  assertNear(world.alive, 30, 1);
});

test("drops land on every kind of collider, and listeners hear of it", () => {
  const world = new World();
  const instance = world.spawn(drops);
  const assertLanding = (height: number) => {
    const heard: EffectEvent[] = [];
    const stop = world.on("landed", (event) => heard.push(event));
    instance.restart();
    advance(world, 70);
    stop();
    const { length } = heard;
    advance(world, 5);
    assert.ok(heard[0].instance === instance && heard.length === length && world.events.length > 0);
    assertNear(heard[0].position[1], height, 1e-3);
    assertNear(heard[0].time, -height / 2, 0.02);
  };
  const mesh = new ColliderMesh([-1, 0.25, -1, 1, 0.25, -1, 0, 0.25, 1]);
  const tops: [Collider, number][] = [
    [{ form: "plane" }, 0],
    [{ form: "sphere" }, 1],
    [{ form: "disc" }, 0],
    [{ form: "box", halfSize: [1, 0.5, 1] }, 0.5],
    [{ form: "mesh", mesh }, 0.25],
  ];
  for (const [collider, top] of tops) {
    world.setColliders([{ ...collider, position: [0, -2, 0] }]);
    assertLanding(top - 2);
  }
  world.setRayCast((from, to) =>
    from[1] >= -0.5 && to[1] < -0.5 ? { position: [0, -0.5, 0], normal: [0, 1, 0] } : null,
  );
  assertLanding(-0.5);
  world.setRayCast(() => assert.fail("in the game's code"));
  assert.throws(() => advance(world, 2), /in the game's code/);
  world.setRayCast(null);
  assertLanding(-1.75);
});

test("budgets and detail hold births back", () => {
  const world = new World();
  const [low, high] = [world.spawn(drops), world.spawn(drops)];
  high.setPriority(1);
  high.setRadius(1000);
  world.setBudget(40);
  advance(world, 60);
  assert.deepEqual([low.alive, high.alive], [0, 40]);
  world.setBudget(null);
  world.setDetail({ eye: [0, 0, 1000], least: 0.2 });
  advance(world, 100);
  assertNear(low.alive, 20, 1);
  assertNear(high.alive, 140, 1);
});

test("a copy rolls back, and a hot reload keeps the particles", () => {
  const world = new World();
  const instance = world.spawn(drops);
  advance(world, 30);
  const saved = world.clone();
  advance(world, 30);
  const later = instance.stateHash;
  instance.remove();
  advance(world.copy(saved), 30);
  assert.equal(instance.stateHash, later);
  world.replaceEffect(drops, new Effect(plan.replace('"rate"', '"flow"')));
  assert.deepEqual([instance.alive, instance.get("flow")], [60, 60]);
  instance.swap(drops);
  assert.deepEqual([instance.alive, instance.get("flow")], [60, undefined]);
});

test("bad input is an exception that names the cause, and harms nothing", async () => {
  const world = new World();
  const instance = world.spawn(drops);
  const graph = readFileSync(join(root, "graphs/campfire.ron"));
  const faults: [() => unknown, RegExp][] = [
    [() => new Effect(plan.slice(0, 300)), /damaged at \d+:/],
    [() => new Effect(graph), /not a plan; export the graph/],
    [() => new Effect(plan.replace(/version: \d+/, "version: 99")), /newer/],
    [() => world.spawn(Promise.resolve(drops) as never), /await/],
    [() => world.spawn(drops, [1, 2, 3] as never), /position:/],
    [() => world.advance(undefined), /seconds/],
    [() => instance.set("rat", 1), /"rat".*rate/],
    [() => instance.set("rate", [1, 2, 3]), /"rate"/],
    [() => instance.set("rate", Number.NaN), /"rate"/],
    [() => instance.set("fall", "down" as never), /"fall"/],
    [() => instance.trigger("bang"), /"bang".*puff/],
    [() => instance.setPosition([1, 2]), /position/],
    [() => instance.restore(instance.snapshot().subarray(0, 30)), /corrupt/],
    [() => world.spawn(drops, { parameters: { heat: 1 } }), /"heat"/],
    [() => world.setColliders([{ form: "cone" as never }]), /"cone"/],
    [() => new ColliderMesh([0, 0, 0], [0, 0, 1]), /position 1/],
  ];
  for (const [fault, message] of faults) {
    assert.throws(fault, message);
  }
  await assert.rejects(Effect.load(new File(["("], "broken.plan.ron")), /broken\.plan\.ron: .+/);
  advance(world, 30);
  assertNear(world.alive, 30, 1);
  world.dispose();
  assert.throws(() => instance.stop(), /world has been disposed/);
});
