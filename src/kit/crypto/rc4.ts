import type { OfficeFile } from "../office/file.js";
import { hash, isVerified, readCryptoHeader, uint32LE, unlock } from "./keys.js";

/** The key of each block of a stream, by the block's number. */
type BlockKeys = (block: number) => Buffer;

/** The export rules of the time cut keys to 40 bits. */
const SHORT_KEY_BYTES = 5;

/** Decrypts in place. Node's own cipher is behind a flag. */
export function rc4(key: Buffer, bytes: Buffer): Buffer {
  const state = Buffer.from(Array.from({ length: 256 }, (_, at) => at));
  const swap = (a: number, b: number): number => {
    const [first, second] = [state[a] as number, state[b] as number];
    [state[a], state[b]] = [second, first];
    return state[(first + second) & 255] as number;
  };
  for (let a = 0, b = 0; a < 256; a++) {
    b = (b + (state[a] as number) + (key[a % key.length] as number)) & 255;
    swap(a, b);
  }
  for (let at = 0, b = 0; at < bytes.length; at++) {
    const a = (at + 1) & 255;
    b = (b + (state[a] as number)) & 255;
    bytes[at] = (bytes[at] as number) ^ swap(a, b);
  }
  return bytes;
}

/** The keys of a file from Office 97 to 2003 (MS-OFFCRYPTO 2.3.5 and 2.3.6). `info` starts with the version. */
export function rc4Keys(info: Buffer, file: OfficeFile): BlockKeys {
  const isOriginal = info.readUInt16LE(2) === 1;
  const { salt, verifier, keyBits } = isOriginal
    ? { salt: info.subarray(4, 20), verifier: info.subarray(20, 52), keyBits: 128 }
    : readCryptoHeader(info);
  const algorithm = isOriginal ? "md5" : "sha1";
  return unlock(file, (password) => {
    const secret = Buffer.from(password, "utf16le");
    const base = isOriginal ? originalBase(secret, salt) : hash(algorithm, salt, secret);
    const keys: BlockKeys = (block) => {
      const key = hash(algorithm, base, uint32LE(block)).subarray(0, keyBits / 8);
      return key.length <= SHORT_KEY_BYTES ? Buffer.concat([key], 16) : key;
    };
    return isVerified(algorithm, rc4(keys(0), Buffer.from(verifier))) ? keys : undefined;
  });
}

function originalBase(secret: Buffer, salt: Buffer): Buffer {
  const salted = Buffer.concat([hash("md5", secret).subarray(0, SHORT_KEY_BYTES), salt]);
  return hash("md5", Buffer.alloc(salted.length * 16, salted)).subarray(0, SHORT_KEY_BYTES);
}
