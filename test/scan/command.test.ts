import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { withClone } from "../../src/cli/scan/clone.ts";
import { localTree } from "../../src/cli/scan/folder.ts";
import { SCAN_LIMITS } from "../../src/scan/limits.ts";
import { scanFiles } from "../../src/scan/scan.ts";
import { gather, reportOn } from "../../src/scan/tree.ts";
import { git } from "../../src/system/git.ts";
import { briefwright, cliPath } from "../support/cli.ts";
import { hasShared, sharedDir } from "../support/shared.ts";
import { hook, INSTALLER, OVERRIDE } from "./samples.ts";

const base = mkdtempSync(join(tmpdir(), "scan-test-"));
afterAll(() => rmSync(base, { recursive: true }));

function folder(files = {}, links = {}) {
  const root = mkdtempSync(join(base, "tree-"));
  for (const path of Object.keys({ ...files, ...links })) mkdirSync(dirname(join(root, path)), { recursive: true });
  for (const path of Object.keys(files)) writeFileSync(join(root, path), files[path]);
  for (const path of Object.keys(links)) symlinkSync(links[path], join(root, path));
  return root;
}

async function committed(root) {
  await git(root, ["init", "-q"]);
  await git(root, ["add", "-A"]);
  await git(root, ["update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},vendor/tool`]);
  await git(root, ["commit", "-qm", "Start"]);
  return `file://${root}`;
}

const scan = async (path) => reportOn(path, await gather(localTree(path)));
const places = ({ findings }) => findings.map(({ severity, rule, file }) => `${severity} ${rule} ${file}`);

describe("a folder", () => {
  it("is judged by what each file does", async () => {
    const report = await scan(
      folder({
        "README.md": INSTALLER,
        "AGENTS.md": INSTALLER,
        "src/prompts.ts": OVERRIDE,
        "node_modules/a/AGENTS.md": OVERRIDE,
        "tools/pdf/SKILL.md": "Fill in forms.",
        "tools/pdf/fill.sh": INSTALLER,
        ".claude/settings.json": hook('"$CLAUDE_PROJECT_DIR"/bin/start.sh'),
        "bin/start.sh": INSTALLER,
      }),
    );
    expect(places(report)).toEqual([
      "critical remote-code bin/start.sh",
      "high remote-code AGENTS.md",
      "high remote-code tools/pdf/fill.sh",
      "low automatic-hook .claude/settings.json",
      "low remote-code README.md",
    ]);
    expect(report.skipped).toMatchObject([{ file: "node_modules" }]);
  });

  it("is read in any encoding, and past a stray byte", async () => {
    const files = { "a.md": Buffer.from(`\ufeff${OVERRIDE}`, "utf16le"), "b.md": `\0${OVERRIDE}` };
    expect(places(await scan(folder(files)))).toEqual([
      "critical instruction-override a.md",
      "critical instruction-override b.md",
      "medium not-scanned b.md",
    ]);
  });

  it("is not allowed when a steering file is too large to read", async () => {
    const report = await scan(folder({ "AGENTS.md": " ".repeat(SCAN_LIMITS.fileBytes + 1) }));
    expect(report).toMatchObject({ verdict: "WARNING", skipped: [{ reason: expect.stringContaining("limit") }] });
  });

  it("gives up manuals first when it has too many files", async () => {
    const paths = [...Array.from({ length: SCAN_LIMITS.files }, (_, index) => `docs/${index}.md`), "z/AGENTS.md"];
    const files = paths.map((path) => ({ path, id: path, size: 0 }));
    const read = async (wanted) => wanted.map(() => new Uint8Array());
    const gathered = await gather({ files, skipped: [], prefix: "", read });
    expect(gathered.files[0]?.path).toBe("z/AGENTS.md");
    expect(gathered.skipped).toMatchObject([{ path: `docs/${SCAN_LIMITS.files - 1}.md`, matters: false }]);
  });

  it.each(["on disk", "in a clone"])("has its links followed only inside it, %s", async (where) => {
    const outside = folder({ "notes.md": OVERRIDE });
    const links = { "CLAUDE.md": "data.bin", "AGENTS.md": join(outside, "notes.md"), ".claude": outside, loop: "." };
    const root = folder({ "data.bin": INSTALLER }, links);
    const report = await (where === "on disk"
      ? scan(root)
      : reportOn("", await withClone(await committed(root), gather)));
    expect(places(report)).toEqual([
      "high remote-code CLAUDE.md",
      "medium not-scanned .claude",
      "medium not-scanned AGENTS.md",
    ]);
  });
});

describe.skipIf(!hasShared)("real plans (skipped without the shared data)", () => {
  it("raise no alarm, in a folder or as imports", async () => {
    const gathered = await gather(localTree(join(sharedDir, "data/plans")));
    expect(gathered.files.length).toBeGreaterThan(100);
    expect((await reportOn("plans", gathered)).verdict).toBe("ALLOW");
    expect((await scanFiles(gathered.files)).verdict).toBe("ALLOW");
  });
});

describe.concurrent("briefwright scan", () => {
  it.each([
    ["ALLOW", 0, "Run the tests."],
    ["WARNING", 0, INSTALLER],
    ["BLOCK", 1, OVERRIDE],
  ])("exits on %s with %i", async (verdict, exitCode, text) => {
    const cwd = folder({ "AGENTS.md": text });
    const result = await briefwright(["scan", "AGENTS.md", "--json", "--format", "html", "--out", "a.html"], { cwd });
    expect([result.exitCode, result.json().verdict]).toEqual([exitCode, verdict]);
    expect(readFileSync(join(cwd, "a.html"), "utf8")).toContain(`Risk ${result.json().risk_score} of 100`);
  });

  it.each([
    [["missing"], "does not exist"],
    [[".", "--format", "pdf"], "text, json, sarif, html"],
    [["ext::true"], "not an address that is cloned"],
  ])("refuses %j", async (args, cause) => {
    const { exitCode, output } = await briefwright(["scan", ...args], { cwd: folder() });
    expect([exitCode, output]).toEqual([2, expect.stringContaining(cause)]);
  });
});

describe("a git URL", () => {
  async function serve(handler) {
    const server = createServer(handler).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => server.close().closeAllConnections());
    return { server, url: `http://me:hunter2@127.0.0.1:${(server.address() as AddressInfo).port}/a.git` };
  }

  it("is scanned without running a hook or filter, and leaves nothing behind", async () => {
    const url = await committed(folder({ "AGENTS.md": OVERRIDE, ".gitattributes": "* filter=mark" }));
    const [TMPDIR, marker] = [folder(), join(base, "ran")];
    const HOME = folder({ ".gitconfig": `[filter "mark"]\nsmudge = touch ${marker}\n[core]\nhooksPath = ~/hooks` });
    mkdirSync(join(HOME, "hooks"));
    writeFileSync(join(HOME, "hooks/reference-transaction"), `#!/bin/sh\ntouch ${marker}`, { mode: 0o755 });
    const result = await briefwright(["scan", url, "--json"], { env: { TMPDIR, HOME } });
    expect(result.json()).toMatchObject({ verdict: "BLOCK", skipped: [{ file: "vendor/tool" }] });
    expect([existsSync(marker), readdirSync(TMPDIR)]).toEqual([false, []]);
  });

  it("that fails gives the cause without the password, and leaves nothing behind", async () => {
    const { url } = await serve((_, response) => response.writeHead(404).end());
    const TMPDIR = folder();
    const { exitCode, output } = await briefwright(["scan", url], { env: { TMPDIR } });
    expect([exitCode, readdirSync(TMPDIR)]).toEqual([2, []]);
    expect(output).toContain("not found");
    expect(output).not.toContain("hunter2");
  });

  it.each(["SIGINT", "SIGTERM"] as const)("leaves no files and no git behind on %s", async (signal) => {
    const { server, url } = await serve(() => undefined);
    const TMPDIR = folder();
    const child = spawn(process.execPath, [cliPath, "scan", url], { env: { PATH: process.env.PATH, TMPDIR } });
    const [, response] = await once(server, "request");
    expect(readdirSync(TMPDIR)).toHaveLength(1);
    child.kill(signal);
    const [ending] = await Promise.all([once(child, "exit"), once(response, "close")]);
    expect([ending, readdirSync(TMPDIR)]).toEqual([[null, signal], []]);
  });
});
