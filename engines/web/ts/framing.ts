import type { Effect } from "./effect.js";
import type { Vector } from "./values.js";
import type { Orbit } from "./view.js";
import { World } from "./world.js";

/** The effect's saved camera, or else one that shows the particles of its first two seconds. */
export function frame(effect: Effect): Orbit {
  if (effect.camera) {
    return structuredClone(effect.camera);
  }
  const world = new World();
  const scout = world.spawn(effect);
  const corners: Vector[] = [[0, 0, 0]];
  for (let tenth = 0; tenth < 20; tenth++) {
    world.advance(0.1);
    corners.push(...Object.values<Vector>(scout.bounds ?? {}));
  }
  world.dispose();
  const spans = [0, 1, 2].map((axis) => {
    const along = corners.map((corner) => corner[axis] as number).filter(Number.isFinite);
    return { low: Math.min(...along), high: Math.max(...along) };
  });
  const diameter = Math.hypot(...spans.map(({ low, high }) => high - low));
  const target = spans.map(({ low, high }) => (low + high) / 2) as Vector;
  return { target, distance: 1.3 * (diameter + 1), yaw: 30, pitch: 15, fov: 45 };
}
