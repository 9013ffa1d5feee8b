export type { S3Options } from "./loaders/remote/options.js";
export { S3BlobLoader } from "./loaders/stores.js";
