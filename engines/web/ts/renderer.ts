import { fill } from "./draw-list.js";
import { type Effect, unwrap } from "./effect.js";
import { Guard, Owned } from "./module.js";
import { type ColorLike, rgb } from "./values.js";
import type { Camera, DrawOptions } from "./view.js";
import * as wasm from "./wasm/emberwire.js";
import type { World } from "./world.js";

/** What surrounds the particles, and how the picture is exposed. The defaults are the editor's. */
export interface Stage {
  /** Linear, and nearly black by default. */
  background?: ColorLike;
  /** In stops. */
  exposure?: number;
  /** How much bright things glow; 1 by default. */
  bloom?: number;
  /** Whether bright colors roll off toward white; on by default. */
  toneMapping?: boolean;
  /** Whether hard edges are multisampled; on by default. */
  antialias?: boolean;
  /** Leaves the background and distortion out, and writes straight alpha. */
  transparent?: boolean;
  /** Shows a lit floor at y = 0. */
  ground?: boolean;
  /** Shows what the particles collide with. */
  colliders?: boolean;
  /** Shows how many particles cover each pixel. */
  overdraw?: boolean;
  /** Meters from the camera to the subject, about which the ground and the shadows lie. */
  focus?: number;
}

export interface RenderOptions extends DrawOptions, Stage {
  /** Draws the game's opaque objects in linear light, into the framebuffer and the viewport that are set. */
  scene?: () => void;
}

/** The texture units that the module uses. */
const UNITS = 16;

/** Sets what the module takes for granted. Asking for the state, to restore it, would stall a browser. */
function neutralize(gl: WebGL2RenderingContext): void {
  for (const it of [
    gl.POLYGON_OFFSET_FILL,
    gl.RASTERIZER_DISCARD,
    gl.SAMPLE_ALPHA_TO_COVERAGE,
    gl.SAMPLE_COVERAGE,
    gl.STENCIL_TEST,
  ]) {
    gl.disable(it);
  }
  for (const it of [
    gl.UNPACK_FLIP_Y_WEBGL,
    gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL,
    gl.UNPACK_ROW_LENGTH,
    gl.UNPACK_SKIP_PIXELS,
    gl.UNPACK_SKIP_ROWS,
  ]) {
    gl.pixelStorei(it, 0);
  }
  gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
  for (let unit = 0; unit < UNITS; unit++) {
    gl.bindSampler(unit, null);
  }
  gl.frontFace(gl.CCW);
}

/**
 * Draws worlds as the editor does, in a game's own WebGL2 context. While that is lost it draws nothing,
 * and afterwards it goes on by itself.
 *
 * It keeps the framebuffer, the viewport and the scissor, and changes other state. If an engine caches
 * that, have it forget afterwards.
 */
export class Renderer {
  readonly #gl: WebGL2RenderingContext;
  readonly #list = new Owned("renderer", () => new wasm.DrawList());
  readonly #listening = new AbortController();
  #inner: wasm.Renderer | undefined;

  constructor(gl: WebGL2RenderingContext) {
    if (typeof gl?.bindSampler !== "function") {
      throw new TypeError("Emberwire needs a WebGL2 context");
    }
    this.#gl = gl;
    const forget = (event: Event) => {
      // Otherwise the browser would not restore it.
      event.preventDefault();
      this.#free();
    };
    gl.canvas.addEventListener("webglcontextlost", forget, { signal: this.#listening.signal });
  }

  #free(): void {
    const inner = this.#inner;
    this.#inner = undefined;
    inner?.free();
  }

  #work(work: (inner: wasm.Renderer) => void): void {
    const gl = this.#gl;
    this.#list.get();
    if (gl.isContextLost()) {
      return;
    }
    try {
      neutralize(gl);
      this.#inner ??= new wasm.Renderer(gl);
      work(this.#inner);
    } catch (error) {
      if (!gl.isContextLost()) {
        throw error;
      }
      // It was lost within the call. If that ended in a panic, the renderer cannot be freed.
      new Guard().run(() => this.#free());
    }
  }

  #fill(world: World, camera: Camera, options: RenderOptions): wasm.DrawList {
    const { drawingBufferWidth: width, drawingBufferHeight: height } = this.#gl;
    const list = this.#list.get();
    fill(list, world, camera, { ...options, viewport: options.viewport ?? [0, 0, width, height] });
    return list;
  }

  /** Compiles an effect's shaders and uploads its textures ahead. For `render`, pass `linear`. */
  prepare(effect: Effect, { linear = false }: Pick<DrawOptions, "linear"> = {}): void {
    this.#work((inner) => inner.prepare(unwrap(effect), linear));
  }

  /**
   * Adds a world to the bound framebuffer, after the game's opaque objects. Their depth hides the
   * particles, and softens their edges.
   */
  draw(world: World, camera: Camera, options: DrawOptions = {}): void {
    const list = this.#fill(world, camera, options);
    this.#work((inner) => inner.draw(list));
  }

  /** Makes the whole picture, with half-float light, bloom and tone mapping, in the bound framebuffer. */
  render(world: World, camera: Camera, options: RenderOptions = {}): void {
    const { scene, background, focus = "view" in camera ? undefined : camera.distance } = options;
    const stage = {
      ...options,
      focus,
      background: background && rgb(background, "the background"),
    };
    const list = this.#fill(world, camera, options);
    const guard = new Guard();
    const drawScene = (width: number, height: number) => {
      this.#gl.viewport(0, 0, width, height);
      guard.run(() => scene?.());
      neutralize(this.#gl);
    };
    this.#work((inner) => inner.render(list, stage, scene && drawScene));
    guard.rethrow();
  }

  /** Frees its GL objects. */
  dispose(): void {
    this.#listening.abort();
    this.#free();
    this.#list.dispose();
  }
}
