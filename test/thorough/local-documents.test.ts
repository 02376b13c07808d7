import { expect, it } from "vitest";
import { localProject } from "../local/support.ts";

it("a local feature answers in JSON while standard input stays open, is read by number, and is cleaned up", async () => {
  const project = await localProject({ planned: false });
  const open = { keepsInputOpen: true };
  expect((await project.cli(["interview", "Make the site friendlier", "--json"], open)).json().phase).toBe("interview");
  expect((await project.cli(["show", "1"])).stderr).toContain("has no brief yet");
  const input = "1. Visitors must see a greeting with their name.\n---\n/skip\n";
  expect((await project.cli(["interview", "1", "--json"], { ...open, input })).json().phase).toBe("briefed");
  expect((await project.cli(["export", "1"])).stderr).toContain("has no plan yet");
  const { feature, branch } = (await project.cli(["plan", "1", "--json"])).json();
  const [brief, plan] = ["brief", "plan"].map((name) => `.briefs/${feature}/${name}.md`);
  expect((await project.cli(["show", "plan"])).stdout.trim()).toBe(project.git("show", `${branch}:${plan}`));
  expect((await project.cli(["lint", "1", "--json"])).json().files).toEqual([brief, plan]);
  expect((await project.cli(["export", "1", "--as", "issue"])).stdout).toMatch(/greeting with their name.*Part T2/s);

  await project.cli(["run", "1", "cancel"]);
  expect((await project.cli(["cleanup"])).stdout).toContain("it holds unmerged commits");
  await project.cli(["cleanup", "--unmerged", "--dry-run"]);
  expect(project.git("branch")).toContain(branch);
  await project.cli(["cleanup", "--unmerged"]);
  expect(project.git("branch")).toBe("* main");
});
