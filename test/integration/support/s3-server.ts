import { CreateBucketCommand, GetObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { buildApp } from "fauxqs";

/** Starts fauxqs on loopback, with one bucket. It takes bodies of up to 11 MiB. */
export async function startS3(bucket = "docs") {
  const app = buildApp({ logger: false });
  const endpoint = await app.listen({ host: "127.0.0.1", port: 0 });
  const credentials = { accessKeyId: "test-key-id", secretAccessKey: "test-secret-key" };
  const options = { endpoint, region: "us-east-1", credentials };
  const client = new S3Client({ ...options, forcePathStyle: true, requestChecksumCalculation: "WHEN_REQUIRED" });
  await client.send(new CreateBucketCommand({ Bucket: bucket }));
  return {
    endpoint,
    client,
    /** The `s3` option that reaches it. */
    options,
    /** The same for a child process. */
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_REGION: options.region,
      AWS_ACCESS_KEY_ID: credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
      AWS_EC2_METADATA_DISABLED: "true",
    },
    async put(key: string, body: string | Uint8Array, { contentType }: { contentType?: string } = {}) {
      const ContentType = contentType ?? "binary/octet-stream";
      await client.send(new PutObjectCommand({ Bucket: bucket, Key: key, Body: Buffer.from(body), ContentType }));
    },
    async get(key: string) {
      return (await client.send(new GetObjectCommand({ Bucket: bucket, Key: key }))).Body!.transformToString();
    },
    async stop() {
      client.destroy();
      app.server.closeAllConnections();
      await app.close();
    },
  };
}
