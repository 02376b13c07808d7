import nock from "nock";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { createClient } from "../../src/github/client.ts";
import { asRefusal } from "../../src/github/errors.ts";

const BASE = "http://127.0.0.1:9";
const PATH = "/repos/o/r/issues/1/comments";
const target = { owner: "o", repo: "r", issue_number: 1 };
const client = () => createClient(BASE, async (refresh) => (refresh ? "fresh" : "first"));
const comment = (octokit = client()) => octokit.rest.issues.createComment({ ...target, body: "hello" });

beforeAll(() => nock.disableNetConnect());
afterEach(() => nock.cleanAll());
afterAll(() => nock.restore());

describe("the GitHub client", () => {
  it("never repeats a write that may have taken effect", async () => {
    const server = nock(BASE).post(PATH).reply(502).post(PATH).reply(201, {});
    const error = await comment().catch((caught) => caught);
    expect(error.status).toBe(502);
    expect(asRefusal(error)).toBeNull();
    expect(server.pendingMocks()).toHaveLength(1);
  });

  it("repeats a read, with the API version pinned", async () => {
    nock(BASE, { reqheaders: { "x-github-api-version": "2022-11-28" } })
      .get(PATH)
      .reply(502)
      .get(PATH)
      .reply(200, [{ id: 5 }]);
    expect((await client().rest.issues.listComments(target)).data).toEqual([{ id: 5 }]);
  });

  it("sees the failures that come with status 200, and repeats only reads", async () => {
    const broken = { data: null, errors: [{ message: "Something went wrong while executing your query." }] };
    const limited = { errors: [{ type: "RATE_LIMITED", message: "API rate limit exceeded" }] };
    nock(BASE).post("/graphql").reply(200, limited, { "retry-after": "0" });
    nock(BASE).post("/graphql").reply(200, '{"data":{"vie', { "content-type": "application/json" });
    nock(BASE)
      .post("/graphql")
      .reply(200, { data: { viewer: { login: "a" } } });
    expect(await client().graphql("query { viewer { login } }")).toEqual({ viewer: { login: "a" } });
    nock(BASE).post("/graphql").reply(200, broken);
    await expect(client().graphql("mutation { a }")).rejects.toMatchObject({
      status: 502,
      message: broken.errors[0]!.message,
    });
  });

  it("reports a conflict at once, as a refusal", async () => {
    nock(BASE).post(PATH).reply(409, { message: "Conflict" });
    expect(asRefusal(await comment().catch((caught) => caught))).toMatchObject({ status: 409, message: "Conflict" });
  });

  it("waits out a secondary rate limit", async () => {
    nock(BASE)
      .post(PATH)
      .reply(403, { message: "secondary rate limit" }, { "retry-after": "0" })
      .post(PATH)
      .reply(201, { id: 6 });
    expect((await comment()).data.id).toBe(6);
  });

  it("gets a new token once the old one has expired", async () => {
    nock(BASE).post(PATH).matchHeader("authorization", "token first").reply(401);
    nock(BASE).post(PATH).matchHeader("authorization", "token fresh").reply(201, { id: 7 });
    expect((await comment()).data.id).toBe(7);
  });

  it("lets one installation's limit hold up no other", async () => {
    const reset = String(Math.floor(Date.now() / 1000) + 3000);
    nock(BASE)
      .post(PATH)
      .reply(403, {}, { "x-ratelimit-remaining": "0", "x-ratelimit-reset": reset })
      .post(PATH)
      .reply(201, { id: 8 });
    const limited = client();
    await expect(comment(limited)).rejects.toThrow(/rate limit holds until/);
    await expect(comment(limited)).rejects.toThrow(/rate limit holds until/);
    expect((await comment(client())).data.id).toBe(8);
  });
});
