import { defineConfig } from "vitest/config";

/** These change nothing in their process, so they share one, and with it the modules and engines that it has compiled. */
const SHARING = ["test/{blob,clusterers,kit,model,parsers/*,splitters,writers}/**/*.test.ts"];
const EXCLUDED = ["test/integration/**", "**/node_modules/**"];
const COMMON = { setupFiles: ["test/support/setup.ts"], testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    globalSetup: ["test/support/build.ts"],
    // The default leaves one core idle, which is half of a small CI machine.
    maxWorkers: "100%",
    projects: [
      { test: { ...COMMON, name: "shared", include: SHARING, exclude: EXCLUDED, isolate: false } },
      { test: { ...COMMON, name: "isolated", include: ["test/**/*.test.ts"], exclude: [...EXCLUDED, ...SHARING] } },
    ],
  },
});
