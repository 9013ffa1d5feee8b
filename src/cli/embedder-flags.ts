import { EMBEDDER_RULES, type EmbedderChoice } from "../analysis/embedder-choice.js";
import { pickOptions } from "../core/options.js";
import type { Command } from "./command.js";

/** The flags of every command that embeds. */
export const EMBEDDER_SECTIONS: Command["sections"] = { Embedding: EMBEDDER_RULES };

/** Parts a command's flags into the choice of embedders, which is plain data, and the rest. */
export function takeEmbedderFlags<Flags extends EmbedderChoice>(
  flags: Flags,
): { embedders: EmbedderChoice; rest: Omit<Flags, keyof EmbedderChoice> } {
  const others = Object.entries(flags).filter(([name]) => !Object.hasOwn(EMBEDDER_RULES, name));
  return { embedders: pickOptions<EmbedderChoice>(flags, EMBEDDER_RULES), rest: Object.fromEntries(others) as Flags };
}
