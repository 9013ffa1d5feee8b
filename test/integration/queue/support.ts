import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { connect } from "amqplib";
import { expect, onTestFinished, vi } from "vitest";
import { CLI, startNode } from "../../support/cli.js";

export const PATIENCE = { timeout: 120_000, interval: 20 };
export const PARSER = ["--parser-module", fileURLToPath(new URL("parser.mjs", import.meta.url))];

export const sortedLines = (text: string) => text.split("\n").filter(Boolean).sort();
export const filesIn = (folder: string) => (existsSync(folder) ? readdirSync(folder) : []);
export const linesIn = (folder: string) =>
  sortedLines(
    filesIn(folder)
      .map((name) => readFileSync(join(folder, name), "utf8"))
      .join(""),
  );

export function clientsOf(place: () => { url: string; env?: object }) {
  /** Commands on a queue of the test's own. */
  function setUp(query = "") {
    const queue = randomUUID();
    const env = { ...process.env, ...place().env, AMQP_URL: place().url + query };
    function start(...args: string[]) {
      const started = startNode([CLI, ...args, "--queue", queue], { env });
      onTestFinished(() => void started.child.kill("SIGKILL"));
      return started;
    }
    async function worker(kind: string, ...args: string[]) {
      const reports = kind === "cluster" ? ["--report-queue", `${queue}.reports`] : [];
      const started = start("worker", kind, "--workers", "1", ...reports, ...args);
      await vi.waitFor(() => expect(started.output.stderr).toContain("ready"), PATIENCE);
      return started;
    }
    return { queue, env, start, worker, submit: (...args: string[]) => start("submit", ...args).ended };
  }

  async function channel() {
    const connection = await connect(place().url);
    onTestFinished(() => connection.close());
    return await connection.createConfirmChannel();
  }

  async function nextMessage(queue: string) {
    const opened = await channel();
    const { content, properties } = await vi.waitUntil(() => opened.get(queue, { noAck: true }), PATIENCE);
    return { body: JSON.parse(content.toString()), ...properties };
  }

  const countIn = async (queue: string) => (await (await channel()).checkQueue(queue)).messageCount;

  return { setUp, channel, nextMessage, countIn };
}
