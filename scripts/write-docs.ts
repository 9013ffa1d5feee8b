import { writeFileSync } from "node:fs";
import { generatedPages } from "./docs/generated.js";

for (const [path, text] of Object.entries(await generatedPages())) writeFileSync(path, text);
