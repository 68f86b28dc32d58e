import { init, Owned } from "./module.js";
import { type Color, unpackValue, type Vector } from "./values.js";
import type { Orbit } from "./view.js";
import * as wasm from "./wasm/emberwire.js";

/** An exposed parameter. `min` and `max` are the ends of its slider, and do not clamp. */
export type Parameter = { name: string; min: number; max: number } & (
  | { type: "number"; default: number }
  | { type: "vector"; default: Vector }
  | { type: "color"; default: Color }
);

interface Description
  extends Pick<Effect, "name" | "stepsPerSecond" | "triggers" | "camera" | "ground"> {
  parameters: { name: string; numbers: number[]; min: number; max: number }[];
}

async function fetchPlan(source: string | URL | Response | Blob): Promise<ArrayBuffer> {
  const body = source instanceof Response || source instanceof Blob ? source : await fetch(source);
  if (body instanceof Response && !body.ok) {
    throw new Error(`the server says ${body.status} ${body.statusText}`.trim());
  }
  if (body instanceof Response && body.headers.get("content-type")?.startsWith("text/html")) {
    throw new Error("the server sent a web page, as some do for a file that is missing");
  }
  return body.arrayBuffer();
}

/** A plan that is ready to play. It never changes, and any number of instances share it. */
export class Effect {
  /** Its title, which may be empty. */
  readonly name: string;
  /** The seed of a world's first instance. */
  readonly seed: bigint;
  readonly stepsPerSecond: number;
  readonly parameters: readonly Parameter[];
  /** The names of the events that the game can fire. */
  readonly triggers: readonly string[];
  /** The view that was saved with it. */
  readonly camera: Readonly<Orbit> | undefined;
  /** Whether the editor shows it over a ground. */
  readonly ground: boolean;
  /** @internal */
  readonly inner: Owned<wasm.Effect>;

  /** Fetches or reads what `emberwire export` wrote. An error names the file and the cause. */
  static async load(source: string | URL | Response | Blob): Promise<Effect> {
    const loading = init();
    // If the plan fails first, that is the error to report.
    loading.catch(() => {});
    try {
      const plan = await fetchPlan(source);
      await loading;
      return new Effect(plan);
    } catch (cause) {
      const file =
        source instanceof Response
          ? source.url
          : source instanceof Blob
            ? (source as File).name
            : source;
      const message = cause instanceof Error ? cause.message : cause;
      throw new Error(`${file || "the plan"}: ${message}`, { cause });
    }
  }

  /** From a plan's text or bytes, once `init` has finished. */
  constructor(plan: string | ArrayBuffer | Uint8Array) {
    const bytes = typeof plan === "string" ? new TextEncoder().encode(plan) : new Uint8Array(plan);
    this.inner = new Owned("effect", () => new wasm.Effect(bytes));
    const about: Description = this.inner.get().describe();
    this.name = about.name;
    this.seed = this.inner.get().seed();
    this.stepsPerSecond = about.stepsPerSecond;
    this.parameters = about.parameters.map(({ numbers, ...rest }) => {
      const type = numbers.length === 1 ? "number" : numbers.length === 3 ? "vector" : "color";
      return { ...rest, type, default: unpackValue(numbers) } as Parameter;
    });
    this.triggers = about.triggers;
    this.camera = about.camera;
    this.ground = about.ground;
  }

  /** Frees it sooner than the garbage collector would. Its instances play on. */
  dispose(): void {
    this.inner.dispose();
  }
}

/** @internal */
export function unwrap(effect: Effect): wasm.Effect {
  if (!(effect instanceof Effect)) {
    throw new TypeError("expected an Effect; is an `await` missing before Effect.load?");
  }
  return effect.inner.get();
}
