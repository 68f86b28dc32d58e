import { addShape, type Collider, type RayCast } from "./colliders.js";
import { type Effect, unwrap } from "./effect.js";
import { type Id, Instance } from "./instance.js";
import { Guard, Owned } from "./module.js";
import {
  type Color,
  packTransform,
  type TransformLike,
  type ValueLike,
  type Vector,
  type VectorLike,
  vector,
} from "./values.js";
import * as wasm from "./wasm/emberwire.js";

export interface SpawnOptions extends TransformLike {
  parameters?: Record<string, ValueLike>;
  /** By default, the effect's seed plus the number of instances that the world has spawned. */
  seed?: bigint | number;
}

/** Scales births by how large an effect is on screen. */
export interface Detail {
  eye: VectorLike;
  /** The vertical field of view in degrees; 45 by default. */
  fov?: number;
  /** The picture's height in meters, if the camera is orthographic. */
  orthographic?: number;
  /** The share of the screen's height from which an effect emits in full; 0.5 by default. */
  fullSize?: number;
  /** The least share of its births that an effect keeps; 0.1 by default. */
  least?: number;
}

/** What a `send_to_game` node sent, in the world. */
export interface EffectEvent {
  instance: Instance;
  name: string;
  /** In the instance's seconds. */
  time: number;
  position: Vector;
  /** At a hit, that with which the particle arrived. */
  velocity: Vector;
  /** The surface's at a hit, and otherwise the particle's direction. */
  normal: Vector;
  /** The particle's, before look nodes. */
  color: Color;
}

/** @internal */
export interface Follower {
  beforeAdvance(): void;
  afterAdvance(): void;
}

/** All the effects that a game is playing. */
export class World implements Iterable<Instance> {
  /** @internal */
  readonly inner = new Owned("world", () => new wasm.World());
  /** @internal */
  readonly followers = new Set<Follower>();
  /** By their serials, so that one instance is always one object. */
  readonly #instances = new Map<number, Instance>();
  readonly #listeners = new Map<string, Set<(event: EffectEvent) => void>>();
  #events: readonly EffectEvent[] = [];
  #guard = new Guard();

  #instance(id: Id): Instance {
    const known = this.#instances.get(id.serial);
    const instance = known?.id.index === id.index ? known : new Instance(this, id);
    this.#instances.set(id.serial, instance);
    return instance;
  }

  #start(effect: Effect, options: SpawnOptions, goes: boolean): Instance {
    const instance = this.#instance(
      this.inner.get().spawn(unwrap(effect), packTransform(options), goes),
    );
    try {
      if (options.seed !== undefined) {
        instance.setSeed(options.seed);
      }
      for (const [name, value] of Object.entries(options.parameters ?? {})) {
        instance.set(name, value);
      }
    } catch (error) {
      instance.remove();
      throw error;
    }
    return instance;
  }

  /** Starts an effect, which stays until it is removed or released. */
  spawn(effect: Effect, options: SpawnOptions = {}): Instance {
    return this.#start(effect, options, false);
  }

  /** Starts an effect that removes itself once it has finished. */
  play(effect: Effect, options: SpawnOptions = {}): Instance {
    return this.#start(effect, options, true);
  }

  /** @internal */
  duplicate({ id }: Instance): Instance {
    const copy: Id | undefined = this.inner.get().duplicate(id.index, id.serial);
    return this.#instance(copy ?? id);
  }

  /** Lets some seconds pass, in as many whole steps as fit, and then calls the listeners. */
  advance(seconds: number): void {
    if (typeof seconds !== "number" || Number.isNaN(seconds)) {
      throw new TypeError(`advance takes the seconds that have passed, not ${seconds}`);
    }
    for (const follower of this.followers) {
      follower.beforeAdvance();
    }
    const sent: (Omit<EffectEvent, "instance"> & { id: Id })[] =
      this.inner.get().advance(seconds) ?? [];
    this.#events = sent.map(({ id, ...event }) => ({ ...event, instance: this.#instance(id) }));
    if (this.#instances.size > this.size) {
      for (const [serial, instance] of this.#instances) {
        if (!instance.exists) {
          this.#instances.delete(serial);
        }
      }
    }
    for (const follower of this.followers) {
      follower.afterAdvance();
    }
    for (const event of this.#events) {
      for (const listener of [...(this.#listeners.get(event.name) ?? [])]) {
        this.#guard.run(() => listener(event));
      }
    }
    this.#guard.rethrow();
  }

  /** Those of the last advance: instance by instance, in the order of time. */
  get events(): readonly EffectEvent[] {
    return this.#events;
  }

  /** Listens to the `send_to_game` nodes of a name, until the function that it gives is called. */
  on(name: string, listener: (event: EffectEvent) => void): () => void {
    const listeners = this.#listeners.get(name) ?? new Set();
    this.#listeners.set(name, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  /** The number of its instances. */
  get size(): number {
    return this.inner.get().size();
  }

  /** The live particles of all instances. */
  get alive(): number {
    return this.inner.get().allAlive();
  }

  [Symbol.iterator](): Iterator<Instance> {
    const ids: Id[] = this.inner.get().ids();
    return ids.map((id) => this.#instance(id)).values();
  }

  /** Sets the most particles that live after any advance. At first there is no budget. */
  setBudget(particles: number | null): void {
    this.inner.get().setBudget(particles ?? Infinity);
  }

  /** Sets the camera that the level of detail goes by. At first all have full detail. */
  setDetail(detail: Detail | null): void {
    this.inner
      .get()
      .setDetail(
        detail && { ...detail, eye: vector(detail.eye, "the eye"), fov: detail.fov ?? 45 },
      );
  }

  /** Replaces the shapes that `game_collider` nodes collide with. */
  setColliders(colliders: Iterable<Collider>): void {
    const world = this.inner.get();
    const shapes = new wasm.Shapes();
    try {
      for (const collider of colliders) {
        addShape(shapes, collider);
      }
      world.setShapes(shapes);
    } finally {
      shapes.free();
    }
  }

  /** Lets those nodes collide with a scene of the game's own as well. It must not use this world. */
  setRayCast(cast: RayCast | null): void {
    const guard = this.#guard;
    this.inner.get().setRayCast(
      cast &&
        ((...ends: [...Vector, ...Vector]) =>
          guard.run(() => {
            const hit = cast(ends.slice(0, 3) as Vector, ends.slice(3) as Vector);
            return (
              hit &&
              Float32Array.of(
                ...vector(hit.position, "a hit's position"),
                ...vector(hit.normal, "a hit's normal"),
              )
            );
          })),
    );
  }

  /** Adds an offset to every place, for games that move their origin. */
  shiftOrigin(offset: VectorLike): void {
    this.inner.get().shiftOrigin(...vector(offset, "an offset"));
  }

  /** Makes all instances of one effect play another, with their particles in flight: a hot reload. */
  replaceEffect(before: Effect, after: Effect): void {
    this.inner.get().replaceEffect(unwrap(before), unwrap(after));
  }

  /** Makes it equal to another, for rollback. After a copy there and back, its instances exist again. */
  copy(other: World): this {
    if (other !== this) {
      this.inner.get().copy(other.inner.get());
      // The ray cast comes along, and reports to that.
      this.#guard = other.#guard;
    }
    return this;
  }

  /** An equal world, with no listeners. */
  clone(): World {
    return new World().copy(this);
  }

  /** Frees it and its instances sooner than the garbage collector would. */
  dispose(): void {
    this.inner.dispose();
    for (const follower of this.followers) {
      follower.afterAdvance();
    }
  }
}
