// As tests/platforms/replay.rs in the repository's root, with the package's module.

import { readFileSync, writeFileSync } from "node:fs";
import { Effect, World } from "emberwire";

const [mode, plans, snapshots] = process.argv.slice(2);
for (const name of readFileSync(`${plans}/names`, "utf8").trim().split("\n")) {
  const steps = Number(readFileSync(`${plans}/${name}.steps`, "utf8"));
  const effect = new Effect(readFileSync(`${plans}/${name}.plan.ron`));
  const world = new World();
  const instance = world.spawn(effect);
  const file = `${snapshots}/${name}.snapshot`;
  if (mode === "save") {
    instance.seek(steps / effect.stepsPerSecond);
    writeFileSync(file, instance.snapshot());
  } else {
    instance.setSeed(~effect.seed);
    instance.restore(readFileSync(file));
  }
  instance.seek((2 * steps) / effect.stepsPerSecond);
  const pinned = instance.stateHash;
  for (let along = 0; along < 12 / 16; along += 1 / 16) {
    instance.setTransform({
      position: [along, 0, 0.5],
      rotation: [0, along, 0.25, 1],
      scale: 1 + along,
    });
    world.advance(0.013);
  }
  console.log(name, pinned, instance.stateHash);
  world.dispose();
}
