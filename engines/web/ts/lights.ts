import { type ColorLike, rgb, type VectorLike, vector } from "./values.js";

/** How a light weakens with distance. */
export type Falloff =
  "inverse_square" | "none" | "inverse" | "inverse_cube" | "inverse_sqrt" | "inverse_log";

/** `V` and `C` are how a vector and a color are given. */
export interface PointLight<V = VectorLike, C = ColorLike> {
  position: V;
  /** Times its intensity. */
  color: C;
  /** Nearer than this, it gets no brighter. 0.1 by default. */
  minDistance?: number;
  /** `"inverse_square"` by default. */
  falloff?: Falloff;
  /** Makes it a spot light, which fades between two angles from its axis, in degrees. */
  cone?: { axis: V; innerAngle: number; outerAngle: number };
}

export interface SunLight<V = VectorLike, C = ColorLike> {
  /** The way that the light travels. */
  direction: V;
  /** Times its intensity. */
  color: C;
  /** Whether particles keep it off the effects' solid surfaces. */
  castsShadows?: boolean;
}

export interface Lights<V = VectorLike, C = ColorLike> {
  ambient: C;
  points: PointLight<V, C>[];
  suns: SunLight<V, C>[];
}

export function packLights({
  ambient = [0, 0, 0],
  points = [],
  suns = [],
}: Partial<Lights>): Lights {
  return {
    ambient: rgb(ambient, "the ambient light"),
    points: points.map((light) => ({
      ...light,
      position: vector(light.position, "a light's position"),
      color: rgb(light.color, "a light's color"),
      cone: light.cone && { ...light.cone, axis: vector(light.cone.axis, "a light's axis") },
    })),
    suns: suns.map((sun) => ({
      ...sun,
      direction: vector(sun.direction, "a sun's direction"),
      color: rgb(sun.color, "a sun's color"),
    })),
  };
}
