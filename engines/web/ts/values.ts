/** Y is up, the axes are right-handed, and a unit is a meter. */
export type Vector = [x: number, y: number, z: number];
/** Linear light, which may exceed 1, with straight alpha. */
export type Color = [r: number, g: number, b: number, a: number];
/** What a parameter holds. */
export type Value = number | Vector | Color;

/** Three numbers, or an object such as a `THREE.Vector3`. */
export type VectorLike = ArrayLike<number> | { x: number; y: number; z: number };
/** Three or four numbers, or an object such as a `THREE.Color`. */
export type ColorLike = ArrayLike<number> | { r: number; g: number; b: number; a?: number };
/** A number fits a vector and a color too. */
export type ValueLike = number | boolean | VectorLike | ColorLike;

/** A place, a turn and one scale. */
export interface Transform {
  position: Vector;
  /** A quaternion. */
  rotation: [x: number, y: number, z: number, w: number];
  scale: number;
}

/** What is left out is at the origin, unturned or unscaled. */
export interface TransformLike {
  position?: VectorLike;
  rotation?: ArrayLike<number> | { x: number; y: number; z: number; w: number };
  scale?: number;
}

function components(given: object, keys: string, noun: string): number[] {
  const found: unknown[] =
    typeof given !== "object" || given === null
      ? []
      : "length" in given
        ? Array.from(given as ArrayLike<unknown>)
        : Array.from(keys, (key) => (given as Record<string, unknown>)[key]);
  if (keys === "rgba" && found.length > 0) {
    found[3] ??= 1;
  }
  if (found.length !== keys.length || !found.every((it) => typeof it === "number")) {
    throw new TypeError(`${noun} must be [${[...keys].join(", ")}], or have those as properties`);
  }
  return found;
}

export function vector(given: VectorLike, noun: string): Vector {
  return components(given, "xyz", noun) as Vector;
}

export function color(given: ColorLike, noun: string): Color {
  return components(given, "rgba", noun) as Color;
}

export function rgb(given: ColorLike, noun: string): Vector {
  return color(given, noun).slice(0, 3) as Vector;
}

export function packValue(given: ValueLike, name: string): Float64Array {
  if (typeof given === "number" || typeof given === "boolean") {
    return Float64Array.of(Number(given));
  }
  const noun = `the value of "${name}", unless it is a number,`;
  const isColor = "r" in Object(given) || Object(given).length === 4;
  return Float64Array.from(
    isColor ? color(given as ColorLike, noun) : vector(given as VectorLike, noun),
  );
}

export function unpackValue(numbers: ArrayLike<number>): Value {
  return numbers.length === 1 ? (numbers[0] as number) : (Array.from(numbers) as Vector | Color);
}

export function packTransform(given: TransformLike): Float32Array {
  if ("length" in given || "x" in given) {
    throw new TypeError("a transform is an object such as { position: [1, 2, 3] }");
  }
  const { position = [0, 0, 0], rotation = [0, 0, 0, 1], scale = 1 } = given;
  if (typeof scale !== "number") {
    throw new TypeError("an effect's scale is one number");
  }
  return Float32Array.of(
    ...vector(position, "a position"),
    ...components(rotation, "xyzw", "a rotation"),
    scale,
  );
}
