/**
 * `{ ...base, ...changes }`, for what is made for each file or row. Where a spread is followed by a new key, Node 20
 * gives each result a shape of its own, which is five times as slow to make and slows all code that reads it.
 */
export const extended = <Base extends object, Changes extends object>(base: Base, changes: Changes): Base & Changes =>
  Object.assign({}, base, changes);
