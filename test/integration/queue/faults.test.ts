import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { CLI, startNode } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { BOUND_NODE, modesBind } from "../../support/rights.js";
import { type Broker, freePorts, startBroker } from "../support/broker.js";
import { onLoopback } from "../support/loopback.js";
import { lacks } from "../support/needs.js";
import { clientsOf, filesIn, linesIn, PARSER, PATIENCE } from "./support.js";

const inputs = (count: number, ending = "txt", text = "text") =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`in/${at}.${ending}`, text]));
const loadOf = (root: string) => ["load", join(root, "in"), "--out", join(root, "out")];

/** An authority, and certificates from it for the broker and for the user guest. */
function makeCertificates(cwd: string) {
  const make = (name: string, subject: string, ...more: string[]) => {
    const key = ["-newkey", "rsa:2048", "-nodes", "-keyout", `${name}.key`];
    execFileSync("openssl", ["req", "-x509", ...key, "-out", `${name}.pem`, "-subj", `/CN=${subject}`, ...more], {
      cwd,
      stdio: "ignore",
    });
  };
  const signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"];
  make("ca", "test authority");
  make("broker", "broker", ...signed, "-addext", "subjectAltName=IP:127.0.0.1");
  make("client", "guest", ...signed);
}

describe.skipIf(lacks("rabbitmq-server"))("on a real broker", () => {
  let broker: Broker;
  let certificates: string;
  let tlsUrl: string;
  const pem = (name: string) => join(certificates, name);
  beforeAll(async () => {
    certificates = mkdtempSync(join(tmpdir(), "docsluice-tls-"));
    makeCertificates(certificates);
    const [port] = await freePorts(1);
    tlsUrl = `amqps://127.0.0.1:${port}`;
    broker = await startBroker(
      [
        `listeners.ssl.1 = 127.0.0.1:${port}`,
        `ssl_options.cacertfile = ${pem("ca.pem")}`,
        `ssl_options.certfile = ${pem("broker.pem")}`,
        `ssl_options.keyfile = ${pem("broker.key")}`,
        "ssl_options.verify = verify_peer",
        "ssl_options.fail_if_no_peer_cert = true",
        "ssl_cert_login_from = common_name",
        "auth_mechanisms.1 = PLAIN",
        "auth_mechanisms.2 = EXTERNAL",
      ],
      ["rabbitmq_auth_mechanism_ssl"],
    );
  });
  afterAll(async () => {
    await broker?.stop();
    rmSync(certificates, { recursive: true });
  });

  const { setUp, channel, nextMessage, countIn } = clientsOf(() => broker);

  describe.skipIf(!modesBind || !existsSync("/dev/full"))("a worker with a fault of its own", () => {
    function startBound(root: string, { queue, env }: ReturnType<typeof setUp>) {
      const flags = ["--allow", root, "--allow", "/dev", "--workers", "1", "--queue", queue, ...PARSER];
      const started = startNode([CLI, "worker", "load", ...flags], { env }, BOUND_NODE);
      onTestFinished(() => void started.child.kill("SIGKILL"));
      return started;
    }
    const sourcesIn = (root: string) => filesIn(join(root, "in")).map((name) => join(root, "in", name));
    const fillDisk = (root: string) => {
      mkdirSync(join(root, "out"));
      for (const source of sourcesIn(root)) {
        const name = `${createHash("sha256").update(source).digest("hex").slice(0, 32)}.jsonl`;
        symlinkSync("/dev/full", join(root, "out", name));
      }
    };

    test.each<[string, string, (root: string) => unknown, RegExp]>([
      ["a full disk", "text", fillDisk, /LIMIT_EXCEEDED .*the disk is full/],
      ["a missing package", "import", () => {}, /a-package-that-is-not-installed/],
      ["no right to write", "text", (root) => mkdirSync(join(root, "out"), 0o555), /ACCESS_DENIED .*out/],
      ["no right to read", "text", (root) => sourcesIn(root).map((path) => chmodSync(path, 0)), /ACCESS_DENIED .*\.do/],
    ])("%s: it hands its jobs back, stops and says why", async (_, command, spoil, why) => {
      const root = folderWith(inputs(200, "do", command));
      const commands = setUp();
      spoil(root);
      await commands.submit(...loadOf(root));
      const { status, stderr } = await startBound(root, commands).ended;
      expect(stderr).toMatch(why);
      expect(stderr).toContain("handed back its jobs and stopped");
      expect(status).toBe(1);
      expect([await countIn(commands.queue), await countIn(`${commands.queue}.dead`)]).toEqual([200, 0]);

      rmSync(join(root, "out"), { recursive: true, force: true });
      for (const path of sourcesIn(root)) chmodSync(path, 0o644);
      Object.assign(commands.env, { HAS_PACKAGE: "1" });
      startBound(root, commands);
      await vi.waitUntil(
        () => filesIn(join(root, "out")).filter((name) => !name.startsWith(".")).length === 200,
        PATIENCE,
      );
    });

    test.each([1, 9])("is not made by one unreadable file among %i", async (count) => {
      const root = folderWith(inputs(count));
      chmodSync(join(root, "in/0.txt"), 0);
      const commands = setUp();
      const { child } = startBound(root, commands);
      expect((await commands.submit(...loadOf(root), "--wait")).stderr).toContain(
        `(${count - 1} loaded, 0 skipped, 1 failed)`,
      );
      expect(child.exitCode).toBe(null);
    });

    test("that clusters stops too, when it cannot store a report", async () => {
      const root = folderWith({ "a.txt": "text", "m.json": '[{ "id": "a", "path": "a.txt", "media_type": "text" }]' });
      mkdirSync(join(root, "out"), 0o555);
      const { queue, env, submit } = setUp();
      await submit("cluster", join(root, "m.json"));
      const flags = ["--allow", root, "--out", join(root, "out"), "--queue", queue];
      expect((await startNode([CLI, "worker", "cluster", ...flags], { env }, BOUND_NODE).ended).status).toBe(1);
      expect([await countIn(queue), await countIn(`${queue}.dead`)]).toEqual([1, 0]);
    });
  });

  test("a job outlasts any number of clean stops", async () => {
    const marker = join(folderWith(), "marker");
    const root = folderWith({ "in/a.do": `hang ${marker}` });
    const { worker, submit } = setUp();
    const submitted = submit(...loadOf(root), "--wait");
    for (let stops = 0; stops < 5; stops++) {
      rmSync(marker, { force: true });
      const { child, ended } = await worker("load", "--allow", root, "--grace-ms", "0", ...PARSER);
      await vi.waitUntil(() => existsSync(marker), PATIENCE);
      child.kill("SIGTERM");
      expect((await ended).status).toBe(0);
    }
    await worker("load", "--allow", root, ...PARSER);
    expect((await submitted).stderr).toContain("(1 loaded, 0 skipped, 0 failed)");
  });

  test("submit retry puts the dead letters back, once", async () => {
    const root = folderWith(inputs(3, "json", "{"));
    const { queue, worker, submit } = setUp();
    expect((await submit("retry")).stderr).toContain(
      `NOT_FOUND ${broker.url.replace("guest:guest@", "")}: there is no queue ${queue}`,
    );
    await worker("load", "--allow", root);
    await submit(...loadOf(root), "--wait");
    for (const name of ["0", "1"]) writeFileSync(join(root, `in/${name}.json`), '"mended"');
    expect(await submit("retry")).toMatchObject({ status: 0, stderr: "3 jobs queued again\n" });
    await vi.waitFor(() => expect(linesIn(join(root, "out"))).toHaveLength(2), PATIENCE);
    expect((await nextMessage(`${queue}.dead`)).body.source).toBe(join(root, "in/2.json"));
  });

  test("only a broker from 4.0 on is told to keep dead letters for ever", async () => {
    let sent = "";
    let major = "3";
    const proxy = await onLoopback(
      createServer((client) => {
        const server = connect(Number(new URL(broker.url).port), "127.0.0.1");
        for (const socket of [client, server])
          socket.on("error", () => {}).on("close", () => [client.destroy(), server.destroy()]);
        client.on("data", (data) => (sent += data.toString("latin1"))).pipe(server);
        server.on("data", (data) =>
          client.write(data.toString("latin1").replace(/(?<=versionS.{4})\d/s, major), "latin1"),
        );
      }) as any,
    );
    onTestFinished(proxy.stop);
    const submit = () => setUp().submit(...loadOf(folderWith(inputs(1))), "--url", proxy.url.replace("http", "amqp"));
    await submit();
    expect(sent).not.toContain("x-delivery-limitb\xff");
    major = "4";
    await submit();
    expect(sent).toMatch(/\.dead.{1,50}x-delivery-limitb\xff/s);
  });

  test("a full queue is explained, and waited for", async () => {
    const root = folderWith(inputs(12));
    const { queue, start, worker } = setUp();
    await (await channel()).assertQueue(queue, { arguments: { "x-max-length": 5, "x-overflow": "reject-publish" } });
    const { output, ended } = start("submit", ...loadOf(root), "--wait");
    await vi.waitFor(() => expect(output.stderr).toMatch(/LIMIT_EXCEEDED .* is full.*max-length/), PATIENCE);
    await worker("load", "--allow", root);
    expect((await ended).stderr).toContain("(12 loaded");
    expect(output.stderr).not.toContain("cannot be reached");
  });

  test("a user without the right to configure uses the queues that exist", async () => {
    await broker.control("add_user", "narrow", "secret");
    await broker.control("set_permissions", "narrow", "^$", ".*", ".*");
    const as = ["--url", broker.url.replace("guest:guest", "narrow:secret")];
    const root = folderWith(inputs(1));
    const { worker, submit } = setUp();
    expect((await submit(...loadOf(root), ...as)).stderr).toMatch(
      /ACCESS_DENIED .* does not exist, .* no right to configure/,
    );
    await submit(...loadOf(root));
    expect(await submit(...loadOf(root), ...as)).toMatchObject({ status: 0, stderr: "1 file queued\n" });
    const { output } = await worker("load", "--allow", root, ...as);
    await vi.waitFor(() => expect(output.stderr.match(/^loaded/gm)).toHaveLength(2), PATIENCE);
  });

  test("TLS takes an authority and a client certificate, which can stand for the password", async () => {
    const { submit } = setUp();
    const call = (url: string, ...flags: string[]) => submit(...loadOf(folderWith(inputs(1))), "--url", url, ...flags);
    const ca = ["--tls-ca", pem("ca.pem")];
    const client = ["--tls-cert", pem("client.pem"), "--tls-key", pem("client.key")];
    const byCertificate = `${tlsUrl.replace("//", "//nobody:wrong@")}?auth_mechanism=external`;
    expect(await call(tlsUrl, ...ca, ...client)).toMatchObject({ status: 0 });
    expect(await call(byCertificate, ...ca, ...client)).toMatchObject({ status: 0 });
    expect((await call(tlsUrl, ...client)).stderr).toMatch(/ACCESS_DENIED .*--tls-ca/);
    expect((await call(tlsUrl, ...ca)).stderr).toContain("--tls-cert");
    expect((await call(broker.url, ...ca)).stderr).toContain("needs an amqps://");
  });

  test("under a memory alarm, a worker whose publishing is blocked still drains the queue", async () => {
    const root = folderWith({ "in/!.json": "{", ...inputs(30) });
    const { worker, submit } = setUp();
    await submit(...loadOf(root));
    await broker.control("set_vm_memory_high_watermark", "0.000001");
    onTestFinished(async () => void (await broker.control("set_vm_memory_high_watermark", "0.4")));
    const { output } = await worker("load", "--allow", root);
    await vi.waitFor(() => expect(output.stderr.match(/^loaded/gm)).toHaveLength(30), PATIENCE);
    expect(output.stderr).toContain("takes no messages for now");
  });

  test("a job that outlasts consumer_timeout is given up with that reason, in a queue that counts nothing", async () => {
    const setTimes = (timeout: number, tick: number) =>
      broker.control(
        "eval",
        `application:set_env(rabbit, consumer_timeout, ${timeout}), application:set_env(rabbit, channel_tick_interval, ${tick}).`,
      );
    await setTimes(4000, 200);
    onTestFinished(async () => void (await setTimes(1_800_000, 60_000)));
    const root = folderWith({ "in/a.do": "stuck", "in/b.do": "text" });
    const { queue, worker, submit } = setUp();
    await (await channel()).assertQueue(queue);
    await worker("load", "--allow", root, ...PARSER);
    const { stderr } = await submit(...loadOf(root), "--wait");
    expect(stderr).toMatch(/TIMEOUT .*a\.do: .*consumer_timeout/);
    expect(stderr).toContain("(1 loaded, 0 skipped, 1 failed)");
  });
});
