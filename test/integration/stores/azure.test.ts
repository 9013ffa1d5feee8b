import { afterAll } from "vitest";
import { azure } from "./backends.js";
import { contract } from "./contract.js";
import { remoteContract } from "./remote-contract.js";

const backend = await azure();
afterAll(() => backend.stop());

contract(backend);
remoteContract(backend);
