import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { connect } from "amqplib";

export const RABBITMQ_SERVER = "/usr/lib/rabbitmq/bin/rabbitmq-server";
export const hasBroker = existsSync(RABBITMQ_SERVER);

const START_MS = 150_000;

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** Each was started as the leader of a process group, which takes in what it starts. */
async function kill(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  process.kill(-Number(child.pid), "SIGKILL");
  await once(child, "exit");
}

export interface Broker {
  url: string;
  /** Kills the broker with SIGKILL and starts it again on the same data. */
  restart(): Promise<void>;
  /** Runs rabbitmqctl on it. */
  control(...args: string[]): Promise<unknown>;
  stop(): Promise<void>;
}

/** Starts a throw-away RabbitMQ node that listens on loopback only. */
export async function startBroker(settings: string[] = [], plugins: string[] = []): Promise<Broker> {
  const home = mkdtempSync(join(tmpdir(), "docsluice-broker-"));
  const [port, distributionPort, epmdPort] = await freePorts(3);
  writeFileSync(join(home, "rabbitmq.conf"), [`listeners.tcp.1 = 127.0.0.1:${port}`, ...settings, ""].join("\n"));
  writeFileSync(join(home, "plugins"), `[${plugins}].\n`);
  const env = {
    PATH: process.env.PATH,
    LANG: "C.UTF-8",
    HOME: home,
    RABBITMQ_CONFIG_FILE: join(home, "rabbitmq.conf"),
    RABBITMQ_MNESIA_BASE: join(home, "data"),
    RABBITMQ_LOG_BASE: join(home, "log"),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(home, "plugins"),
    RABBITMQ_NODENAME: "docsluice@localhost",
    RABBITMQ_DIST_PORT: String(distributionPort),
    ERL_EPMD_PORT: String(epmdPort),
    RABBITMQ_CTL_ERL_ARGS: "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1} +sbwt none",
    // The last flags stop idle schedulers from spinning on cores that the workers need.
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS:
      "-start_epmd false -kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none",
  };
  const launch = (command: string, args: string[] = []): ChildProcess =>
    spawn(command, args, { env, cwd: home, stdio: "ignore", detached: true });
  const url = `amqp://guest:guest@127.0.0.1:${port}`;
  const epmd = launch("epmd", ["-address", "127.0.0.1", "-port", String(epmdPort)]);
  let server = launch(RABBITMQ_SERVER);

  async function stop(): Promise<void> {
    await Promise.all([kill(server), kill(epmd)]);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }

  async function untilReady(): Promise<void> {
    for (const deadline = Date.now() + START_MS; Date.now() < deadline && server.exitCode === null; await sleep(250)) {
      const connection = await connect(url).catch(() => undefined);
      if (connection) return await connection.close();
    }
    await stop();
    throw new Error("RabbitMQ did not start");
  }

  await untilReady();
  return {
    url,
    stop,
    control: (...args) => promisify(execFile)(join(dirname(RABBITMQ_SERVER), "rabbitmqctl"), args, { env, cwd: home }),
    async restart() {
      await kill(server);
      await sleep(500);
      server = launch(RABBITMQ_SERVER);
      await untilReady();
    },
  };
}
