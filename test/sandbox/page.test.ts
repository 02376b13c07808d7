import { request } from "node:http";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { initialState, taskStateSchema } from "../../src/engine/state.ts";
import { Person } from "../../src/sandbox/demo/person.ts";
import { drawGraph } from "../../src/sandbox/page/graph/draw.ts";
import { markdown } from "../../src/sandbox/page/markdown.ts";
import { onPull, suggestionFor } from "../../src/sandbox/page/suggestions.ts";
import { startSandbox } from "../../src/sandbox/sandbox.ts";
import { taskGraph } from "../../src/views/graph.ts";

const ROOT = "/sandbox/project";
const SITE = "http://127.0.0.1:9";
const rendered = (source: string) => markdown(source, SITE).markup;
const task = (fields) => taskStateSchema.parse({ title: "A task", instructions: "", ...fields });

async function site() {
  const sandbox = await startSandbox({ files: { "a b#.md": "# <i>Title</i>\n", "dos.txt": "a\r\n" } });
  onTestFinished(sandbox.close);
  const token = sandbox.addUser("maintainer", "admin");
  const maintainer = new Person({ sandbox, settle: sandbox.idle }, token);
  await maintainer.openIssue("First", "");
  // Unlike fetch, this sends whichever Host it is given.
  const send = (path: string, headers = {}, body?: string) =>
    new Promise<{ status?: number; headers: any; body: string }>((resolve, reject) => {
      const options = { method: body === undefined ? "GET" : "POST", headers, agent: false };
      request(sandbox.url + path, options, (reply) =>
        resolve(text(reply).then((body) => ({ status: reply.statusCode, headers: reply.headers, body }))),
      )
        .on("error", reject)
        .end(body);
    });
  const post = (path: string, form) => send(ROOT + path, { origin: sandbox.url }, String(new URLSearchParams(form)));
  const { git, pulls } = maintainer.octokit.rest;
  async function openPull(head: string) {
    const { sha } = (await git.getRef({ ...maintainer.names, ref: "heads/main" })).data.object;
    await git.createRef({ ...maintainer.names, ref: `refs/heads/${head}`, sha });
    await maintainer.commitFile(head, "new.txt", "<one>\n");
    return (await pulls.create({ ...maintainer.names, title: "Change", head, base: "main" })).data;
  }
  return { sandbox, token, maintainer, send, post, openPull };
}

