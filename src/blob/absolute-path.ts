import { resolve } from "node:path";

/** A file's source. Windows shells and editors differ in the case of the drive letter, and ids must not. */
export function absolutePath(path: string): string {
  return withCapitalDrive(resolve(path));
}

export function withCapitalDrive(path: string): string {
  return path.replace(/^(?:\\\\[?.]\\)?[a-z](?=:)/, (drive) => drive.toUpperCase());
}
