import instantiate from "./wasm/emberwire.js";

let loading: Promise<void> | undefined;
let isLoaded = false;

function ownAddress(): URL {
  // Before version 8, Vite's development server moves the code and leaves the module behind.
  const [modules, moved] = import.meta.url.split("/.vite/deps/");
  return moved === undefined
    ? new URL("./wasm/emberwire_bg.wasm", import.meta.url)
    : new URL(`${modules}/emberwire/dist/wasm/emberwire_bg.wasm`);
}

/**
 * Loads the WebAssembly, from beside this file unless it is given. `Effect.load` does that by itself.
 * After a failure it can be called again.
 */
export function init(
  module?: string | URL | Response | BufferSource | WebAssembly.Module,
): Promise<void> {
  loading ??= instantiate({
    module_or_path: module ?? ownAddress(),
  }).then(markLoaded, (cause: unknown) => {
    loading = undefined;
    throw new Error(`cannot load Emberwire's WebAssembly: ${cause}`, { cause });
  });
  return loading;
}

export function markLoaded(): void {
  loading ??= Promise.resolve();
  isLoaded = true;
}

/** Something in the module's memory. It is freed on request, or else with its owner. */
export class Owned<T extends { free(): void }> {
  readonly #noun: string;
  #value: T | undefined;

  constructor(noun: string, make: () => T) {
    if (!isLoaded) {
      throw new Error(`await init() or Effect.load() before making the first ${noun}`);
    }
    this.#noun = noun;
    this.#value = make();
  }

  get isDisposed(): boolean {
    return this.#value === undefined;
  }

  get(): T {
    if (this.#value === undefined) {
      throw new Error(`this ${this.#noun} has been disposed`);
    }
    return this.#value;
  }

  dispose(): void {
    this.#value?.free();
    this.#value = undefined;
  }
}

/** Holds what a game's callback throws, so that it does not unwind the module. */
export class Guard {
  #thrown: { error: unknown } | undefined;

  run<T>(callback: () => T): T | undefined {
    try {
      return callback();
    } catch (error) {
      this.#thrown ??= { error };
      return undefined;
    }
  }

  /** Throws the first error since this was last called. */
  rethrow(): void {
    const thrown = this.#thrown;
    this.#thrown = undefined;
    if (thrown) {
      throw thrown.error;
    }
  }
}
