/** Keeps the first result. An `import()` that is repeated for each file costs more than a small file does. */
export function once<Value extends object>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}
