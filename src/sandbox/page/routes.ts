import { unescape } from "node:querystring";
import { found } from "../errors.ts";
import { isPull } from "../records.ts";
import type { World } from "../world.ts";
import { ROOT, threadPath } from "./paths.ts";
import { checkPage } from "./views/checks.ts";
import { commitPage, editPage, filePage } from "./views/files.ts";
import type { Page } from "./views/frame.ts";
import { issueList, newIssuePage, pullList } from "./views/lists.ts";
import { runList, runPage } from "./views/runs.ts";
import { threadPage } from "./views/thread.ts";

/** Below the repository's path. A view is given the pattern's one group. */
const PAGES: [RegExp, (world: World, param: string) => Page][] = [
  [/^\/issues$/, issueList],
  [/^\/issues\/new$/, newIssuePage],
  [/^\/pulls$/, pullList],
  [/^\/(?:issues|pull)\/(\d+)$/, threadPage],
  [/^\/actions$/, runList],
  [/^\/actions\/runs\/(\d+)(?:\/job\/\d+)?$/, runPage],
  [/^\/runs\/(\d+)$/, checkPage],
  [/^\/commit\/([\da-f]{40})$/, commitPage],
  [/^\/(?:blob|tree)\/(.+)$/, filePage],
  [/^\/edit\/(.+)$/, editPage],
  [/^$/, (world) => filePage(world, world.defaultBranch)],
];

/** With only one issue, there is nothing to choose from. */
export function homePath(world: World): string {
  const [only, another] = world.issues.filter((issue) => !isPull(issue) && !issue.isGone);
  return only && !another ? threadPath(only) : `${ROOT}/issues`;
}

export function pageAt(world: World, path: string): Page {
  const rest = path.slice(ROOT.length).replace(/\/$/, "");
  const match = path.startsWith(ROOT) ? PAGES.find(([pattern]) => pattern.test(rest)) : undefined;
  const [pattern, view] = found(match, "The sandbox has no such page.");
  return view(world, unescape(pattern.exec(rest)?.[1] ?? ""));
}
