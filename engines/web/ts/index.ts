export { type Collider, ColliderMesh, type RayCast } from "./colliders.js";
export { Effect, type Parameter } from "./effect.js";
export type { Instance, Trigger } from "./instance.js";
export type { Falloff, Lights, PointLight, SunLight } from "./lights.js";
export { init } from "./module.js";
export { Player, type PlayerOptions } from "./player.js";
export { Renderer, type RenderOptions, type Stage } from "./renderer.js";
export type {
  Color,
  ColorLike,
  Transform,
  TransformLike,
  Value,
  ValueLike,
  Vector,
  VectorLike,
} from "./values.js";
export type { Camera, DrawOptions, Orbit } from "./view.js";
export { type Detail, type EffectEvent, type SpawnOptions, World } from "./world.js";
