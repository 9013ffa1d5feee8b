import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onLoopback } from "./loopback.js";

const emulatorPart = (path: string) => createRequire(import.meta.url)(`firebase-tools/lib/emulator/${path}`);

/** Serves Firebase's storage emulator on loopback. Its own `start` would download a rules engine, and is not called. */
export async function startGcs(bucket = "docs") {
  const folder = mkdtempSync(join(tmpdir(), "docsluice-gcs-"));
  class Emulator extends emulatorPart("storage").StorageEmulator {
    getPersistenceTmpDir() {
      return folder;
    }
  }
  const emulator = new (Emulator as any)({ projectId: "demo", host: "127.0.0.1", rules: [], auto_download: false });
  emulatorPart("registry").EmulatorRegistry.set("storage", emulator);
  const server = await onLoopback(createServer(await emulatorPart("storage/server").createApp("demo", emulator)));
  return {
    endpoint: server.url,
    async put(
      key: string,
      body: string | Uint8Array,
      headers: { contentType?: string; contentEncoding?: string } = {},
    ) {
      const { contentType = "application/octet-stream", contentEncoding } = headers;
      const upload = emulator.uploadService.multipartUpload({
        bucketId: bucket,
        objectId: key,
        metadata: { contentType, contentEncoding },
        dataRaw: Buffer.from(body),
      });
      await emulator.adminStorageLayer.uploadObject(upload);
    },
    async stop() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
