import { parseAddress } from "../remote/address.js";
import { DEFAULT_IDLE_TIMEOUT_MS, withRetries } from "../remote/attempts.js";
import type { S3Options } from "../remote/options.js";
import { S3Connection } from "./connection.js";
import { requestSettings } from "./request-settings.js";

/** A function that removes an object. As S3 has it, one that is not there is no error. */
export async function s3Remover(
  options: S3Options = {},
  signal?: AbortSignal,
): Promise<(uri: string) => Promise<void>> {
  const s3 = await S3Connection.open(options);
  const { retries, idleTimeoutMs = DEFAULT_IDLE_TIMEOUT_MS } = options;
  return async (uri) => {
    const { origin, bucket, path } = parseAddress(uri, "s3");
    const command = new s3.sdk.DeleteObjectCommand({ Bucket: bucket, Key: path, ...requestSettings(options).payer });
    await withRetries({ source: origin + path, signal, retries, idleTimeoutMs }, (abortSignal) =>
      s3.send((client) => client.send(command, { abortSignal })),
    );
  };
}
