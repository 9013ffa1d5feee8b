const LINE_FEED = 0x0a;

export interface Lines {
  lines: string[];
  /** Their length in bytes, line ends included. */
  size: number;
  /** Whether this is a last line that has no line end. */
  torn: boolean;
}

/** The lines of a UTF-8 stream that we wrote ourselves, many at a time. */
export async function* readLines(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Lines> {
  let pending: Uint8Array[] = [];
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    if (end > 0) {
      const whole = Buffer.concat([...pending, chunk.subarray(0, end)]);
      yield { lines: whole.toString("utf8", 0, whole.length - 1).split("\n"), size: whole.length, torn: false };
      pending = [];
    }
    pending.push(chunk.subarray(end));
  }
  const rest = Buffer.concat(pending);
  if (rest.length > 0) yield { lines: [rest.toString()], size: rest.length, torn: true };
}
