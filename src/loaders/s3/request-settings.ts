import { createHash } from "node:crypto";
import type { S3Client } from "@aws-sdk/client-s3";
import type { S3Options } from "../remote/options.js";

/** Who pays for a request and which key opens an object: as the SDK's inputs, and as headers. */
export function requestSettings({ requesterPays, sseCustomerKey }: S3Options) {
  const key = typeof sseCustomerKey === "string" ? Buffer.from(sseCustomerKey, "base64") : sseCustomerKey;
  const SSECustomerKey = key && Buffer.from(key).toString("base64");
  const payer = requesterPays ? ({ RequestPayer: "requester" } as const) : {};
  const headers: Record<string, string> = {
    ...(requesterPays && { "x-amz-request-payer": "requester" }),
    ...(key && {
      "x-amz-server-side-encryption-customer-algorithm": "AES256",
      "x-amz-server-side-encryption-customer-key": SSECustomerKey,
      "x-amz-server-side-encryption-customer-key-md5": md5(key),
    }),
  };
  return { payer, payerAndKey: { ...payer, ...(key && { SSECustomerAlgorithm: "AES256", SSECustomerKey }) }, headers };
}

/** What must not show in a message. The client has signed a request, so it has its keys at hand. */
export async function secretsOf(client: S3Client, options: S3Options): Promise<(string | undefined)[]> {
  const keys = options.anonymous ? undefined : await client.config?.credentials().catch(() => undefined);
  return [keys?.secretAccessKey, keys?.sessionToken, requestSettings(options).payerAndKey.SSECustomerKey];
}

export const md5 = (bytes: Uint8Array): string => createHash("md5").update(bytes).digest("base64");

export const isDirectoryBucket = (bucket: string): boolean => bucket.endsWith("--x-s3");
