// Times a step and its draw data in WebAssembly and natively, by turns, as `emberwire bench` does.
// It takes graphs, and by default the workload of docs/performance.md. It needs dist/.

import { resolve } from "node:path";
import { fill } from "../dist/draw-list.js";
import { frame } from "../dist/framing.js";
import { Effect, World } from "../dist/node.js";
import { DrawList } from "../dist/wasm/emberwire.js";
import { emberwire } from "./tools.js";

const [ROUNDS, FRAMES, WARMUP] = [7, 200, 3];

/** @type {(samples: number[]) => number} */
const median = (samples) => samples.sort((a, b) => a - b)[samples.length >> 1] ?? Number.NaN;

/**
 * In ns for each particle.
 * @type {(effect: Effect) => number}
 */
function timeHere(effect) {
  const [world, list, camera] = [new World(), new DrawList(), frame(effect)];
  world.spawn(effect).prewarm(WARMUP);
  const times = Array.from({ length: FRAMES }, () => {
    const start = performance.now();
    world.advance(1 / effect.stepsPerSecond);
    fill(list, world, camera, { viewport: [0, 0, 960, 540] });
    return ((performance.now() - start) * 1e6) / world.alive;
  });
  world.dispose();
  list.free();
  return median(times);
}

const given = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? ".", path));
for (const graph of given.length > 0 ? given : ["tests/cases/benchmark.ron"]) {
  const effect = new Effect(emberwire("export", graph, "-o", "-"));
  const rounds = Array.from({ length: ROUNDS }, () => {
    const report = JSON.parse(
      emberwire("bench", graph, "--threads=1", `--frames=${FRAMES}`, `--warmup=${WARMUP}`),
    );
    return { native: report.step_ns + report.draw_ns, wasm: timeHere(effect) };
  });
  const native = Math.min(...rounds.map((round) => round.native));
  const wasm = Math.min(...rounds.map((round) => round.wasm));
  const ratio = (wasm / native).toFixed(2);
  console.log(
    `${graph}: ${wasm.toFixed(2)} ns in WebAssembly, ${native.toFixed(2)} natively; the ratio is ${ratio}`,
  );
}
