import { getFips } from "node:crypto";
import type { CompletedPart, S3Client } from "@aws-sdk/client-s3";
import { typeOfName } from "../../blob/mime.js";
import { checkOptions, invalidOption } from "../../core/options.js";
import { parseAddress } from "../remote/address.js";
import { DEFAULT_IDLE_TIMEOUT_MS, type RemoteRequest, withRetries } from "../remote/attempts.js";
import { refuseRivals, type S3Options } from "../remote/options.js";
import { S3 } from "../stores.js";
import { S3Connection } from "./connection.js";
import { isDirectoryBucket, md5, requestSettings } from "./request-settings.js";

const MIB = 2 ** 20;
/** S3 takes 10,000 parts, of 5 MiB or more. Doubling the size every 1,000 parts reaches its largest object. */
const FIRST_PART_BYTES = 8 * MIB;
const PARTS_OF_ONE_SIZE = 1000;
/** Cleaning up must not hold back the error, or a Ctrl-C, for long. */
const CLEAN_UP: Partial<RemoteRequest> = { signal: undefined, retries: 1, idleTimeoutMs: 3000 };

type Request<Output> = (client: S3Client, options: { abortSignal: AbortSignal }) => Promise<Output>;

/**
 * Streams text into an object, which appears only once it is whole.
 * The upload is opened first, so that a wrong bucket or key is known before any work is done.
 */
export async function uploadToS3(
  uri: string,
  pieces: Iterable<string> | AsyncIterable<string>,
  options: S3Options = {},
  signal?: AbortSignal,
): Promise<void> {
  checkOptions(options, S3.rules);
  refuseRivals(options, S3.rivals);
  const { origin, bucket, path } = parseAddress(uri, "s3");
  if (path === "" || path.endsWith("/")) throw invalidOption("Name the object to write, as in s3://bucket/out.jsonl.");
  const s3 = await S3Connection.open(options);
  const { sdk } = s3;
  const { retries, idleTimeoutMs = DEFAULT_IDLE_TIMEOUT_MS } = options;
  const send = <Output>(request: Request<Output>, changes?: Partial<RemoteRequest>): Promise<Output> =>
    withRetries({ source: origin + path, signal, retries, idleTimeoutMs, ...changes }, (abortSignal) =>
      s3.send((client) => request(client, { abortSignal })),
    );

  const object = { Bucket: bucket, Key: path, ...requestSettings(options).payerAndKey };
  // Object Lock demands a checksum, and MD5 is the one that compatible servers know too.
  const takesMd5 = !isDirectoryBucket(bucket) && !getFips();
  const create = new sdk.CreateMultipartUploadCommand({ ...object, ContentType: typeOfName(path) });
  const upload = { ...object, UploadId: (await send((client, how) => client.send(create, how))).UploadId };
  try {
    const parts: CompletedPart[] = [];
    for await (const Body of toParts(pieces)) {
      const PartNumber = parts.length + 1;
      const command = new sdk.UploadPartCommand({
        ...upload,
        PartNumber,
        Body,
        ContentMD5: takesMd5 ? md5(Body) : undefined,
      });
      // The server says nothing until it has the whole part, so each MiB gets the time-out.
      const patience = { idleTimeoutMs: idleTimeoutMs * Math.max(1, Math.ceil(Body.length / MIB)) };
      const { ETag } = await send((client, how) => client.send(command, how), patience);
      parts.push({ PartNumber, ETag });
    }
    const complete = new sdk.CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts: parts } });
    await send((client, how) => client.send(complete, how), { idleTimeoutMs: idleTimeoutMs * parts.length });
  } catch (error) {
    const abort = new sdk.AbortMultipartUploadCommand(upload);
    await send((client, how) => client.send(abort, how), CLEAN_UP).catch(() => {});
    throw error;
  }
}

/** At least one part, and all but the last of exactly the size that is due, which some servers demand. */
async function* toParts(pieces: Iterable<string> | AsyncIterable<string>): AsyncGenerator<Buffer> {
  let count = 0;
  let part = Buffer.allocUnsafe(FIRST_PART_BYTES);
  let filled = 0;
  for await (const piece of pieces) {
    for (let bytes = Buffer.from(piece); bytes.length > 0; ) {
      if (filled === part.length) {
        yield part;
        part = Buffer.allocUnsafe(FIRST_PART_BYTES * 2 ** Math.floor(++count / PARTS_OF_ONE_SIZE));
        filled = 0;
      }
      const copied = bytes.copy(part, filled);
      filled += copied;
      bytes = bytes.subarray(copied);
    }
  }
  yield part.subarray(0, filled);
}
