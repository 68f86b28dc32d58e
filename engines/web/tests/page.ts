// The page that plays the examples.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { Picture } from "./picture.js";
import { open, project, root } from "./project.js";

async function drop(page: Page, name: string, text: string): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.dispatchEvent("canvas", "drop", { dataTransfer });
}

test("the page plays examples and dropped plans, with their controls", async (t) => {
  const page = await open(t, "site/index.html");
  await page.getByText(/particles · [2-9]/).waitFor();
  assert.ok(Picture.keep("page", await page.screenshot()).brightShare > 0.005);
  const graphs = readdirSync(join(root, "graphs")).filter((file) => file.endsWith(".ron"));
  assert.equal(await page.getByRole("link").count(), graphs.length);
  await page.setViewportSize({ width: 400, height: 640 });
  await page.getByRole("link", { name: "crescent" }).click();
  await page.getByRole("heading", { name: "Crescent" }).waitFor();

  await drop(page, "mine.plan.ron", readFileSync(join(project, "controls.plan.ron"), "utf8"));
  await page.getByRole("heading", { name: "Controls" }).waitFor();
  await page.getByRole("slider", { name: "rate" }).fill("0");
  await page.getByRole("button", { name: "Restart" }).click();
  await page.getByText(/^0 particles · [1-9]/).waitFor();
  await page.getByRole("button", { name: "puff" }).click();
  await page.getByText(/^5 particles/).waitFor();

  await drop(page, "broken.plan.ron", "(version: 2, systems: [");
  await page
    .getByRole("alert")
    .getByText(/^broken\.plan\.ron: /)
    .waitFor();
  assert.equal(await page.getByRole("heading").textContent(), "Controls");
  Picture.keep("page_small", await page.screenshot());
});
