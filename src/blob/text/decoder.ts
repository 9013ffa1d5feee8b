/** The text of some bytes. If they hold a fault that is not to be replaced, it is the text before the fault. */
export interface Decoded {
  text: string;
  /** Where the fault starts, counted from the chunk's start. It is negative if that was in an earlier chunk. */
  badAt?: number;
}

/** Decodes a stream chunk by chunk. No chunk means that the stream has ended. */
export type Decoder = (chunk: Buffer | undefined) => Decoded;

/** What stands for bad bytes in the text. Without one, decoding stops at them. */
export type Replacement = string | undefined;

const NO_BYTES: Buffer = Buffer.alloc(0);

/** A decoder for an encoding in which `wholeLength` can tell where the last complete character ends. */
export function carryingDecoder(wholeLength: (bytes: Buffer) => number, decode: (bytes: Buffer) => Decoded): Decoder {
  let carried = NO_BYTES;
  return (chunk) => {
    const lead = carried.length;
    const bytes = lead === 0 ? (chunk ?? NO_BYTES) : Buffer.concat([carried, chunk ?? NO_BYTES]);
    const length = chunk ? wholeLength(bytes) : bytes.length;
    carried = bytes.subarray(length);
    const { text, badAt } = decode(bytes.subarray(0, length));
    return badAt === undefined ? { text } : { text, badAt: badAt - lead };
  };
}
