import {
  AZURE_RULES,
  type AzureOptions,
  GCS_RULES,
  type GcsOptions,
  S3_RULES,
  type S3Options,
} from "./remote/options.js";
import { StoreBlobLoader, type StoreKind } from "./remote/store-loader.js";
import type { SelectionOptions } from "./selection-options.js";

export const S3: StoreKind<S3Options> = {
  scheme: "s3",
  rules: S3_RULES,
  rivals: {
    client: ["endpoint", "region", "credentials", "anonymous", "forcePathStyle", "proxy"],
    anonymous: ["credentials"],
  },
  connect: async (address, options) => (await import("./s3/store.js")).connectToS3(address, options),
};

export const AZURE: StoreKind<AzureOptions> = {
  scheme: "az",
  rules: AZURE_RULES,
  rivals: {
    client: ["endpoint", "account", "connectionString", "sasToken", "anonymous", "proxy"],
    connectionString: ["endpoint", "account", "sasToken", "anonymous"],
    anonymous: ["sasToken"],
  },
  connect: async (address, options) => (await import("./azure/store.js")).connectToAzure(address, options),
};

export const GCS: StoreKind<GcsOptions> = {
  scheme: "gs",
  rules: GCS_RULES,
  rivals: { client: ["credentials", "anonymous"], anonymous: ["credentials"] },
  connect: async (address, options) => (await import("./gcs/store.js")).connectToGcs(address, options),
};

/** Lists an object, a folder or a glob at `s3://bucket/path`, on Amazon S3 or a server like it. */
export class S3BlobLoader extends StoreBlobLoader<S3Options> {
  constructor(uri: string | URL, options: S3Options & SelectionOptions = {}) {
    super(S3, uri, options);
  }
}

/** Lists a blob, a folder or a glob at `az://container/path`, in Azure Blob Storage. */
export class AzureBlobLoader extends StoreBlobLoader<AzureOptions> {
  constructor(uri: string | URL, options: AzureOptions & SelectionOptions = {}) {
    super(AZURE, uri, options);
  }
}

/** Lists an object, a folder or a glob at `gs://bucket/path`, in Google Cloud Storage. */
export class GcsBlobLoader extends StoreBlobLoader<GcsOptions> {
  constructor(uri: string | URL, options: GcsOptions & SelectionOptions = {}) {
    super(GCS, uri, options);
  }
}
