import type { Effect, Instance, Parameter } from "emberwire";

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function slider(
  name: string,
  value: number,
  [min, max]: [number, number],
  change: (value: number) => void,
): HTMLElement {
  const input = element("input", {
    type: "range",
    step: "any",
    min: `${Math.min(min, value)}`,
    max: `${Math.max(max, value)}`,
    value: `${value}`,
    ariaLabel: name,
  });
  const output = element("output", {});
  const show = (shown: number) => {
    output.value = `${Number(shown.toPrecision(3))}`;
  };
  show(value);
  input.addEventListener("input", () => {
    show(input.valueAsNumber);
    change(input.valueAsNumber);
  });
  return element("label", {}, name, output, input);
}

const encode = (light: number): number =>
  light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
const decode = (value: number): number =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;

/** A picker has nothing brighter than white, so a slider scales it. */
function colorControls(
  name: string,
  [r, g, b, a]: readonly [number, number, number, number],
  instance: Instance,
): HTMLElement[] {
  let intensity = Math.max(r, g, b, 1);
  let hue = [r, g, b].map((channel) => Math.max(channel, 0) / intensity);
  const apply = () => instance.set(name, [...hue.map((channel) => channel * intensity), a]);
  const bytes = hue.map((channel) =>
    Math.round(255 * encode(channel))
      .toString(16)
      .padStart(2, "0"),
  );
  const picker = element("input", { type: "color", value: `#${bytes.join("")}` });
  picker.addEventListener("input", () => {
    hue = [1, 3, 5].map((at) => decode(Number.parseInt(picker.value.slice(at, at + 2), 16) / 255));
    apply();
  });
  const scale = slider(`${name} intensity`, intensity, [0, 4 * intensity], (value) => {
    intensity = value;
    apply();
  });
  return [element("label", {}, name, picker), scale];
}

function controlsOf(parameter: Parameter, instance: Instance): HTMLElement[] {
  const { name, min, max } = parameter;
  if (parameter.type === "number") {
    return [slider(name, parameter.default, [min, max], (value) => instance.set(name, value))];
  }
  if (parameter.type === "color") {
    return colorControls(name, parameter.default, instance);
  }
  const vector = [...parameter.default];
  const reach = Math.max(Math.abs(min), Math.abs(max), ...vector.map((it) => 2 * Math.abs(it)));
  return parameter.default.map((value, axis) =>
    slider(`${name} ${"xyz"[axis]}`, value, [-reach, reach], (changed) => {
      vector[axis] = changed;
      instance.set(name, vector);
    }),
  );
}

/** Sliders for an effect's parameters, and buttons for its triggers. */
export function controls(effect: Effect, instance: Instance): HTMLElement[] {
  const buttons = effect.triggers.map((name) =>
    element("button", { type: "button", onclick: () => instance.trigger(name) }, `Fire “${name}”`),
  );
  return [...effect.parameters.flatMap((parameter) => controlsOf(parameter, instance)), ...buttons];
}
