/** Resolves when standard output has taken the text, which holds the producer to the reader's pace. */
export function writeToStdout(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    // The stream's error event comes after the callback, and is what tells the program to stop quietly.
    process.stdout.write(text, (error) => (error ? setImmediate(reject, error) : resolve()));
  });
}
