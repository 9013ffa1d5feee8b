/** SHA-256 in hexadecimal. */
export function sha256(data: string | Uint8Array): string {
  // Importing node:crypto would add a fifth to the time that importing this package takes.
  return process.getBuiltinModule("node:crypto").hash("sha256", data);
}
