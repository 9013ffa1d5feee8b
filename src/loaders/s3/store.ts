import type { Readable } from "node:stream";
import { DocsluiceError } from "../../core/errors.js";
import type { Address } from "../remote/address.js";
import { Refusal } from "../remote/failures.js";
import type { S3Options } from "../remote/options.js";
import { bareEtag, downloadOf, rangeHeader, type Store, type StoredObject, startAndSize } from "../remote/store.js";
import { S3Connection } from "./connection.js";
import { isDirectoryBucket, requestSettings } from "./request-settings.js";

export async function connectToS3({ bucket: Bucket }: Address, options: S3Options): Promise<Store> {
  const s3 = await S3Connection.open(options);
  const { GetObjectCommand, HeadObjectCommand, ListObjectsV2Command } = s3.sdk;
  const settings = requestSettings(options);

  /** A refusal of HEAD has no body, so one byte is asked for to learn its cause. That may well succeed. */
  async function statByGet(key: string, abortSignal: AbortSignal): Promise<StoredObject> {
    const command = new GetObjectCommand({ Bucket, Key: key, Range: "bytes=0-0", ...settings.payerAndKey });
    try {
      const reply = await s3.send((client) => client.send(command, { abortSignal }));
      (reply.Body as Readable).destroy();
      return { key, size: startAndSize(reply.ContentRange, reply.ContentLength).size, ...factsOf(reply) };
    } catch (failure) {
      // An empty object has no first byte.
      if (failure instanceof Refusal && failure.status === 416) return { key, size: 0 };
      throw failure;
    }
  }

  return {
    async list({ prefix, shallow, pageSize, token }, abortSignal) {
      const input = {
        Bucket,
        // A directory bucket lists by whole folders only.
        Prefix: isDirectoryBucket(Bucket) ? prefix.slice(0, prefix.lastIndexOf("/") + 1) : prefix,
        Delimiter: shallow ? "/" : undefined,
        MaxKeys: pageSize,
        ContinuationToken: token,
        ...settings.payer,
      };
      const page = await s3.send((client) => client.send(new ListObjectsV2Command(input), { abortSignal }));
      if (page.IsTruncated && !page.NextContinuationToken && !pageSize) {
        const detail = "the server cut its listing short and gave no way to go on. It must support ListObjectsV2.";
        throw new DocsluiceError("NETWORK", detail);
      }
      return {
        objects: (page.Contents ?? []).map(({ Key = "", Size, ETag }) => ({
          key: Key,
          size: Size,
          version: bareEtag(ETag),
        })),
        next: page.IsTruncated === false ? undefined : page.NextContinuationToken,
      };
    },

    async stat(key, abortSignal) {
      const command = new HeadObjectCommand({ Bucket, Key: key, ...settings.payerAndKey });
      try {
        const head = await s3.send((client) => client.send(command, { abortSignal }));
        return { key, size: head.ContentLength, ...factsOf(head) };
      } catch (failure) {
        if (failure instanceof Refusal && [400, 403].includes(failure.status)) return await statByGet(key, abortSignal);
        throw failure;
      }
    },

    async open({ key }, range, abortSignal) {
      const input = { Bucket, Key: key, Range: rangeHeader(range), IfMatch: range.version && `"${range.version}"` };
      const headers = {
        ...settings.headers,
        ...(input.Range && { range: input.Range }),
        ...(input.IfMatch && { "if-match": input.IfMatch }),
      };
      const direct = await s3.send(async () => await s3.direct?.get(key, headers, abortSignal));
      if (direct) return downloadOf(direct, bareEtag(direct.headers.get("etag") ?? undefined));
      const command = new GetObjectCommand({ ...input, ...settings.payerAndKey });
      const reply = await s3.send((client) => client.send(command, { abortSignal }));
      return {
        body: reply.Body as Readable,
        ...startAndSize(reply.ContentRange, reply.ContentLength),
        ...factsOf(reply),
      };
    },
  };
}

function factsOf(reply: { ETag?: string; ContentType?: string; ContentEncoding?: string }) {
  return { version: bareEtag(reply.ETag), contentType: reply.ContentType, contentEncoding: reply.ContentEncoding };
}
