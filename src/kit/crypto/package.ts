import { createDecipheriv } from "node:crypto";
import type { Storage } from "../compound/compound-file.js";
import { damagedFile, explainOverrun } from "../compound/damage.js";
import type { OfficeFile } from "../office/file.js";
import { encrypted } from "../office/refusals.js";
import { localName } from "../xml/namespaces.js";
import { XmlPass } from "../xml/pass.js";
import { hash, isVerified, readCryptoHeader, uint32LE, unlock } from "./keys.js";

type Decrypt = (bytes: Buffer) => Buffer;

const BLOCK_BYTES = 16;
const SEGMENT_BYTES = 4096;
const STANDARD_ROUNDS = 50_000;
/** Ten times what Office uses. A file could otherwise ask for minutes of hashing. */
const MAX_ROUNDS = 1_000_000;
const HASHES = new Set(["md5", "sha1", "sha256", "sha384", "sha512"]);
const KEY_BITS = new Set([128, 192, 256]);
/** AES with each of those lengths. */
const AES_IDS = new Set([0x660e, 0x660f, 0x6610]);
/** What is hashed with the password to give the key of each encrypted value. */
const PURPOSES = {
  encryptedVerifierHashInput: "fea7d2763b4b9e79",
  encryptedVerifierHashValue: "d7aa0f6d3061344e",
  encryptedKeyValue: "146e0be7abacd0d6",
};

/** The ZIP archive inside a modern Office file that is under a password (MS-OFFCRYPTO). */
export function decryptPackage(root: Storage, file: OfficeFile): Buffer {
  const [info, content] = [root.stream("EncryptionInfo"), root.stream("EncryptedPackage")];
  // Rights management has no password.
  if (!info || !content || info.length < 8) throw encrypted(file.source);
  try {
    const minor = info.readUInt16LE(2);
    if (minor !== 2 && minor !== 4) throw encrypted(file.source);
    const decrypt = minor === 4 ? openAgile(info, file) : openStandard(info, file);
    const [length, bytes] = [content.readUInt32LE(0), decrypt(content.subarray(8))];
    if (bytes.length < length) throw damagedFile(file.source, "its encrypted content is shorter than it says");
    if (bytes.toString("latin1", 0, 2) !== "PK")
      throw damagedFile(file.source, "what it decrypts to is no Office file");
    return bytes.subarray(0, length);
  } catch (error) {
    throw explainOverrun(error, file.source);
  }
}

function aes(bytes: Buffer, key: Buffer, vector?: Buffer): Buffer {
  const decipher = createDecipheriv(`aes-${key.length * 8}-${vector ? "cbc" : "ecb"}`, key, vector ?? null);
  return decipher.setAutoPadding(false).update(bytes.subarray(0, bytes.length - (bytes.length % BLOCK_BYTES)));
}

/** Cut or padded to a length. */
const fitted = (bytes: Buffer, length: number): Buffer => Buffer.concat([bytes, Buffer.alloc(length, 0x36)], length);

function stretched(algorithm: string, salt: Buffer, password: string, rounds: number): Buffer {
  const state = Buffer.concat([uint32LE(0), hash(algorithm, salt, Buffer.from(password, "utf16le"))]);
  for (let round = 0; round < rounds; round++) {
    state.writeUInt32LE(round);
    hash(algorithm, state).copy(state, 4);
  }
  return state.subarray(4);
}

/** As Office 2007 encrypts. */
function openStandard(info: Buffer, file: OfficeFile): Decrypt {
  const { algorithm, keyBits, salt, verifier } = readCryptoHeader(info);
  if (!AES_IDS.has(algorithm) || !KEY_BITS.has(keyBits)) throw encrypted(file.source);
  return unlock(file, (password) => {
    const final = hash("sha1", stretched("sha1", salt, password, STANDARD_ROUNDS), uint32LE(0));
    const half = (pad: number): Buffer =>
      hash("sha1", Buffer.from(Buffer.concat([final], 64).map((byte) => byte ^ pad)));
    const key = Buffer.concat([half(0x36), half(0x5c)], keyBits / 8);
    return isVerified("sha1", aes(verifier, key)) ? (bytes: Buffer) => aes(bytes, key) : undefined;
  });
}

/** As Office encrypts since 2010: the password's key unlocks the content's. */
function openAgile(info: Buffer, file: OfficeFile): Decrypt {
  const found = new Map<string, Record<string, string>>();
  const open = (name: string, attributes: Record<string, string>): void => {
    if (attributes.saltValue) found.set(localName(name), attributes);
  };
  new XmlPass(file.source, file.context.limits, { open }).write(info.toString("utf8", 8));
  const settingsOf = (name: string): { algorithm: string; keyBytes: number; salt: Buffer } => {
    const { cipherAlgorithm, cipherChaining, hashAlgorithm = "", keyBits, saltValue = "" } = found.get(name) ?? {};
    const algorithm = hashAlgorithm.toLowerCase().replace("-", "");
    const isKnown = cipherAlgorithm === "AES" && cipherChaining === "ChainingModeCBC" && HASHES.has(algorithm);
    if (!isKnown || !KEY_BITS.has(Number(keyBits))) throw encrypted(file.source);
    return { algorithm, keyBytes: Number(keyBits) / 8, salt: Buffer.from(saltValue, "base64") };
  };
  const [content, { algorithm, keyBytes, salt }] = [settingsOf("keyData"), settingsOf("encryptedKey")];
  const values = found.get("encryptedKey") ?? {};
  if (!(Number(values.spinCount) <= MAX_ROUNDS)) throw encrypted(file.source);

  const key = unlock(file, (password) => {
    const secret = stretched(algorithm, salt, password, Number(values.spinCount));
    const decrypted = (name: keyof typeof PURPOSES): Buffer => {
      const own = fitted(hash(algorithm, secret, Buffer.from(PURPOSES[name], "hex")), keyBytes);
      return aes(Buffer.from(values[name] ?? "", "base64"), own, fitted(salt, BLOCK_BYTES));
    };
    const expected = hash(algorithm, decrypted("encryptedVerifierHashInput").subarray(0, salt.length));
    const fits = expected.equals(decrypted("encryptedVerifierHashValue").subarray(0, expected.length));
    return fits ? fitted(decrypted("encryptedKeyValue"), content.keyBytes) : undefined;
  });
  return (bytes) => {
    const segments = Array.from({ length: Math.ceil(bytes.length / SEGMENT_BYTES) }, (_, at) => {
      const vector = fitted(hash(content.algorithm, content.salt, uint32LE(at)), BLOCK_BYTES);
      return aes(bytes.subarray(at * SEGMENT_BYTES, (at + 1) * SEGMENT_BYTES), key, vector);
    });
    return Buffer.concat(segments);
  };
}