describe("the page's server", () => {
  it("refuses other sites on the page, its forms, the API and git", async () => {
    const { sandbox, token, send } = await site();
    const own = { authorization: `token ${token}`, origin: sandbox.url };
    const targets: [string, string?][] = [
      [`${ROOT}/issues/1`],
      [`${ROOT}/issues/1`, "act=comment&body=hello"],
      [`/api/repos${ROOT}/issues/1/comments`, '{"body":"hello"}'],
      [`${ROOT}.git/info/refs?service=git-upload-pack`],
    ];
    const statuses = (headers) =>
      Promise.all(targets.map(async ([path, body]) => (await send(path, { ...own, ...headers }, body)).status));
    const before = sandbox.deliveries.length;
    for (const foreign of [
      { host: "other.test", origin: "http://other.test" },
      { host: "localhost.other.test", origin: "http://localhost.other.test" },
      { origin: "http://other.test" },
      { origin: "http://127.0.0.1:1" },
      { origin: "null" },
      { "sec-fetch-site": "cross-site" },
      { "sec-fetch-site": "same-site" },
    ])
      expect([foreign, await statuses(foreign)]).toEqual([foreign, [403, 403, 403, 403]]);
    expect((await send(`${ROOT}/issues/1`, {}, "act=comment&body=hello")).status).toBe(403);
    expect(sandbox.deliveries).toHaveLength(before);

    expect(await statuses({})).toEqual([200, 303, 201, 200]);
    expect(await statuses({ host: "localhost:8080", origin: "http://localhost:8080" })).toEqual([200, 303, 201, 200]);
  });

  it("makes a line comment, shows its thread, replies in it and resolves it", async () => {
    const { send, post, openPull } = await site();
    const { number, head } = await openPull("topic");
    const here = `/pull/${number}`;
    const shown = async () => (await send(ROOT + here)).body;
    const remark = (line: string) =>
      post(here, { act: "line-comment", path: "new.txt", sha: head.sha, line, body: "Why <b>?" });
    expect((await remark("7")).body).toContain("Line could not be resolved");
    expect((await remark("1")).status).toBe(303);
    const page = await shown();
    const valueOf = (name: string) => new RegExp(`name="${name}" value="(\\w+)"`).exec(page)![1];
    await post(here, { act: "reply", comment: valueOf("comment"), body: "Because" });
    expect((await post(here, { act: "resolve", thread: "PRRT_1" })).status).toBe(422);
    await post(here, { act: "resolve", thread: valueOf("thread") });
    expect(await shown()).toMatch(/new\.txt:1.*Resolved by maintainer.*\+&#60;one&#62;.*Why .*Because/s);
  });

  it("sends a policy and no token, and an unchanged page only once", async () => {
    const { token, send, maintainer } = await site();
    const { headers, body } = await send((await send("/")).headers.location);
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';.*ancestors 'none'$/);
    expect(body).toContain("This is a sandbox");
    expect(body).not.toContain(token);
    const again = async () => (await send(`${ROOT}/issues/1`, { "if-none-match": headers.etag })).status;
    expect(await again()).toBe(304);
    await maintainer.comment(1, "More");
    expect(await again()).toBe(200);
  });

  it("acts through the API as the maintainer, and passes its refusals on", async () => {
    const { sandbox, post } = await site();
    const before = sandbox.deliveries.length;
    expect((await post("/issues/new", { act: "open", title: "Second" })).headers.location).toBe(`${ROOT}/issues/2`);
    for (const act of ["comment", "label", "unlabel", "close", "reopen"])
      await post("/issues/2", { act, body: "Hello", label: "a/b ?" });
    await post("/edit/main/x", { act: "commit", branch: "main", path: "c d/é.txt", body: "one\r\n" });
    const events = sandbox.deliveries.slice(before).map(({ event, payload }: any) => {
      return `${payload.sender.login} ${payload.action ?? event}`;
    });
    expect(events).toEqual(
      ["opened", "created", "labeled", "unlabeled", "closed", "reopened", "push"].map((act) => `maintainer ${act}`),
    );
    for (const [path, form, status, reason] of [
      ["/issues/1", { act: "comment", body: " " }, 422, "cannot be blank"],
      ["/issues/1", { act: "comment", body: "x".repeat(70_000) }, 422, "too long"],
      ["/issues/1", { act: "constructor" }, 400, "not one of"],
      ["/issues/9", { act: "close" }, 404, "Not Found"],
    ] as const)
      expect(await post(path, form)).toMatchObject({ status, body: expect.stringContaining(reason) });
  });

  it("merges only the commit that was shown, and keeps links to a deleted branch working", async () => {
    const { maintainer, send, post, openPull } = await site();
    const { head } = await openPull("topic/one");
    await maintainer.commitFile("topic/one", "new.txt", "<two>\n");
    expect((await post("/pull/2", { act: "merge", sha: head.sha })).status).toBe(409);
    const { body } = await send(`${ROOT}/pull/2`);
    expect(body).toMatch(/<span class="added">.*\+&#60;two&#62;/);
    await post("/pull/2", { act: "merge", sha: /name="sha" value="(\w+)"/.exec(body)![1] });
    expect((await maintainer.file("main", "new.txt"))?.text).toBe("<two>\n");
    await maintainer.octokit.rest.git.deleteRef({ ...maintainer.names, ref: "heads/topic/one" });
    expect((await send(`${ROOT}/blob/topic/one/new.txt`)).body).toContain("&#60;two&#62;");
  });

  it("shows files with odd names, and says what it cannot find", async () => {
    const { send } = await site();
    const link = /href="([^"]*\.md)"/.exec((await send(ROOT)).body)![1]!;
    expect((await send(link)).body).toContain("<h1>&#60;i&#62;Title&#60;/i&#62;</h1>");
    const missing = [
      "/issues/0",
      "/runs/1",
      "/actions/runs/1",
      "/blob/none/a",
      "/blob/main/%",
      "/edit/main/dos.txt",
      "x",
    ];
    for (const path of missing) expect([path, (await send(ROOT + path)).status]).toEqual([path, 404]);
  });
});

