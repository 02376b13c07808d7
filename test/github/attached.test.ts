// Only addresses are judged here, apart from one server on loopback. No other host is contacted.
import { once } from "node:events";
import { createServer } from "node:http";
import { expect, it, onTestFinished } from "vitest";
import { initialState } from "../../src/engine/state.ts";
import { download } from "../../src/github/attached/download.ts";
import { isUpload, linksIn, siteOf } from "../../src/github/attached/links.ts";
import { readAttached } from "../../src/github/attached/read.ts";
import { createClient } from "../../src/github/client.ts";

const names = { owner: "Shop", repo: "till" };
const site = siteOf("https://api.github.com", names);

it.each([
  ["https://github.com/user-attachments/assets/1", true],
  ["https://github.com/shop/till/files/1/run.log", true],
  ["https://user-images.githubusercontent.com/1/a.png", true],
  ["http://user-images.githubusercontent.com/1/a.png", false],
  ["https://github.com/other/repository/files/1/run.log", false],
  ["https://github.com/user-attachments/../login", false],
  ["https://github.com.example.com/user-attachments/assets/1", false],
  ["https://github.com@example.com/user-attachments/assets/1", false],
  ["https://raw.githubusercontent.com/a/b/main/c.txt", false],
])("%s is an upload: %s", (address, expected) => {
  expect(isUpload(new URL(address), site)).toBe(expected);
  expect(isUpload(new URL(address), siteOf("http://127.0.0.1:1/api", names))).toBe(false);
});

it("finds links outside code, each once", () => {
  const text =
    "#12, https://github.com/shop/till/issues/12. a/b#3 `#4`\n```\n#5 0x0\n```\n![a](https://example.com/a) https://example.com/page";
  expect(linksIn([text], site)).toEqual([
    { name: "#12", issue: 12 },
    { name: "https://example.com/a", unread: "it is not an upload to GitHub" },
  ]);
});

it("follows no redirect away from the uploads, sends them no token, and finds a private image's signed address", async () => {
  const id = "0a1b2c3d-0000-4000-8000-0123456789ab";
  const asked: string[] = [];
  const server = createServer(({ url = "", headers }, response) => {
    const json = (body) => response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(body));
    if (url.endsWith("/blobs")) return json({ sha: "stored" });
    if (url.includes("/comments")) return json([]);
    if (url.startsWith("/api/")) return json({ body_html: `<img src="${origin}/storage/${id}.gif?jwt=signed">` });
    asked.push(url + (headers.authorization ?? ""));
    if (url.endsWith("away")) return response.writeHead(302, { location: "/private" }).end();
    return url.endsWith("signed") ? response.end("GIF89a") : response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address()!["port"]}`;

  expect(await download(new URL(`${origin}/user-attachments/away`), siteOf(origin, names))).toHaveProperty("unread");
  const name = `${origin}/user-attachments/assets/${id}`;
  const state = { ...initialState(1, "A"), source: { body: name, comments: [] } };
  const repository = { octokit: createClient(`${origin}/api`, async () => "made-up"), names };
  expect(await readAttached({ state, repository } as never)).toEqual([
    { name, image: { blob: "stored", extension: "gif" } },
  ]);
  expect(asked).toEqual(["/user-attachments/away", `/user-attachments/assets/${id}`, `/storage/${id}.gif?jwt=signed`]);
});
