import { defineConfig } from "vitest/config";

const shared = {
  testTimeout: 180_000,
  hookTimeout: 300_000,
  // Loading the product again for each file would take longer than most files do.
  isolate: false,
  setupFiles: ["test/support/loopback-only.ts"],
  // GitHub's workflow parser imports JSON without attributes, which only a bundler accepts.
  server: { deps: { inline: [/@actions\/(workflow-parser|expressions)/] } },
};

export default defineConfig({
  test: {
    // Most tests wait on child processes, so the default of one worker less than the cores leaves time unused.
    maxWorkers: "150%",
    projects: [
      {
        logLevel: "error",
        test: {
          ...shared,
          name: "product",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{real-agents,thorough}/**"],
        },
      },
      { logLevel: "error", test: { ...shared, name: "thorough", include: ["test/thorough/**/*.test.ts"] } },
      { logLevel: "error", test: { ...shared, name: "agents", include: ["test/real-agents/**/*.test.ts"] } },
    ],
  },
});
