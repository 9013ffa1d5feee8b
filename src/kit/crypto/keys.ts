import { createHash } from "node:crypto";
import { DocsluiceError } from "../../core/errors.js";
import type { OfficeFile } from "../office/file.js";

/** Excel locks a protected workbook with this, and so opens it without asking. */
const DEFAULT_PASSWORD = "VelvetSweatshop";

export const hash = (algorithm: string, ...parts: Buffer[]): Buffer =>
  createHash(algorithm)
    .update(parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts))
    .digest();

export function uint32LE(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** What `open` makes of the first password that fits: the caller's, or Excel's own. */
export function unlock<Key>({ source, context }: OfficeFile, open: (password: string) => Key | undefined): Key {
  const { password } = context;
  const key = (password === undefined ? undefined : open(password)) ?? open(DEFAULT_PASSWORD);
  if (key) return key;
  const detail =
    password === undefined
      ? "is protected by a password. Set password (--password), or save a copy without one."
      : "is protected by a password, and the one in the option password does not open it.";
  throw new DocsluiceError("ENCRYPTED", detail, { source });
}

/** What the encryption of Office 2007, and that of the old formats since Office XP, say of themselves. */
interface CryptoHeader {
  algorithm: number;
  keyBits: number;
  salt: Buffer;
  /** Sixteen random bytes and then their hash, both encrypted. */
  verifier: Buffer;
}

/** `info` starts with the version. */
export function readCryptoHeader(info: Buffer): CryptoHeader {
  const salt = 12 + info.readUInt32LE(8) + 4;
  return {
    algorithm: info.readUInt32LE(20),
    keyBits: info.readUInt32LE(28) || 40,
    salt: info.subarray(salt, salt + 16),
    verifier: Buffer.concat([info.subarray(salt + 16, salt + 32), info.subarray(salt + 36, salt + 68)]),
  };
}

/** Whether a decrypted verifier is bytes and their hash, which shows that the key is right. */
export function isVerified(algorithm: string, verifier: Buffer): boolean {
  const expected = hash(algorithm, verifier.subarray(0, 16));
  return expected.equals(verifier.subarray(16, 16 + expected.length));
}
