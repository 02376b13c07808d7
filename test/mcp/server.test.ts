import { expect, it } from "vitest";
import { FOLDER, localProject } from "../local/support.ts";
import { mcpClient } from "./support.ts";

it("offers its tools to the SDK's client, and answers bad input with the cause", async () => {
  const project = await localProject({ tasks: { T1: { depends_on: ["T9"] } } });
  const { client, call } = await mcpClient(project.dir);
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(["interview", "run", "status", "cancel", "lint", "verify"]);

  const results = await Promise.all([
    call("lint", { paths: [FOLDER] }),
    call("cancel", { feature: 3 }),
    call("run", { feature: "--yes" }),
    call("interview", {}),
    call("run", { aprove: true }),
    call("status", { directory: "nowhere" }),
  ]);
  const refused = (cause) => ({ isError: true, text: expect.stringContaining(cause) });
  expect(results).toMatchObject([
    { isError: false, exitStatus: 1, text: expect.stringContaining("T9") },
    refused("no local feature 3"),
    refused("is not a feature's number"),
    refused("either `request` or `feature`"),
    refused("aprove"),
    refused("is not a folder"),
  ]);
});
