import type { Storage } from "../../kit/compound/compound-file.js";
import { fileInObject } from "../../kit/compound/ole-object.js";
import { saveStorage } from "../../kit/compound/save-storage.js";
import { FIRST_NAMED_ID, type MapiMessage, MapiProperties, VALUE_TYPE } from "./properties.js";

const VALUE_STREAM = /^__substg1\.0_([\dA-F]{4})([\dA-F]{4})$/i;
const FIXED_VALUES = "__properties_version1.0";
const ENTRY_BYTES = 16;

/** A .msg file (MS-OXMSG). */
export function readMsg(root: Storage, source: string): MapiMessage {
  // An attached message has a shorter header, and keeps it when it is saved as a file.
  const isAttached = (root.stream(FIXED_VALUES)?.length ?? 0) % ENTRY_BYTES !== 0;
  const properties = readMapiProperties(root, isAttached ? 24 : 32, source);
  const parts = (prefix: string): MapiProperties[] =>
    root.names
      .flatMap((name) => (name.startsWith(prefix) && root.storage(name)) || [])
      .map((part) => readMapiProperties(part, 8, source, properties));
  return {
    properties,
    recipients: parts("__recip_version1.0_"),
    attachments: parts("__attach_version1.0_"),
    idOfName(name) {
      const entries = root.storage("__nameid_version1.0")?.stream("__substg1.0_00030102") ?? Buffer.alloc(0);
      for (let at = 0; at + 8 <= entries.length; at += 8) {
        const isNumber = (entries.readUInt8(at + 4) & 1) === 0;
        if (isNumber && entries.readUInt32LE(at) === name) return FIRST_NAMED_ID + entries.readUInt16LE(at + 6);
      }
      return undefined;
    },
  };
}

function readMapiProperties(storage: Storage, headerBytes: number, source: string, message?: MapiProperties) {
  const properties = new MapiProperties(message);
  const fixed = storage.stream(FIXED_VALUES) ?? Buffer.alloc(0);
  for (let at = headerBytes; at + ENTRY_BYTES <= fixed.length; at += ENTRY_BYTES) {
    const type = fixed.readUInt16LE(at);
    if (type === VALUE_TYPE.integer || type === VALUE_TYPE.time)
      properties.set(fixed.readUInt16LE(at + 2), type, () => fixed.subarray(at + 8, at + ENTRY_BYTES));
  }
  for (const name of storage.names) {
    const [, id, type] = VALUE_STREAM.exec(name) ?? [];
    if (!id || !type) continue;
    properties.set(Number.parseInt(id, 16), Number.parseInt(type, 16), () => {
      const inner = storage.storage(name);
      return inner ? (fileInObject(inner)?.bytes ?? saveStorage(inner, source)) : storage.stream(name);
    });
  }
  return properties;
}
