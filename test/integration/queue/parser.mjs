import { existsSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** Does what a .do file says. A marker file lets it behave the second time. */
export default {
  ".do": {
    async *lazyParse(blob) {
      const [command, marker] = (await blob.text()).split(" ");
      const isFirst = !marker || !existsSync(marker);
      if (marker) writeFileSync(marker, "");
      // The parent is the queue worker that the test started.
      if (command === "kill-worker") process.kill(process.ppid, "SIGKILL");
      if (command === "crash" && isFirst) process.exit(1);
      if (command === "hang" && isFirst) await new Promise(() => {});
      if (command === "stuck") await new Promise(() => {});
      if (command === "import" && !process.env.HAS_PACKAGE) await import("a-package-that-is-not-installed");
      if (command === "slow") await sleep(1500);
      if (command === "busy") for (const end = Date.now() + 5000; Date.now() < end; );
      yield { pageContent: command, metadata: {} };
    },
  },
};
