import { describe, expect, it } from "vitest";
import { BRANCH, localProject } from "../local/support.ts";
import { temporaryFolder } from "../support/repository.ts";

const PERSON = "Maintainer <maintainer@localhost>";

/** A project whose latest commits have a type and a sign-off, and whose person git does not know yet. */
async function signedProject(conventions = {}) {
  const project = await localProject({ tasks: { T1: {} }, config: { conventions } });
  for (const part of ["cart", "till", "shelf"])
    project.git("commit", "--allow-empty", "--signoff", "-m", `fix(${part}): mend it`);
  const format = "--format=%s|%an <%ae>|%(trailers:key=Signed-off-by,valueonly,separator=%x2C)";
  return {
    ...project,
    run: () => project.cli(["run", "--yes"], { env: { HOME: temporaryFolder(), GIT_CONFIG_NOSYSTEM: "1" } }),
    commits: () =>
      project
        .git("log", format, `main..${BRANCH}`)
        .split("\n")
        .map((line) => line.split("|")),
  };
}

describe("the commits of a local run", () => {
  it("follow the team's subjects, and are signed off by the person once git knows who that is", async () => {
    const project = await signedProject();
    expect(await project.run()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("user.email") });
    expect(project.worked()).toEqual([]);
    project.git("config", "user.name", "Maintainer");
    project.git("config", "user.email", "maintainer@localhost");
    expect((await project.run()).exitCode).toBe(0);
    expect(project.commits().map(([subject]) => subject)).toContain("feat: part T1 (T1)");
    for (const commit of project.commits())
      expect(commit).toEqual([expect.stringMatching(/^(docs|feat): [a-z]/), PERSON, PERSON]);
  });

  it.each([
    [false, "Briefwright <briefwright@localhost>", ""],
    ["Release Team <release@localhost>", "Release Team <release@localhost>", "Release Team <release@localhost>"],
  ])("follow the config where it speaks: sign_off %s", async (sign_off, author, signer) => {
    const project = await signedProject({ subjects: "plain", sign_off });
    expect((await project.run()).exitCode).toBe(0);
    expect(project.commits().map(([subject]) => subject)).toContain("T1: Part T1");
    for (const commit of project.commits()) expect(commit.slice(1)).toEqual([author, signer]);
  });
});
