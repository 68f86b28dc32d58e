import {
  BufferGeometry,
  type Camera,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  Quaternion,
  type Scene,
  Vector3,
  Vector4,
  type WebGLRenderer,
} from "three";
import type { Effect } from "../effect.js";
import type { Instance } from "../instance.js";
import type { Lights } from "../lights.js";
import { Renderer } from "../renderer.js";
import type { TransformLike } from "../values.js";
import { type Follower, World } from "../world.js";
import { lightsOf } from "./lights.js";

/** What is kept for each of three.js's renderers. */
interface Drawing {
  renderer: Renderer;
  /** Those that were drawn with an object before them, and whose own turn is still to come. */
  drawn: Set<Object3D>;
  /** Of the latest call of `render`, which three.js counts as a frame. */
  lit?: { frame: number; lights: Lights };
}

const drawings = new WeakMap<WebGLRenderer, Drawing>();
const nothing = new BufferGeometry();
const transparent = new MeshBasicMaterial({
  transparent: true,
  colorWrite: false,
  depthWrite: false,
});

/** Lends three.js's context to our renderer. */
function withContext(
  three: WebGLRenderer,
  work: (renderer: Renderer, linear: boolean) => void,
): void {
  const { renderer } = drawingOf(three);
  const target = three.getRenderTarget();
  const [face, level] = [three.getActiveCubeFace(), three.getActiveMipmapLevel()];
  try {
    work(renderer, target !== null && !(target as { isXRRenderTarget?: boolean }).isXRRenderTarget);
  } finally {
    three.resetState();
    three.setRenderTarget(target, face, level);
  }
}

function drawingOf(three: WebGLRenderer): Drawing {
  let drawing = drawings.get(three);
  if (!drawing) {
    if (
      !("renderLists" in three) ||
      three.capabilities.logarithmicDepthBuffer ||
      three.capabilities.reversedDepthBuffer
    ) {
      throw new Error("Emberwire needs a WebGLRenderer with a plain depth buffer");
    }
    drawing = {
      renderer: new Renderer(three.getContext() as WebGL2RenderingContext),
      drawn: new Set(),
    };
    drawings.set(three, drawing);
  }
  return drawing;
}

function viewportOf(three: WebGLRenderer, camera: Camera & { viewport?: Vector4 }): Vector4 {
  const current = camera.viewport ?? three.getCurrentViewport(new Vector4());
  // It is empty until three.js is first given a size or a target.
  const { width, height } = three.domElement;
  return current.z > 0 ? current : new Vector4(0, 0, width, height);
}

/** Compiles an effect's shaders and uploads its textures ahead, for the render target that is set. */
export function prepare(three: WebGLRenderer, effect: Effect): void {
  withContext(three, (renderer, linear) => renderer.prepare(effect, { linear }));
}

/**
 * Shows an instance in a three.js scene, among its transparent objects.
 *
 * The instance follows the object whenever its world advances, with the largest of the three scales.
 * Once the instance has gone, the object removes itself from its parent.
 */
export class EffectObject extends Mesh {
  readonly instance: Instance;
  #isPlaced = false;

  /** Its own position, turn and scale begin as those of the instance. */
  constructor(instance: Instance) {
    super(nothing, transparent);
    if (!(instance?.world instanceof World)) {
      throw new TypeError("an EffectObject takes an instance, as from world.spawn(effect)");
    }
    this.instance = instance;
    this.frustumCulled = false;
    const { position, rotation, scale } = instance.transform;
    this.position.fromArray(position);
    this.quaternion.fromArray(rotation);
    this.scale.setScalar(scale);

    const follower: Follower = {
      beforeAdvance: () => {
        if (this.#isPlaced) {
          instance.setTransform(this.#transform());
        } else {
          this.teleport();
        }
        this.#isPlaced = true;
      },
      afterAdvance: () => {
        if (!instance.exists) {
          instance.world.followers.delete(follower);
          this.removeFromParent();
        }
      },
    };
    instance.world.followers.add(follower);
  }

  #transform(): TransformLike {
    const [position, rotation, scale] = [new Vector3(), new Quaternion(), new Vector3()];
    this.updateWorldMatrix(true, false);
    this.matrixWorld.decompose(position, rotation, scale);
    return { position, rotation, scale: Math.max(...scale.toArray().map(Math.abs)) };
  }

  /** Puts the instance at the object's place at once, with no births along the way. */
  teleport(): void {
    this.instance.teleport(this.#transform());
  }

  /** The effects that follow it with nothing of three.js's between, so that they share draw calls. */
  #run(three: WebGLRenderer, scene: Scene): EffectObject[] {
    const items = three.renderLists.get(scene, 0).transparent;
    const run: EffectObject[] = [this];
    const own = items.findIndex(({ object }) => object === this);
    for (let at = own + 1; own >= 0 && at < items.length; at++) {
      const object = items[at]?.object;
      if (!(object instanceof EffectObject) || object.instance.world !== this.instance.world) {
        break;
      }
      run.push(object);
    }
    return run;
  }

  /** @internal */
  override onBeforeRender(three: WebGLRenderer, scene: Scene, camera: Camera): void {
    const drawing = drawingOf(three);
    const { frame } = three.info.render;
    if (drawing.lit?.frame !== frame) {
      drawing.lit = { frame, lights: lightsOf(scene, camera.layers) };
      drawing.drawn.clear();
    }
    // With an override, the pass is for something like normals.
    if (drawing.drawn.delete(this) || scene.overrideMaterial) {
      return;
    }
    const run = this.#run(three, scene);
    for (const object of run.slice(1)) {
      drawing.drawn.add(object);
    }
    const matrices = {
      view: camera.matrixWorldInverse.elements,
      projection: camera.projectionMatrix.elements,
    };
    const viewport = viewportOf(three, camera);
    const options = {
      viewport: viewport.toArray(),
      lights: drawing.lit.lights,
      instances: run.map((object) => object.instance),
    };
    withContext(three, (renderer, linear) =>
      renderer.draw(this.instance.world, matrices, { ...options, linear }),
    );
    three.state.viewport(viewport);
  }

  /** @internal */
  override raycast(): void {}

  /** The copy shows a copy of the instance, which stays until it is removed or released. */
  override clone(recursive?: boolean): this {
    return new EffectObject(this.instance.world.duplicate(this.instance)).copy(
      this,
      recursive,
    ) as this;
  }
}
