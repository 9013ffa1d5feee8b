export type { GcsOptions } from "./loaders/remote/options.js";
export { GcsBlobLoader } from "./loaders/stores.js";
