import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { BlobServiceClient } from "@azure/storage-blob";

const ACCOUNT = "testaccount";
const KEY = Buffer.from("test-secret-key").toString("base64");
const FLAGS =
  "--blobHost 127.0.0.1 --blobPort 0 --inMemoryPersistence --disableTelemetry --skipApiVersionCheck --silent";

/** Starts Azurite's blob service on loopback, with one container. */
export async function startAzure(name = "docs") {
  const main = createRequire(import.meta.url).resolve("azurite/dist/src/blob/main.js");
  const child = spawn(process.execPath, [main, ...FLAGS.split(" ")], {
    cwd: tmpdir(),
    env: { ...process.env, AZURITE_ACCOUNTS: `${ACCOUNT}:${KEY}` },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const endpoint = await new Promise<string>((resolve, reject) => {
    child.on("exit", () => reject(new Error("Azurite did not start")));
    child.stdout.on("data", (text) => {
      const url = /listens on (http:\S+)/.exec(String(text))?.[1];
      if (url) resolve(url);
    });
  });
  const connectionString = (server = endpoint, key = KEY) =>
    `DefaultEndpointsProtocol=http;AccountName=${ACCOUNT};AccountKey=${key};BlobEndpoint=${server}/${ACCOUNT};`;
  const client = BlobServiceClient.fromConnectionString(connectionString());
  const container = client.getContainerClient(name);
  await container.create();
  return {
    endpoint,
    account: ACCOUNT,
    key: KEY,
    client,
    container,
    connectionString,
    async put(
      key: string,
      body: string | Uint8Array,
      headers: { contentType?: string; contentEncoding?: string } = {},
    ) {
      const blobHTTPHeaders = { blobContentType: headers.contentType, blobContentEncoding: headers.contentEncoding };
      await container.getBlockBlobClient(key).uploadData(Buffer.from(body), { blobHTTPHeaders });
    },
    async stop() {
      child.kill("SIGKILL");
      await once(child, "exit");
    },
  };
}
