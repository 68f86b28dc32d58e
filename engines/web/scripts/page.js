// Writes the page that plays every example, into site/ or a given folder. It needs dist/.

import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { emberwire, root, source, tsc } from "./tools.js";

const site = resolve(process.env.INIT_CWD ?? ".", process.argv[2] ?? join(source, "site"));
mkdirSync(join(site, "examples"), { recursive: true });
cpSync(join(source, "dist"), join(site, "emberwire"), {
  recursive: true,
  filter: (path) => !path.endsWith(".d.ts"),
});
for (const file of ["index.html", "style.css"]) {
  cpSync(join(source, "page", file), join(site, file));
}
tsc("-p", "page", "--outDir", site);

const graphs = readdirSync(join(root, "graphs")).filter((file) => file.endsWith(".ron"));
const names = graphs.map((file) => basename(file, ".ron")).sort();
for (const name of names) {
  emberwire(
    "export",
    "--scenery",
    `graphs/${name}.ron`,
    "-o",
    join(site, `examples/${name}.plan.ron`),
  );
  cpSync(join(root, `assets/thumbnails/${name}.jpg`), join(site, `examples/${name}.jpg`));
}
writeFileSync(join(site, "examples/names.json"), JSON.stringify(names));
console.log(`Serve ${site} with any web server.`);
