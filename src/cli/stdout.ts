/** Lines are written in pieces of about this many characters, since a write for each line is slow. */
const PIECE_LENGTH = 64 * 1024;
/** A line waits no longer than this for others. */
const LINGER_MS = 50;

/** Resolves when standard output has taken the text, which holds the producer to the reader's pace. */
export function writeToStdout(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    // The stream's error event comes after the callback, and is what tells the program to stop quietly.
    process.stdout.write(text, (error) => (error ? setImmediate(reject, error) : resolve()));
  });
}

/** Writes each value as a line of JSON. What came before a failure is written too. */
export function printJsonLines(values: AsyncIterable<unknown>, beforeWrite: () => void): Promise<void> {
  return printTexts(values, beforeWrite, (value) => `${JSON.stringify(value)}\n`);
}

export async function printTexts<Value>(
  values: AsyncIterable<Value>,
  beforeWrite: () => void,
  textOf: (value: Value) => string = String,
): Promise<void> {
  let piece = "";
  let written = Promise.resolve();
  const flush = (): void => {
    if (piece === "") return;
    beforeWrite();
    written = writeToStdout(piece);
    written.catch(() => {});
    piece = "";
  };
  const timer = setInterval(flush, LINGER_MS);
  try {
    for await (const value of values) {
      piece += textOf(value);
      if (piece.length >= PIECE_LENGTH) flush();
      await written;
    }
  } finally {
    clearInterval(timer);
    flush();
  }
  await written;
}
