import { execFileSync, execSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { oidOf } from "../../src/change/large-files.ts";
import { judged, rehearsed, succeeds, troubles } from "../proof/environment/support.ts";
import { ALL_GREEN, conclusions, conversation } from "../support/conversation.ts";
import { localRepository } from "../support/repository.ts";

async function freePort(wanted = 0) {
  const server = createServer().listen(wanted, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return port;
}

/** A stand-in for a database. It logs each request, and cannot start while another has its port. */
async function database() {
  const port = await freePort();
  const files = {
    "db/server.cjs": `const fs = require("fs");
fs.writeFileSync("db.log", "");
require("net").createServer((client) => {
  console.log("asked");
  fs.appendFileSync("db.log", "asked\\n");
  client.end(process.cwd());
}).listen(${port}, "127.0.0.1");\n`,
    // It fails if the answer comes from another copy's database.
    "db/ask.cjs": `require("net").connect(${port}, "127.0.0.1").on("data", (cwd) => process.exit(String(cwd) === process.cwd() ? 0 : 3));\n`,
  };
  return { port, files, ask: "node db/ask.cjs", wait: "until node db/ask.cjs 2>/dev/null; do sleep 0.1; done" };
}

const shell = (command, { cwd, env }) => execSync(command, { cwd, env, encoding: "utf8", shell: "bash" }).trim();
const FINISHED = { "notes/T1.txt": "finished\n" };
const LIMIT = { timeouts: { command_minutes: 0.5 } };

describe("a database that setup leaves on a fixed port", () => {
  it.for([
    ["with &", "node db/server.cjs &"],
    ["as a daemon with no environment", "setsid env -i $(command -v node) db/server.cjs &"],
  ])("lives through a verdict when started %s, and no longer", async ([, start], { skip }) => {
    skip(process.platform !== "linux", "needs /proc");
    const { port, files, ask, wait } = await database();
    // Reading the changed file makes the proof set up again.
    const config = { setup: [start, `cat notes.txt; ${wait}`], checks: { tests: ask }, ...LIMIT };
    expect(await judged({ files, config })).toMatchObject({ errors: [], warnings: [] });
    expect(await freePort(port)).toBe(port);
  });

  it("serves the agent and the proof in turn, over attempts and parallel tasks, and is not committed", async () => {
    const { files, ask, wait } = await database();
    const seen: string[] = [];
    const talk = await conversation({
      files,
      config: { setup: ["nohup node db/server.cjs &", wait], checks: { tests: ask }, ...LIMIT },
      agent(call) {
        if (call.job !== "task") return;
        seen.push(shell(`${ask} && cat notes/${call.task}.txt 2>/dev/null || echo "status $?"`, call));
        const isFirst = call.task === "T1" && talk.calls("task", "T1").length === 1;
        return isFirst && { files: { "notes/T1.txt": "half\n" } };
      },
    });
    await talk.approved();
    expect(seen.toSorted()).toEqual(["half", "status 1", "status 1"]);
    expect([conclusions(await talk.checks("T1")), conclusions(await talk.checks("T2"))]).toEqual([
      ALL_GREEN,
      ALL_GREEN,
    ]);
    expect((await talk.pull("T1")).changed_files).toBe(1);
  });
});

describe("on Actions", () => {
  it("the agent and the proof have tags, origin/main and submodules, and not the token", async () => {
    const library = localRepository({ "library.txt": "shared\n" });
    const source = localRepository({ "a.txt": "" });
    source.git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", library.dir, "library");
    source.commit({});
    source.git("tag", "-a", "-m", "One", "v2.0.0");
    const look = "git describe --abbrev=0 && git merge-base --is-ancestor origin/main HEAD && cat library/library.txt";
    const noLogin = `! { env; git config --list; cat "$(head -1 .git/objects/info/alternates)/../config"; } | grep -i 'authorization\\|x-access-token\\|INPUT_'`;
    let seen = "";
    const talk = await conversation({
      source: source.dir,
      tasks: { T1: {} },
      runnerEnv: { DATABASE_URL: "sqlite:shop" },
      config: { setup: [look, noLogin], command_env: ["DATABASE_URL"], agent_command_env: true },
      agent(call) {
        if (call.job === "task") seen = shell(`${look} && ${noLogin} && echo $DATABASE_URL`, call);
        return undefined;
      },
    });
    await talk.approved();
    expect(seen).toBe("v2.0.0\nshared\nsqlite:shop");
    expect(await talk.statuses()).toEqual({ T1: "done" });
  });

  it("files are checked out and committed as their attributes ask", async () => {
    const attributes = "*.bat text eol=crlf\n*.rc text working-tree-encoding=UTF-16\n*.id ident\n*.up filter=upper\n";
    const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
    let seen: unknown;
    const talk = await conversation({
      files: { ".gitattributes": attributes, "notes/a.bat": "one\n", "notes/a.rc": "one\n", "notes/a.id": "$Id$\n" },
      tasks: { T1: { files: ["notes/**"] } },
      config: { setup: ["git config filter.upper.clean 'tr a-z A-Z'"] },
      agent({ job, cwd }) {
        if (job !== "task") return;
        const [bat, rc, id] = ["bat", "rc", "id"].map((ending) => readFileSync(join(cwd, `notes/a.${ending}`)));
        seen = [String(bat), rc!.length, /^\$Id: \w{40} \$/.test(String(id))];
        const edits = {
          "a.bat": "two\r\n",
          "a.rc": utf16("two\n"),
          "b.rc": "plain\n",
          "a.id": `${String(id)}two\n`,
          "a.up": "two\n",
        };
        for (const [name, content] of Object.entries(edits)) writeFileSync(join(cwd, "notes", name), content);
        return { files: FINISHED };
      },
    });
    await talk.approved();
    expect(seen).toEqual(["one\r\n", utf16("one\n").length, true]);
    const committed = async (name) => (await talk.maintainer.file(await talk.branch(), `notes/${name}`))?.text;
    const texts = await Promise.all(["a.bat", "a.rc", "b.rc", "a.id", "a.up"].map(committed));
    expect(texts).toEqual(["two\n", "two\n", "plain\n", "$Id$\ntwo\n", "TWO\n"]);
  });
});

describe("Git LFS", () => {
  const pointerTo = (text) =>
    `version https://git-lfs.github.com/spec/v1\noid sha256:${oidOf(Buffer.from(text))}\nsize ${text.length}\n`;
  const files = { ".gitattributes": "*.bin filter=lfs -text\n", "old.bin": pointerTo("old data") };
  const checks = { data: "grep -qx 'old data' old.bin" };
  const hasLfs = succeeds("git lfs version");
  const store = ({ dir }) => execFileSync("git", ["lfs", "clean"], { cwd: dir, input: "old data" });

  it("is named before anything is paid when a file or the program is missing", async () => {
    const repository = localRepository(files);
    const [first] = await rehearsed(repository, { checks });
    expect(first).toMatchObject({
      kind: "repository",
      name: "Git LFS",
      status: "broken",
      outcome: expect.stringContaining("old.bin"),
    });
    if (!hasLfs) return;
    store(repository);
    expect(troubles(await rehearsed(repository, { checks }))).toEqual([]);
  });

  it("files are downloaded for commands, and an agent's are committed as pointers and uploaded", async ({ skip }) => {
    skip(!hasLfs, "needs git-lfs");
    const source = localRepository(files);
    store(source);
    const talk = await conversation({
      source: source.dir,
      tasks: { T1: { files: ["notes/**"], verify: ["grep -qx 'new data' notes/new.bin"] } },
      config: { setup: [checks.data] },
      agent: ({ job }) => job === "task" && { files: { "notes/new.bin": "new data" } },
    });
    await talk.approved();
    expect((await talk.maintainer.file(await talk.branch(), "notes/new.bin"))?.text).toBe(pointerTo("new data"));
    // The feature was verified on another runner, which could only have had the file from the server.
    expect(await talk.phase()).toBe("ready");
  });
});
