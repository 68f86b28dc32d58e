import {
  type AmbientLight,
  Color,
  type DirectionalLight,
  type HemisphereLight,
  type Layers,
  type Light,
  MathUtils,
  type Object3D,
  type PointLight,
  type SpotLight,
  Vector3,
} from "three";
import type { Lights } from "../lights.js";

type AnyLight = Light &
  Partial<
    Pick<AmbientLight, "isAmbientLight"> &
      Pick<HemisphereLight, "groundColor"> &
      Pick<DirectionalLight, "isDirectionalLight"> &
      Pick<PointLight, "decay"> &
      Pick<SpotLight, "angle" | "penumbra" | "target">
  >;

const FALLOFFS = ["none", "inverse", "inverse_square", "inverse_cube"] as const;

function place(object: Object3D): Vector3 {
  return new Vector3().setFromMatrixPosition(object.matrixWorld);
}

/** A scene's lights, so that a white particle is as bright as a white matte surface that faces them. */
export function lightsOf(scene: Object3D, layers: Layers): Lights {
  const ambient = new Color(0);
  const lights: Lights = { ambient, points: [], suns: [] };
  scene.traverseVisible((object) => {
    const light = object as AnyLight;
    if (!light.isLight || !light.layers.test(layers)) {
      return;
    }
    const own = light.color.clone().lerp(light.groundColor ?? light.color, 0.5);
    const color = own.multiplyScalar(light.intensity / Math.PI);
    const axis = light.target && place(light.target).sub(place(light));
    if (light.isAmbientLight || light.groundColor) {
      ambient.add(color);
    } else if (light.isDirectionalLight && axis) {
      lights.suns.push({ direction: axis, color });
    } else if (light.decay !== undefined) {
      const outerAngle = MathUtils.radToDeg(light.angle ?? 0);
      const cone = axis && {
        axis,
        outerAngle,
        innerAngle: outerAngle * (1 - (light.penumbra ?? 0)),
      };
      lights.points.push({
        position: place(light),
        color,
        cone,
        falloff: FALLOFFS[Math.round(light.decay)],
      });
    }
  });
  return lights;
}
