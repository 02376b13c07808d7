import { backlogMd } from "./formats/backlog-md.ts";
import { bmad } from "./formats/bmad.ts";
import { briefwrightBrief, briefwrightPlan } from "./formats/briefwright.ts";
import { checklist } from "./formats/checklist.ts";
import { cursor } from "./formats/cursor.ts";
import { cwf, cwfPlan } from "./formats/cwf.ts";
import { gsd } from "./formats/gsd.ts";
import { jibuff } from "./formats/jibuff.ts";
import { kiro } from "./formats/kiro.ts";
import { openspec } from "./formats/openspec.ts";
import { specflowCc } from "./formats/specflow-cc.ts";
import { specflowTodo } from "./formats/specflow-todo.ts";
import { specifico, specificoSpec } from "./formats/specifico.ts";
import { speckit } from "./formats/speckit.ts";
import { quaestor, spec, specflowUnit } from "./formats/specs.ts";
import { superpowers } from "./formats/superpowers.ts";
import { taskmaster } from "./formats/taskmaster.ts";
import { ultraplan, ultraplanBrief } from "./formats/ultraplan.ts";
import type { Format } from "./outline.ts";

/** The first that recognises a file reads it, so the more particular formats come first. */
export const formats: Format[] = [
  briefwrightPlan,
  briefwrightBrief,
  taskmaster,
  specifico,
  specificoSpec,
  cursor,
  backlogMd,
  gsd,
  specflowTodo,
  specflowCc,
  quaestor,
  bmad,
  superpowers,
  cwf,
  speckit,
  jibuff,
  kiro,
  openspec,
  ultraplan,
  ultraplanBrief,
  specflowUnit,
  cwfPlan,
  checklist,
  spec,
];
