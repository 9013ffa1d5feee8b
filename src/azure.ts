export type { AzureOptions } from "./loaders/remote/options.js";
export { AzureBlobLoader } from "./loaders/stores.js";