describe("the page's Markdown", () => {
  it("passes the bot's tags, hides its markers and links references", () => {
    expect(
      rendered("<!-- briefwright:1 -->\n<details><summary>A</summary>\n\nb<br><sub>c</sub>\n\n</details>"),
    ).toMatch(/^<div class="markdown">\s*<details><summary>A<\/summary>\s*<p>b<br><sub>c<\/sub><\/p>\s*<\/details>/);
    const links = rendered(`#1 \`#2\` #&#8203;3 brief.md [#4](${SITE}${ROOT}/pull/5)`).matchAll(/href="(.*?)"/g);
    expect([...links].map(([, href]) => href)).toEqual([`${ROOT}/issues/1`, `${ROOT}/pull/5`]);
    expect(rendered("<!-- never closed\n\nStill here")).toContain("Still here");
  });

  it("lets no other tag, attribute or scheme through", () => {
    const tags = ["<script>", "</div>", "<img src=x onerror=a>", "<details open ontoggle=a>", "<sub", "<br>", "<!--"];
    const links = ["[a](javascript:a)", "[a](JaVa&#115;cript:a)", "<data:a,b>", "![a](http://a.test)", "[a](/b 'c\"')"];
    const marks = ["\n", "\n\n", "```", "```diff\n", "`", '"', "<", ">", "-->", "|a|\n|-:|\n", "- [x] ", "#1", " "];
    const pieces = fc.constantFrom(...tags, ...links, ...marks);
    const allowed =
      /<\/?(?:p|br|sub|pre|code|ul|li|h\d|hr|blockquote|table|thead|tbody|tr|t[hd]|span|a)(?: (?:class|align|title)="[^"<>]*"| href="(?:\/|http:)[^"<>]*")*>/g;
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 14 }), (parts) => {
        const inside = rendered(parts.join("")).slice('<div class="markdown">'.length, -"</div>".length);
        expect(inside.replace(allowed, "")).not.toContain("<");
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe("the task graph", () => {
  it("draws any plan with its titles as text, each task after what it needs, and none on another", () => {
    const plans = fc.array(
      fc.tuple(fc.string({ unit: "grapheme", maxLength: 6 }), fc.array(fc.nat(), { maxLength: 3 })),
      {
        minLength: 1,
        maxLength: 12,
      },
    );
    fc.assert(
      fc.property(plans, (plan) => {
        const needs = plan.map(([, picks], index) => (index === 0 ? [] : picks.map((pick) => pick % index)));
        const tasks = plan.map(([title], index) =>
          task({ id: `T${index}`, title: `<"${title}">`, depends_on: needs[index]!.map((need) => `T${need}`) }),
        );
        const nodes = [...rendered(taskGraph(tasks)!).matchAll(/translate\((\S+) (\S+)\)"><title>T(\d+): &#60;&#34;/g)];
        const places = nodes.sort((a, b) => Number(a[3]) - Number(b[3])).map(([, x, y]) => [Number(x), Number(y)]);
        expect(new Set(places.map(String)).size).toBe(plan.length);
        for (const [index, earlier] of needs.entries())
          for (const need of earlier) expect(places[need]![0]).toBeLessThan(places[index]![0]!);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it("leaves other diagrams, and circles, as code", () => {
    expect(rendered("```mermaid\npie\n```")).toContain("<pre><code>pie");
    expect(drawGraph('flowchart LR\na["A"]\na --> a')).toBeNull();
    expect(drawGraph('flowchart LR\na["#9999999;"]\nstyle a fill:url(x)')?.markup).not.toContain("url(");
  });
});

describe("the suggested next step", () => {
  const titles = (suggestion) => suggestion.offers.map(({ title }) => title);
  const at = (fields, isSample = false) => suggestionFor({ ...initialState(1, "A"), ...fields }, isSample);

  it("offers the sample's answer on the sample alone", () => {
    expect(titles(at({ phase: "interview" }, true))).toContain("Use the sample answer");
    expect(titles(at({ phase: "interview" }))).not.toContain("Use the sample answer");
  });

  it("follows each task, unless the whole feature is held", () => {
    const tasks = [task({ id: "T1", status: "asking" }), task({ id: "T2", status: "review", pull: 4 })];
    const building = at({ phase: "building", tasks });
    expect(titles(building)).toEqual(["/brief answer T1", "Review T2 in #4"]);
    expect([titles(onPull(building, 2)), titles(onPull(building, 4))]).toEqual([["Review T2 in #4"], []]);
    expect(titles(at({ phase: "building", tasks, paused: true }))).toEqual(["/brief resume"]);
  });
});
