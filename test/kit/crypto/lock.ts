import { createCipheriv, createHash } from "node:crypto";
import { compound, numbers } from "../../support/compound.js";

export const hash = (algorithm: string, ...parts: Buffer[]) =>
  createHash(algorithm).update(Buffer.concat(parts)).digest();
export const SALT = Buffer.from("0123456789abcdef");
export const VERIFIER = Buffer.from("fedcba9876543210");

function aes(bytes: Buffer, key: Buffer, vector: Buffer | null = null) {
  const cipher = createCipheriv(`aes-${key.length * 8}-${vector ? "cbc" : "ecb"}`, key, vector).setAutoPadding(false);
  return cipher.update(Buffer.concat([bytes], Math.ceil(bytes.length / 16) * 16));
}

function stretch(algorithm: string, password: string, rounds: number) {
  let secret = hash(algorithm, SALT, Buffer.from(password, "utf16le"));
  for (let round = 0; round < rounds; round++) secret = hash(algorithm, numbers(4, round), secret);
  return secret;
}

const locked = (info: Buffer[], plain: Buffer, content: Buffer) =>
  compound({
    EncryptionInfo: Buffer.concat(info),
    EncryptedPackage: Buffer.concat([numbers(4, plain.length, 0), content]),
  });

/** As Office locks a file since 2010. `stated` is the count of rounds that the file gives. */
export function lockAgile(plain: Buffer, password: string, stated = 10) {
  const key = hash("sha256", SALT);
  const secret = stretch("sha512", password, 10);
  const wrap = (value: Buffer, purpose: string) =>
    aes(value, hash("sha512", secret, Buffer.from(purpose, "hex")).subarray(0, 32), SALT).toString("base64");
  const settings = `saltSize="16" blockSize="16" keyBits="256" hashSize="64" cipherAlgorithm="AES" cipherChaining="ChainingModeCBC" hashAlgorithm="SHA512" saltValue="${SALT.toString("base64")}"`;
  const uri = "http://schemas.microsoft.com/office/2006";
  const xml = `<encryption xmlns="${uri}/encryption" xmlns:p="${uri}/keyEncryptor/password"><keyData ${settings}/>
    <dataIntegrity encryptedHmacKey="" encryptedHmacValue=""/><keyEncryptors><keyEncryptor>
    <p:encryptedKey spinCount="${stated}" ${settings} encryptedVerifierHashInput="${wrap(VERIFIER, "fea7d2763b4b9e79")}"
    encryptedVerifierHashValue="${wrap(hash("sha512", VERIFIER), "d7aa0f6d3061344e")}" encryptedKeyValue="${wrap(key, "146e0be7abacd0d6")}"/>
    </keyEncryptor></keyEncryptors></encryption>`;
  const segments = Array.from({ length: Math.ceil(plain.length / 4096) }, (_, at) =>
    aes(plain.subarray(at * 4096, (at + 1) * 4096), key, hash("sha512", SALT, numbers(4, at)).subarray(0, 16)),
  );
  return locked([numbers(2, 4, 4, 0x40, 0), Buffer.from(xml)], plain, Buffer.concat(segments));
}

/** From the version on, up to the encrypted hash of the verifier. */
export const cryptoHeader = (algorithm: number, keyBits: number, verifier: Buffer) =>
  Buffer.concat([
    numbers(2, 4, 2),
    numbers(4, 0x24, 34, 0x24, 0, algorithm, 0x8004, keyBits, 0x18, 0, 0),
    numbers(2, 0, 16, 0),
    SALT,
    verifier.subarray(0, 16),
    numbers(4, 20),
    verifier.subarray(16),
  ]);

/** As Office 2007 does. */
export function lockStandard(plain: Buffer, password: string) {
  const final = hash("sha1", stretch("sha1", password, 50_000), numbers(4, 0));
  const key = hash("sha1", Buffer.from(Buffer.concat([final], 64).map((byte) => byte ^ 0x36))).subarray(0, 16);
  const verifier = aes(Buffer.concat([VERIFIER, hash("sha1", VERIFIER)]), key);
  return locked([cryptoHeader(0x660e, 128, verifier)], plain, aes(plain, key));
}
