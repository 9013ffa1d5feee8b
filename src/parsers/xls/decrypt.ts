import { unlock } from "../../kit/crypto/keys.js";
import { rc4, rc4Keys } from "../../kit/crypto/rc4.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { type BiffRecord, HEADER_BYTES, isStart } from "./records.js";

const BLOCK_BYTES = 1024;
const SHEET_ENTRY = 0x85;
/** The records that say who has the file open, which is known without the password. */
const NEVER_ENCRYPTED = new Set([0xe1, 0x138, 0x194, 0x195, 0x196]);
const XOR_PADDING = Buffer.from("bbffffbaffffb98000be0f00bf0f00", "hex");
const XOR_VERIFIER_MASK = 0xce4b;

/** Decrypts the body of one record, which lies at `start`, into `plain`. */
type BodyCipher = (plain: Buffer, start: number, end: number) => void;

/** A copy of the stream in which all that follows the record `lock` is decrypted. */
export function decryptWorkbook(stream: Buffer, lock: BiffRecord, isBiff8: boolean, file: OfficeFile): Buffer {
  const info = isBiff8 ? lock.body.subarray(2) : lock.body;
  const decrypt = isBiff8 && lock.body[0] === 1 ? rc4Cipher(stream, info, file) : xorCipher(info, file);
  const plain = Buffer.from(stream);
  for (let at = lock.at + HEADER_BYTES + lock.body.length; at + HEADER_BYTES <= stream.length; ) {
    const [type, start] = [stream.readUInt16LE(at), at + HEADER_BYTES];
    at = Math.min(start + stream.readUInt16LE(at + 2), stream.length);
    if (isStart(type) || NEVER_ENCRYPTED.has(type)) continue;
    decrypt(plain, start, at);
    // A sheet's place in the stream is not encrypted.
    if (type === SHEET_ENTRY) stream.copy(plain, start, start, start + 4);
  }
  return plain;
}

function rc4Cipher(stream: Buffer, info: Buffer, file: OfficeFile): BodyCipher {
  const keys = rc4Keys(info, file);
  // The key stream runs on under the bytes that are not encrypted.
  const whole = Buffer.from(stream);
  for (let at = 0; at < whole.length; at += BLOCK_BYTES)
    rc4(keys(at / BLOCK_BYTES), whole.subarray(at, at + BLOCK_BYTES));
  return (plain, start, end) => whole.copy(plain, start, start, end);
}

const rotated = (byte: number, bits: number): number => ((byte << bits) | (byte >> (8 - bits))) & 255;

/** The scheme of Excel 95 (MS-OFFCRYPTO 2.3.7). */
function xorCipher(info: Buffer, file: OfficeFile): BodyCipher {
  const key = unlock(file, (password) => {
    const secret = Buffer.from(password.slice(0, 15), "latin1");
    const verifier = [secret.length, ...secret].reduceRight(
      (sum, byte) => (((sum << 1) & 0x7fff) | (sum >> 14)) ^ byte,
      0,
    );
    if ((verifier ^ XOR_VERIFIER_MASK) !== info.readUInt16LE(2)) return undefined;
    return Buffer.concat([secret, XOR_PADDING], 16).map((byte, at) => rotated(byte ^ info.readUInt8(at & 1), 2));
  });
  return (plain, start, end) => {
    for (let at = start; at < end; at++)
      plain[at] = rotated(plain[at] as number, 3) ^ (key[(end + at - start) & 15] as number);
  };
}
