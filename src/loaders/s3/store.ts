import type { Readable } from "node:stream";
import { DocsluiceError } from "../../core/errors.js";
import type { Address } from "../remote/address.js";
import type { S3Options } from "../remote/options.js";
import { downloadOf } from "../remote/request.js";
import { bareEtag, extentOf, rangeHeader, type Store } from "../remote/store.js";
import { S3Connection } from "./connection.js";

export async function connectToS3({ bucket: Bucket }: Address, options: S3Options): Promise<Store> {
  const s3 = await S3Connection.open(options);
  const { GetObjectCommand, HeadObjectCommand, ListObjectsV2Command } = s3.sdk;
  return {
    async list({ prefix, shallow, pageSize, token }, abortSignal) {
      const input = {
        Bucket,
        // A directory bucket lists by whole folders only.
        Prefix: Bucket.endsWith("--x-s3") ? prefix.slice(0, prefix.lastIndexOf("/") + 1) : prefix,
        Delimiter: shallow ? "/" : undefined,
        MaxKeys: pageSize,
        ContinuationToken: token,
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
      const head = await s3.send((client) => client.send(new HeadObjectCommand({ Bucket, Key: key }), { abortSignal }));
      return { key, size: head.ContentLength, ...factsOf(head) };
    },

    async open({ key }, range, abortSignal) {
      const input = { Bucket, Key: key, Range: rangeHeader(range), IfMatch: range.version && `"${range.version}"` };
      const headers = {
        ...(input.Range && { range: input.Range }),
        ...(input.IfMatch && { "if-match": input.IfMatch }),
      };
      const direct = await s3.send(async () => await s3.direct?.get(key, headers, abortSignal));
      if (direct) return downloadOf(direct, bareEtag(direct.headers.get("etag") ?? undefined));
      const reply = await s3.send((client) => client.send(new GetObjectCommand(input), { abortSignal }));
      return { body: reply.Body as Readable, ...extentOf(reply.ContentRange, reply.ContentLength), ...factsOf(reply) };
    },
  };
}

function factsOf(reply: { ETag?: string; ContentType?: string; ContentEncoding?: string }) {
  return { version: bareEtag(reply.ETag), contentType: reply.ContentType, contentEncoding: reply.ContentEncoding };
}
