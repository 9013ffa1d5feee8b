import { afterAll } from "vitest";
import { s3 } from "./backends.js";
import { contract } from "./contract.js";
import { remoteContract } from "./remote-contract.js";

const backend = await s3();
afterAll(() => backend.stop());

contract(backend);
remoteContract(backend);
