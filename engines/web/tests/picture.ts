import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { output, references } from "./project.js";

const TILE = 16;

export class Picture {
  constructor(readonly png: PNG) {}

  static reference(file: string): Picture {
    return new Picture(PNG.sync.read(readFileSync(join(references, file))));
  }

  /** From a screenshot or a data URL. It is kept under this name. */
  static keep(name: string, taken: Buffer | string): Picture {
    const bytes = typeof taken === "string" ? Buffer.from(taken.split(",")[1], "base64") : taken;
    writeFileSync(join(output, `${name}.png`), bytes);
    return new Picture(PNG.sync.read(bytes));
  }

  at(x: number, y: number): number[] {
    const first = 4 * (y * this.png.width + x);
    return [...this.png.data.subarray(first, first + 3)];
  }

  assertAt(x: number, y: number, expected: number[]): void {
    const seen = this.at(x, y);
    assert.ok(
      seen.every((channel, at) => Math.abs(channel - expected[at]) <= 3),
      `${seen} at (${x}, ${y}), not ${expected}`,
    );
  }

  /** The share of the pixels that have a channel above 200. */
  get brightShare(): number {
    const { data, width, height } = this.png;
    return (
      data.filter((_, at) => at % 4 === 0 && Math.max(...data.subarray(at, at + 3)) > 200).length /
      (width * height)
    );
  }

  /** The largest mean difference of a channel within a tile, in steps of 255. */
  difference({ png: other }: Picture): number {
    const { width, height, data } = this.png;
    assert.deepEqual([width, height], [other.width, other.height]);
    const sums = new Float64Array((4 * width * height) / TILE ** 2);
    data.forEach((value, at) => {
      const [x, y] = [(at >> 2) % width, Math.floor((at >> 2) / width)];
      const tile = Math.floor(y / TILE) * (width / TILE) + Math.floor(x / TILE);
      sums[4 * tile + (at % 4)] += Math.abs(value - other.data[at]);
    });
    return Math.max(...sums) / TILE ** 2;
  }
}
