import { packLights } from "./lights.js";
import { vector } from "./values.js";
import type { Camera, DrawOptions } from "./view.js";
import * as wasm from "./wasm/emberwire.js";
import type { World } from "./world.js";

export function fill(
  list: wasm.DrawList,
  world: World,
  camera: Camera,
  options: DrawOptions & Required<Pick<DrawOptions, "viewport">> & { colliders?: boolean },
): void {
  const { viewport, cullingMargin, lights, instances } = options;
  const matrices =
    "view" in camera
      ? Float32Array.of(...Array.from(camera.view), ...Array.from(camera.projection))
      : wasm.orbitMatrices(
          { ...camera, target: vector(camera.target, "the camera's target") },
          viewport[2],
          viewport[3],
        );
  const own = instances && [...instances].filter((instance) => instance.world === world);
  const packed = {
    viewport: Array.from(viewport, Math.round),
    linear: options.linear ?? false,
    latest: options.latest ?? false,
    colliders: options.colliders ?? false,
    cullingMargin,
    lights: lights && packLights(lights),
  };
  list.fill(
    world.inner.get(),
    matrices,
    packed,
    own && Float64Array.from(own, ({ id }) => id.serial).sort(),
  );
}
