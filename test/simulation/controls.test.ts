import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { projectRoot } from "../support/cli.ts";
import { CONTROLS } from "./controls.mjs";
import { plantedSources } from "./plant.mjs";

it("each control still fits one place in the product", () => {
  const planted = [...plantedSources(join(projectRoot, "src")).values()].join();
  for (const { name } of CONTROLS) expect(planted).toContain(JSON.stringify(name));
});

it("a control that fits nowhere is an error", () => {
  const folder = mkdtempSync(join(tmpdir(), "briefwright-controls-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(projectRoot, "src/engine/rules"), folder, { recursive: true });
  expect(() => plantedSources(folder)).toThrow('"no daily budget" fits 0 places');
});
