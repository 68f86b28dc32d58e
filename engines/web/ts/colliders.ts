import { Owned } from "./module.js";
import {
  packTransform,
  type TransformLike,
  type Vector,
  type VectorLike,
  vector,
} from "./values.js";
import * as wasm from "./wasm/emberwire.js";

/** Triangles that particles can hit, on both faces. */
export class ColliderMesh {
  /** @internal */
  readonly inner: Owned<wasm.ColliderMesh>;

  /** Three numbers make a position, and three indices a triangle. Without indices, three positions do. */
  constructor(positions: ArrayLike<number>, indices?: ArrayLike<number>) {
    const corners = indices
      ? Uint32Array.from(indices)
      : Uint32Array.from({ length: positions.length / 3 }, (_, at) => at);
    this.inner = new Owned(
      "mesh",
      () => new wasm.ColliderMesh(Float32Array.from(positions), corners),
    );
  }

  /** Frees it sooner than the garbage collector would. The worlds that have it keep it. */
  dispose(): void {
    this.inner.dispose();
  }
}

/**
 * An obstacle for `game_collider` nodes, where it is at the end of the next advance. Before its
 * transform, a plane is solid below y = 0, a sphere has radius 1, and so has a disc at y = 0.
 */
export type Collider = TransformLike & {
  /** How fast it moves, so that it pushes particles. */
  velocity?: VectorLike;
  /** Whether a sphere or a box keeps particles in, not out. */
  inside?: boolean;
} & (
    | { form: "plane" | "sphere" | "disc" }
    | { form: "box"; halfSize: VectorLike }
    | { form: "mesh"; mesh: ColliderMesh }
  );

/** Gives the first hit between two points. It is called for every moving particle in every step. */
export type RayCast = (
  from: Vector,
  to: Vector,
) => { position: VectorLike; normal: VectorLike } | null | undefined;

/** @internal */
export function addShape(shapes: wasm.Shapes, collider: Collider): void {
  const transform = packTransform(collider);
  const forms = { plane: wasm.Form.Plane, sphere: wasm.Form.Sphere, disc: wasm.Form.Disc };
  if (collider.form === "box") {
    shapes.addBox(...vector(collider.halfSize, "a box's halfSize"), transform);
  } else if (collider.form === "mesh") {
    shapes.addMesh(collider.mesh.inner.get(), transform);
  } else if (Object.hasOwn(forms, collider.form)) {
    shapes.add(forms[collider.form], transform);
  } else {
    throw new TypeError(`a collider is a plane, sphere, disc, box or mesh, not "${collider.form}"`);
  }
  shapes.finish(...vector(collider.velocity ?? [0, 0, 0], "a velocity"), collider.inside ?? false);
}
