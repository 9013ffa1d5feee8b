import { afterAll } from "vitest";
import { disk } from "./backends.js";
import { contract } from "./contract.js";

const backend = await disk();
afterAll(() => backend.stop());

contract(backend);
