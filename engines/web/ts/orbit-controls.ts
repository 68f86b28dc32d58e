import type { Orbit } from "./view.js";

const DEGREES_PER_PIXEL = 0.3;

/** Dragging turns the camera. The wheel and a pinch move it in and out. */
export function controlOrbit(
  canvas: HTMLCanvasElement,
  orbit: () => Orbit,
  signal: AbortSignal,
): void {
  const pointers = new Map<number, PointerEvent>();
  const zoom = (factor: number) => {
    const camera = orbit();
    const distance = Math.min(Math.max(camera.distance * factor, 1e-2), 1e5);
    camera.orthographic &&= (camera.orthographic * distance) / camera.distance;
    camera.distance = distance;
  };
  const apart = (one: PointerEvent, other: PointerEvent) =>
    Math.max(Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY), 1);

  const press = (event: PointerEvent) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  };
  const move = (event: PointerEvent) => {
    const before = pointers.get(event.pointerId);
    if (!before) {
      return;
    }
    const other = [...pointers.values()].find((it) => it !== before);
    if (other) {
      zoom(apart(before, other) / apart(event, other));
    } else {
      const camera = orbit();
      camera.yaw -= (event.clientX - before.clientX) * DEGREES_PER_PIXEL;
      camera.pitch = Math.min(
        Math.max(camera.pitch + (event.clientY - before.clientY) * DEGREES_PER_PIXEL, -89),
        89,
      );
    }
    pointers.set(event.pointerId, event);
  };
  const turnWheel = (event: WheelEvent) => {
    event.preventDefault();
    zoom(Math.exp(event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.001 : 0.03)));
  };

  canvas.style.touchAction = "none";
  canvas.addEventListener("pointerdown", press, { signal });
  canvas.addEventListener("pointermove", move, { signal });
  for (const end of ["pointerup", "pointercancel"] as const) {
    canvas.addEventListener(end, (event) => pointers.delete(event.pointerId), { signal });
  }
  canvas.addEventListener("wheel", turnWheel, { signal, passive: false });
}
