import type { Instance } from "./instance.js";
import type { Lights } from "./lights.js";
import type { Vector } from "./values.js";

/** A camera that circles a point. Angles are in degrees. */
export interface Orbit {
  target: Vector;
  distance: number;
  /** About the vertical. At 0 the eye is toward +Z. */
  yaw: number;
  /** Above the horizon. */
  pitch: number;
  /** The vertical field of view. */
  fov: number;
  /** The picture's height in meters, if the lines of sight are parallel. */
  orthographic?: number;
}

/** An orbit, or matrices as WebGL has them: column by column, looking along −Z, with depth from −1 to 1. */
export type Camera = Readonly<Orbit> | { view: ArrayLike<number>; projection: ArrayLike<number> };

export interface DrawOptions {
  /** The picture's place in the target, in pixels. By default it is the whole canvas. */
  viewport?: readonly [x: number, y: number, width: number, height: number];
  /** Whether the target holds linear light, which the game tone-maps and encodes afterwards. */
  linear?: boolean;
  /** The game's lights, for all that is lit. */
  lights?: Partial<Lights>;
  /** Draws only these. */
  instances?: Iterable<Instance>;
  /** Leaves out what lies outside the picture. It is how many meters may be drawn beyond a particle's center. */
  cullingMargin?: number;
  /** Draws the state after the last step. Otherwise drawing interpolates, one step behind. */
  latest?: boolean;
}
