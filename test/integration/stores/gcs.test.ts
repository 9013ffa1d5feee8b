import { afterAll } from "vitest";
import { gcs } from "./backends.js";
import { contract } from "./contract.js";
import { remoteContract } from "./remote-contract.js";

const backend = await gcs();
afterAll(() => backend.stop());

contract(backend);
remoteContract(backend);
