import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { offlineEnvironment } from "../support/cli.ts";
import { servedSandbox } from "../support/served-sandbox.ts";

const executablePath = [process.env.CHROMIUM, "/usr/bin/chromium", "/usr/bin/google-chrome"].find(
  (path) => path && existsSync(path),
);
if (!executablePath) console.warn("The browser tests are skipped: install Chromium, or name a browser in CHROMIUM.");

describe.skipIf(!executablePath)("the sandbox's page in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      env: offlineEnvironment,
      args: [
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
      ],
    });
  });
  afterAll(() => browser.close());

  /** A new sandbox in a new window. `faults` gathers script errors, breaches of the policy and foreign requests. */
  async function visit() {
    const sandbox = await servedSandbox([]);
    const page = await browser.newPage({ viewport: { width: 1240, height: 860 }, locale: "en-GB" });
    onTestFinished(() => page.close());
    page.setDefaultTimeout(120_000);
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(sandbox.url) || faults.push(request.url()));
    await page.goto(sandbox.url);
    const button = (name: string) => page.getByRole("button", { name, exact: true });
    const box = page.getByRole("textbox", { name: "Comment" });
    return { ...sandbox, page: page as Page, faults, button, box: box as Locator };
  }

  /** With SCREENSHOTS set to a folder, the test leaves a picture of each stage there. */
  async function photograph(page: Page, name: string, fullPage = true) {
    if (!process.env.SCREENSHOTS) return;
    for (const colorScheme of ["dark", "light"] as const) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage });
    }
  }

  it("takes a newcomer from /brief to merged by the suggestions alone", { timeout: 600_000 }, async () => {
    const { page, button, maintainer, faults, url } = await visit();
    const main = page.locator("main");
    const next = page.getByRole("region", { name: "Next step" });
    async function suggested(name: string) {
      await button(name).click();
      await button("Comment").click();
    }
    async function merge(task: string) {
      await next.getByRole("link", { name: `Review ${task}` }).click();
      await main.getByRole("heading", { name: `${task}:` }).waitFor();
      await photograph(page, `pull-${task}`);
      await button("Merge pull request").click();
      await main.getByText("Merged by").waitFor();
    }

    expect(await page.locator(".banner").innerText()).toMatch(/sandbox.*scripted/);
    await photograph(page, "start");
    await suggested("/brief");
    await main.getByText("A few questions").waitFor();
    await photograph(page, "interview");
    await suggested("Use the sample answer");
    await main.getByRole("link", { name: "brief.md" }).last().click();
    await main.getByRole("heading", { name: "Acceptance criteria" }).waitFor();
    await photograph(page, "brief");
    await main.getByRole("link", { name: "Edit" }).click();
    const editor = main.getByLabel("Text");
    await editor.fill((await editor.inputValue()).replace("Fix: Invoices look wrong", "Totals match what was paid."));
    await photograph(page, "editor");
    await button("Commit").click();
    await main.locator(".markdown").getByText("Totals match what was paid.").waitFor();
    await main.getByRole("link", { name: "#1" }).click();
    await button("Add the label brief:plan").click();
    await main.getByText("The plan is ready").waitFor();
    await suggested("/brief approve");

    for (const task of ["T1", "T2"]) await next.getByRole("link", { name: `Review ${task}` }).waitFor();
    expect(await main.locator("svg .node title").allTextContents()).toEqual([
      "T1: Work out the tax",
      "T2: Format amounts",
      "T3: Show the total",
    ]);
    await photograph(page, "thread");
    await main.getByRole("heading", { level: 1 }).scrollIntoViewIfNeeded();
    await photograph(page, "building", false);
    await merge("T1");
    expect(await main.locator(".added").allTextContents()).toContain("+export function tax(cents, percent) {\n");
    expect(await main.locator("#checks").getByRole("img", { name: "success" }).count()).toBe(3);
    await main.getByRole("link", { name: "proof", exact: true }).click();
    await main.getByText("Output").first().click();
    await main.getByText("rounds half a cent up").first().waitFor();
    await photograph(page, "check");
    await page.goBack();
    await main.getByRole("link", { name: "record" }).click();
    await main.getByText("Its token can only read").first().waitFor();
    expect(await main.innerText()).toMatch(/Starting a fresh agent.*1 failed.*Starting a fresh agent/s);
    await photograph(page, "run");
    await page.goBack();
    await merge("T2");
    await merge("T3");
    await next.getByRole("link", { name: "Review the feature" }).click();
    await main.getByRole("columnheader", { name: "Evidence" }).waitFor();
    await photograph(page, "feature");
    await button("Merge pull request").click();
    await next.getByText("The feature is merged").waitFor();
    expect((await maintainer.file("main", "src/invoice.js"))?.text).toContain("totalLine");

    // Every link that the bot wrote still leads somewhere, now that the work is merged.
    const targets = new Set<string>();
    for (const number of [1, 2, 3, 4, 5]) {
      await page.goto(`${url}/sandbox/project/issues/${number}`);
      for (const link of await page.locator("a").all()) targets.add((await link.getAttribute("href"))!);
    }
    expect([...targets].filter((target) => target.endsWith("/plan.md")).length).toBeGreaterThan(1);
    for (const target of targets) expect([target, (await fetch(new URL(target, url))).status]).toEqual([target, 200]);
    await page.goto(url);
    await photograph(page, "done");
    await page.setViewportSize({ width: 390, height: 800 });
    await photograph(page, "narrow");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(390);
    expect(faults).toEqual([]);
  });

  it("comments on a line, replies in the thread and resolves it", async () => {
    const { page, button, maintainer, faults, url } = await visit();
    const { git, pulls } = maintainer.octokit.rest;
    const { sha } = (await git.getRef({ ...maintainer.names, ref: "heads/main" })).data.object;
    await git.createRef({ ...maintainer.names, ref: "refs/heads/topic", sha });
    await maintainer.commitFile("topic", "rate.js", "// In percent\nexport const rate = 20;\nexport default rate;\n");
    const { number } = (await pulls.create({ ...maintainer.names, title: "A rate", head: "topic", base: "main" })).data;
    await page.goto(`${url}/sandbox/project/pull/${number}`);
    await button("Comment on line 2").click();
    await page.keyboard.type("Why twenty?");
    await button("Add line comment").click();
    const thread = page.locator(".review-thread");
    await thread.getByLabel("Reply").fill("It is the standard rate.");
    await button("Reply").click();
    await thread.getByText("It is the standard rate.").waitFor();
    await photograph(page, "line-comment");
    await button("Resolve").click();
    await thread.getByText("Resolved by maintainer").waitFor();
    expect(await thread.innerText()).toMatch(/rate\.js:2.*Why twenty\?/s);
    expect(faults).toEqual([]);
  });

  it("keeps a half-typed comment, its cursor and an unfolded section while the thread changes", async () => {
    const { page, box, button, maintainer, faults } = await visit();
    await maintainer.comment(1, "<details><summary>More</summary>\n\nUnfolded text\n\n</details>");
    await page.getByText("More", { exact: true }).click();
    await box.pressSequentially("Half thought");
    for (const _ of "thought") await page.keyboard.press("ArrowLeft");
    await maintainer.comment(1, "/brief");
    await page.getByText("A few questions").waitFor();
    await page.keyboard.type("a ");
    expect(await box.inputValue()).toBe("Half a thought");
    expect(await page.getByText("Unfolded text").isVisible()).toBe(true);

    await page.getByRole("link", { name: "Code" }).click();
    await page.getByRole("link", { name: "Briefwright", exact: true }).click();
    await expect.poll(() => box.inputValue(), { timeout: 30_000 }).toBe("Half a thought");
    await button("/brief skip").click();
    expect(await box.inputValue()).toBe("Half a thought\n/brief skip");
    expect(faults).toEqual([]);
  });

  it("opens an issue, edits labels, shows markup as text, and says why something failed", async () => {
    const { page, box, button, faults, stop } = await visit();
    const markup = `<img src=x onerror="document.title='ran'"><script>document.title='ran'</script>`;
    await page.getByRole("link", { name: "Issues" }).click();
    await page.getByRole("link", { name: "New issue" }).click();
    await page.getByLabel("Title").fill("<b>Bold</b> & co");
    await page.getByLabel("Description").fill(markup);
    await photograph(page, "new");
    await button("Open the issue").click();
    await page.getByRole("heading", { name: "<b>Bold</b> & co #2" }).waitFor();
    expect(await page.locator("#description .markdown").innerText()).toBe(markup);

    await page.getByLabel("Label", { exact: true }).fill("a/b <c>");
    await button("Add").click();
    await button("Remove the label a/b <c>").click();
    await button("Remove the label a/b <c>").waitFor({ state: "detached" });

    await box.fill("  ");
    await page.keyboard.press("Control+Enter");
    await page.getByRole("alert").getByText("Body cannot be blank").waitFor();
    await box.fill("Too late");
    await stop();
    await button("Comment").click();
    await page.getByRole("alert").getByText("does not answer").waitFor();
    expect(await box.inputValue()).toBe("Too late");
    expect(faults).toEqual([]);
  });

  it("does not let an edit overwrite a commit that came meanwhile", async () => {
    const { page, url, button, maintainer } = await visit();
    await page.goto(`${url}/sandbox/project/edit/main/README.md`);
    await page.getByLabel("Text").fill("Mine\n");
    await maintainer.commitFile("main", "README.md", "Theirs\n");
    await maintainer.openIssue("Another", "");
    await page.getByRole("link", { name: "Issues 2" }).waitFor();
    await button("Commit").click();
    await page.getByRole("alert").getByText("README.md does not match").waitFor();
    expect(await page.getByLabel("Text").inputValue()).toBe("Mine\n");
    expect((await maintainer.file("main", "README.md"))?.text).toBe("Theirs\n");
  });

  it("refuses a form that another site submits", async () => {
    const { page, url, maintainer } = await visit();
    const form = `<form method="post" action="${url}/sandbox/project/issues/1"><input name="body" value="/brief">
      <button name="act" value="comment">Send</button></form>`;
    await page.route("http://localhost/", (route) => route.fulfill({ contentType: "text/html", body: form }));
    await page.goto("http://localhost/");
    await page.getByText("Send").click();
    await page.getByText("takes no requests from other sites").waitFor();
    const { data } = await maintainer.octokit.rest.issues.listComments({ ...maintainer.names, issue_number: 1 });
    expect(data).toEqual([]);
  });
});
