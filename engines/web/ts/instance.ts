import { type Effect, unwrap } from "./effect.js";
import type { Lights } from "./lights.js";
import {
  type ColorLike,
  color,
  packTransform,
  packValue,
  type Transform,
  type TransformLike,
  unpackValue,
  type Value,
  type ValueLike,
  type Vector,
  type VectorLike,
  vector,
} from "./values.js";
import * as wasm from "./wasm/emberwire.js";
import type { World } from "./world.js";

/** An event that the game fires, in the world. */
export interface Trigger {
  /** Where children are born; the instance's own position by default. */
  position?: VectorLike;
  /** What children can inherit. */
  velocity?: VectorLike;
  /** What children can be aligned to; up by default. */
  normal?: VectorLike;
  /** What children can inherit; white by default. */
  color?: ColorLike;
}

/** @internal */
export interface Id {
  index: number;
  serial: number;
}

let lightList: wasm.DrawList | undefined;

/** One playing copy of an effect. Once it has gone from its world, it is empty, and changing it does nothing. */
export class Instance {
  readonly world: World;
  /** @internal */
  readonly id: Id;

  /** @internal */
  constructor(world: World, id: Id) {
    this.world = world;
    this.id = id;
  }

  #select(): wasm.World {
    const world = this.world.inner.get();
    world.select(this.id.index, this.id.serial);
    return world;
  }

  /** Whether it is still in its world. */
  get exists(): boolean {
    const { inner } = this.world;
    return !inner.isDisposed && inner.get().select(this.id.index, this.id.serial);
  }

  /** The steps that it has run. */
  get steps(): number {
    return this.#select().steps();
  }

  /** The seconds that those make. */
  get time(): number {
    return this.#select().time();
  }

  /** Its live particles. */
  get alive(): number {
    return this.#select().alive();
  }

  /** Whether no particle lives, and none will be born unless the game does something. */
  get isFinished(): boolean {
    return !this.#select().isRunning();
  }

  /** The box around the centers of its particles, if it has any. */
  get bounds(): { min: Vector; max: Vector } | undefined {
    const corners: [Vector, Vector] | undefined = this.#select().bounds();
    return corners && { min: corners[0], max: corners[1] };
  }

  /** Its lights, for the game to light its scene with. */
  get lights(): Lights<Vector, Vector> {
    lightList ??= new wasm.DrawList();
    return lightList.lights(this.#select());
  }

  /** Sixteen hexadecimal digits that are the same wherever this release plays the same inputs. */
  get stateHash(): string {
    return this.#select().stateHash().toString(16).padStart(16, "0");
  }

  /** Where its randomness starts. */
  get seed(): bigint {
    return this.#select().seed();
  }

  /** Set it before the first step, or restart afterwards. */
  setSeed(seed: bigint | number): void {
    this.#select().setSeed(BigInt(seed));
  }

  /** A copy of where it was last put. */
  get transform(): Transform {
    const [position, rotation, scale] = this.#select().transform();
    return { position, rotation, scale };
  }

  /** Moves it there evenly across the next advance. */
  setTransform(transform: TransformLike): void {
    const numbers = packTransform(transform);
    this.#select().setTransform(numbers);
  }

  /** The same, with its turn and its scale kept. */
  setPosition(position: VectorLike): void {
    const numbers = vector(position, "a position");
    this.#select().setPosition(...numbers);
  }

  /** Puts it there at once, with no births along the way. */
  teleport(transform: TransformLike): void {
    const numbers = packTransform(transform);
    this.#select().teleport(numbers);
  }

  /** The value of an exposed parameter, if there is one of this name. */
  get(name: string): Value | undefined {
    const numbers = this.#select().get(name);
    return numbers.length > 0 ? unpackValue(numbers) : undefined;
  }

  /** Sets an exposed parameter, from the next step on. It throws for a wrong name or value. */
  set(name: string, value: ValueLike): void {
    const numbers = packValue(value, name);
    this.#select().set(name, numbers);
  }

  /** Fires the `game_event` nodes of this name, at the start of the next step. */
  trigger(name: string, at: Trigger | VectorLike = {}): void {
    const trigger: Trigger = "length" in at || "x" in at ? { position: at } : at;
    const packed = {
      position: vector(trigger.position ?? this.transform.position, "a position"),
      velocity: trigger.velocity && vector(trigger.velocity, "a velocity"),
      normal: trigger.normal && vector(trigger.normal, "a normal"),
      color: trigger.color && color(trigger.color, "a color"),
    };
    this.#select().trigger(name, packed);
  }

  /** Ends its rate and burst emitters. Live particles finish. */
  stop(): void {
    this.#select().stop();
  }

  /** Begins its emitters again. Live particles carry on. */
  start(): void {
    this.#select().start();
  }

  /** Removes all its particles, with no events. The emitters go on. */
  clear(): void {
    this.#select().clear();
  }

  /** Goes back to before the first step. It keeps its seed, its parameters and its place. */
  restart(): void {
    this.#select().restart();
  }

  /** Runs ahead by some seconds where it stands, an hour at most. No events reach the game. */
  prewarm(seconds: number): void {
    this.#select().prewarm(seconds);
  }

  /** Goes to the step nearest to a time. To go back, it restarts. */
  seek(seconds: number): void {
    this.#select().seek(seconds);
  }

  /** Makes it run faster or slower, by a factor from 0 to 100. */
  setTimeScale(scale: number): void {
    this.#select().setTimeScale(scale);
  }

  /** Sets the most seconds that one advance catches up; 0.25 at first. Past that its clock slips. */
  setCatchUpLimit(seconds: number): void {
    this.#select().setCatchUpLimit(seconds);
  }

  /** Scales the births of its rate and burst emitters, from 0 to 1. */
  setEmissionScale(scale: number): void {
    this.#select().setEmissionScale(scale);
  }

  /** Under a budget, it takes room from instances of a lower priority. That is 0 at first. */
  setPriority(priority: number): void {
    this.#select().setPriority(priority);
  }

  /** Sets its size for the level of detail. At first that is what its saved camera frames. */
  setRadius(radius: number): void {
    this.#select().setRadius(radius);
  }

  /** Plays another effect from here on. Emitters of the same id keep their particles. */
  swap(effect: Effect): void {
    this.#select().swap(unwrap(effect));
  }

  /** All of its state but its effect and the game's colliders, for any platform and any later release. */
  snapshot(): Uint8Array {
    return this.#select().snapshot();
  }

  /** Goes back to a snapshot of its effect, or of an earlier edit of that. */
  restore(snapshot: Uint8Array | ArrayBuffer): void {
    this.#select().restore(new Uint8Array(snapshot));
  }

  /** Stops it, and removes it once its particles have finished. */
  release(): void {
    this.#select().release();
  }

  /** Removes it at once. */
  remove(): void {
    this.#select().remove();
  }
}
