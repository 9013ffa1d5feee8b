export type { Embedder } from "./embedders/embedder.js";
export { LsaEmbedder, type LsaOptions } from "./embedders/lsa/lsa.js";
