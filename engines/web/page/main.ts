// Plays the example that the address names after its #, a plan that it names as ?plan=, or a dropped one.

import { Effect, Player } from "emberwire";
import { controls, element } from "./controls.js";

function find<T extends HTMLElement>(selector: string): T {
  return document.querySelector(selector) as T;
}

let player: Player | undefined;
let shown: Effect | undefined;
/** Counts the loads, so that a slow one does not replace a later one. */
let loads = 0;

function setPaused(paused: boolean): void {
  if (player) {
    player.paused = paused;
    find("#pause").textContent = paused ? "Play" : "Pause";
  }
}

function show(effect: Effect, name: string): void {
  if (player) {
    player.show(effect);
  } else {
    player = new Player(find("canvas"), effect, { controls: true });
  }
  shown?.dispose();
  shown = effect;
  const { instance } = player;
  player.onFrame = () => {
    find("#count").textContent =
      `${instance.alive.toLocaleString()} particles · ${instance.time.toFixed(1)} s`;
  };
  setPaused(false);
  find("#title").textContent = effect.name || name;
  document.title = `${effect.name || name} · Emberwire`;
  find("#controls").replaceChildren(...controls(effect, instance));
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.ariaCurrent = `${link.hash === `#${name}`}`;
  }
  document.querySelector("[aria-current=true]")?.scrollIntoView({ inline: "nearest" });
}

/** If it fails, what was playing plays on. */
async function play(source: string | File, name: string): Promise<void> {
  const own = ++loads;
  try {
    const effect = await Effect.load(source);
    if (own === loads) {
      show(effect, name);
      find("#error").hidden = true;
    }
  } catch (error) {
    Object.assign(find("#error"), { hidden: false, textContent: (error as Error).message });
  }
}

function playAddress(): void {
  const plan = !location.hash && new URLSearchParams(location.search).get("plan");
  const name = plan || location.hash.slice(1) || "campfire";
  void play(plan || `examples/${name}.plan.ron`, name);
}

function playFile(file: File | undefined): void {
  if (file) {
    // So that a click on the example before is a change again.
    history.replaceState(null, "", location.pathname);
    void play(file, file.name);
  }
}

const chooser = find<HTMLInputElement>("#file");
chooser.addEventListener("change", () => {
  playFile(chooser.files?.[0]);
  chooser.value = "";
});
find("#open").addEventListener("click", () => chooser.click());
find("#pause").addEventListener("click", () => setPaused(!player?.paused));
find("#restart").addEventListener("click", () => player?.instance.restart());
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    playFile(type === "drop" ? event.dataTransfer?.files[0] : undefined);
  });
}
addEventListener("hashchange", playAddress);

const names: string[] = await (await fetch("examples/names.json")).json();
for (const name of names) {
  const picture = element("img", {
    src: `examples/${name}.jpg`,
    alt: "",
    loading: "lazy",
    draggable: false,
  });
  find("nav").append(element("a", { href: `#${name}` }, picture, name.replaceAll("_", " ")));
}
playAddress();
