import { defineConfig } from "vitest/config";
import { packedForVite } from "./scripts/packed.mjs";

const shared = {
  testTimeout: 180_000,
  hookTimeout: 300_000,
  // Loading the product again for each file would take longer than most files do.
  isolate: false,
  setupFiles: ["test/support/loopback-only.ts"],
  // GitHub's workflow parser imports JSON without attributes, which only a bundler accepts.
  server: { deps: { inline: [/@actions\/(workflow-parser|expressions)/] } },
};

/** See "Recorded decisions" in CONTRIBUTING.md. */
const recorder = {
  name: "record-decisions",
  enforce: "pre" as const,
  resolveId: (source: string, importer?: string) =>
    process.env.RECORD_DECISIONS && source.endsWith("/decide.ts") && importer?.endsWith("/host/reconcile.ts")
      ? `${import.meta.dirname}/test/support/recording-decide.ts`
      : null,
};

export default defineConfig({
  test: {
    // Most tests wait on child processes, so the default of one worker less than the cores leaves time unused.
    maxWorkers: "150%",
    projects: [
      {
        logLevel: "error",
        plugins: [recorder, packedForVite],
        test: {
          ...shared,
          name: "product",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{real-agents,thorough}/**"],
        },
      },
      {
        logLevel: "error",
        plugins: [recorder, packedForVite],
        test: { ...shared, name: "thorough", include: ["test/thorough/**/*.test.ts"] },
      },
      {
        logLevel: "error",
        plugins: [packedForVite],
        test: {
          ...shared,
          name: "agents",
          include: ["test/real-agents/**/*.test.ts"],
          globalSetup: ["test/support/install-clis.ts"],
        },
      },
    ],
  },
});
