import { describe, expect, test } from "vitest";
import { trafficProblems } from "../support/openapi.ts";
import { repo, sandboxWithClients } from "./clients.ts";

describe("the check of traffic against GitHub's descriptions", () => {
  test("catches each kind of mistake", async () => {
    const { sandbox, user } = await sandboxWithClients();
    await user.issues.create({ ...repo, title: "Good" });
    const [request, delivery] = [sandbox.requests[0], sandbox.deliveries[0]];
    if (!request || !delivery) throw new Error("Nothing was logged.");
    const withRequest = (change) => trafficProblems({ requests: [{ ...request, ...change }], deliveries: [] }).join();
    const withDelivery = (change) => trafficProblems({ requests: [], deliveries: [{ ...delivery, ...change }] }).join();
    expect(withRequest({}) + withDelivery({})).toBe("");
    expect(withRequest({ route: null })).toContain("unknown operation");
    expect(withRequest({ path: `${request.path}?colour=red` })).toContain("unknown query parameter colour");
    expect(withRequest({ method: "GET", path: `${request.path}?state=shut` })).toContain("query parameter state");
    expect(withRequest({ body: {} })).toContain("required property 'title'");
    expect(withRequest({ body: { title: "x", labels: [{ nmae: "x" }] } })).toContain("unknown field labels.nmae");
    expect(withRequest({ reply: { ...(request.reply as object), number: "1" } })).toContain(
      "reply: /number must be integer",
    );
    expect(withRequest({ status: 202 })).toContain("status 202 is not described");
    expect(withRequest({ route: "/graphql", body: { query: "{ viewer { nmae } }" } })).toContain(
      'Cannot query field "nmae"',
    );
    const query = "query($login: String!) { user(login: $login) { id } }";
    expect(withRequest({ route: "/graphql", body: { query, variables: { login: 1 } } })).toContain("invalid value 1");
    expect(withDelivery({ payload: { ...delivery.payload, sender: undefined } })).toContain(
      "required property 'sender'",
    );
    expect(withDelivery({ event: "issue" })).toContain("unknown event");
  });
});
