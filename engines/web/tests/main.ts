// One process, so that all share a project and a browser.

import "./package.js";
import "./controls.js";
import "./pictures.js";
import "./player.js";
import "./three.js";
import "./page.js";
