import type { Effect } from "./effect.js";
import { frame } from "./framing.js";
import type { Instance } from "./instance.js";
import { controlOrbit } from "./orbit-controls.js";
import { Renderer, type RenderOptions } from "./renderer.js";
import type { Orbit } from "./view.js";
import { World } from "./world.js";

export interface PlayerOptions {
  /** Whether dragging, the wheel and a pinch move the camera. */
  controls?: boolean;
  /** Whether the page shows behind the effect, with no ground or colliders. */
  transparent?: boolean;
}

/** In seconds: how long a finished effect rests before it plays again. */
const REST = 0.5;

/** Plays an effect on a canvas, and follows the size that CSS gives that. */
export class Player {
  /** It can take more instances. */
  readonly world = new World();
  /** At first the effect's own. */
  camera: Orbit;
  /** How the picture is made. */
  stage: RenderOptions;
  /** While it is paused, it still draws. */
  paused = false;
  /** Whether an effect that has finished begins again. One that waits for a trigger does not. */
  loop = true;
  /** Called in each frame with the seconds that are about to pass. */
  onFrame: ((seconds: number) => void) | undefined;

  readonly #canvas: HTMLCanvasElement;
  readonly #renderer: Renderer;
  readonly #listening = new AbortController();
  #instance: Instance;
  #effect: Effect;
  #request: number;
  #lastTime: number | undefined;
  #rested = 0;

  constructor(canvas: HTMLCanvasElement, effect: Effect, options: PlayerOptions = {}) {
    const { controls = false, transparent = false } = options;
    // The renderer has a depth buffer and samples of its own.
    const gl = canvas.getContext("webgl2", {
      alpha: transparent,
      premultipliedAlpha: false,
      antialias: false,
      depth: false,
    });
    if (!gl) {
      throw new Error("this browser has no WebGL2, or the canvas has another kind of context");
    }
    this.#canvas = canvas;
    this.#effect = effect;
    this.#instance = this.world.spawn(effect);
    this.camera = frame(effect);
    this.stage = { transparent, ground: effect.ground && !transparent, colliders: !transparent };
    this.#renderer = new Renderer(gl);
    this.#renderer.prepare(effect, { linear: true });
    if (controls) {
      controlOrbit(canvas, () => this.camera, this.#listening.signal);
    }
    this.#request = requestAnimationFrame(this.#tick);
  }

  /** The effect's playing copy. */
  get instance(): Instance {
    return this.#instance;
  }

  /** Plays another effect instead, from its own camera. */
  show(effect: Effect): void {
    this.#renderer.prepare(effect, { linear: true });
    this.camera = frame(effect);
    this.stage.ground = effect.ground && !this.stage.transparent;
    this.#instance.remove();
    this.#instance = this.world.spawn(effect, { seed: effect.seed });
    this.#effect = effect;
    this.#lastTime = undefined;
  }

  /** Draws at once, as for `canvas.toBlob`. */
  draw(): void {
    this.#resize();
    this.#renderer.render(this.world, this.camera, this.stage);
  }

  #resize(): void {
    const canvas = this.#canvas;
    const { clientWidth, clientHeight } = canvas;
    const width = Math.round(clientWidth * devicePixelRatio);
    const height = Math.round(clientHeight * devicePixelRatio);
    if (width === 0 || height === 0 || (canvas.width === width && canvas.height === height)) {
      return;
    }
    Object.assign(canvas, { width, height });
    // With no size from CSS, it would grow with its pixels in every frame.
    if (Math.abs(canvas.clientWidth - clientWidth) > 1) {
      canvas.style.width = `${clientWidth}px`;
    }
    if (Math.abs(canvas.clientHeight - clientHeight) > 1) {
      canvas.style.height = `${clientHeight}px`;
    }
  }

  readonly #tick = (time: number): void => {
    this.#request = requestAnimationFrame(this.#tick);
    const seconds = this.paused ? 0 : (time - (this.#lastTime ?? time)) / 1000;
    this.#lastTime = time;
    this.onFrame?.(seconds);
    if (this.#listening.signal.aborted) {
      return;
    }
    const isOver = this.loop && this.#instance.isFinished && this.#effect.triggers.length === 0;
    this.#rested = isOver ? this.#rested + seconds : 0;
    if (this.#rested > REST) {
      this.#instance.restart();
    }
    this.world.advance(seconds);
    if (!this.#listening.signal.aborted) {
      this.draw();
    }
  };

  /** Stops it, and frees all but its effects. */
  dispose(): void {
    cancelAnimationFrame(this.#request);
    this.#listening.abort();
    this.#renderer.dispose();
    this.world.dispose();
  }
}
