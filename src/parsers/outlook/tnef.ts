import { damagedFile } from "../../kit/compound/damage.js";
import { FIRST_NAMED_ID, type MapiMessage, MapiProperties, PROPERTY, VALUE_TYPE } from "./properties.js";

const HEADER_BYTES = 6;
const ATTRIBUTE = { properties: 0x9003, newAttachment: 0x9002, recipients: 0x9004, attachmentProperties: 0x9005 };
/** The attributes from before properties, which stand for one each. */
const OLD_ATTRIBUTES: ReadonlyMap<number, [id: number, type: number]> = new Map([
  [0x8004, [PROPERTY.subject, VALUE_TYPE.narrow]],
  [0x800c, [PROPERTY.text, VALUE_TYPE.narrow]],
  [0x800f, [PROPERTY.content, VALUE_TYPE.binary]],
  [0x8010, [PROPERTY.shortFileName, VALUE_TYPE.narrow]],
  [0x9007, [PROPERTY.codePage, VALUE_TYPE.integer]],
]);
const OF_ATTACHMENT = 2;
const HAS_MANY_VALUES = 0x1000;
const GUID_BYTES = 16;
const VARIABLE_TYPES = new Set([VALUE_TYPE.object, VALUE_TYPE.narrow, VALUE_TYPE.wide, VALUE_TYPE.binary]);
/** The bytes of the types that take more than four. */
const LONG_TYPES: Readonly<Record<number, number>> = { 5: 8, 6: 8, 7: 8, 20: 8, 64: 8, 72: GUID_BYTES };

export const isTnef = (head: Buffer): boolean => head.toString("hex", 0, 4) === "789f3e22";

/** A winmail.dat (MS-OXTNEF), in which Outlook sends a message's rich text and attachments. */
export function readTnef(bytes: Buffer, source: string): MapiMessage {
  const properties = new MapiProperties();
  const message: MapiMessage = { properties, recipients: [], attachments: [], idOfName: () => undefined };
  // A line break often follows the last attribute.
  for (let at = HEADER_BYTES; at + 9 <= bytes.length; ) {
    const [level, id, start] = [bytes[at], bytes.readUInt16LE(at + 1), at + 9];
    const end = start + bytes.readUInt32LE(at + 5);
    if (end > bytes.length) throw damagedFile(source, "it ends inside an attribute");
    const data = bytes.subarray(start, end);
    at = end + 2;
    if (id === ATTRIBUTE.newAttachment) message.attachments.push(new MapiProperties(properties));
    const owner = (level === OF_ATTACHMENT && message.attachments.at(-1)) || properties;
    const old = OLD_ATTRIBUTES.get(id);
    if (old) owner.set(...old, () => data);
    else if (id === ATTRIBUTE.properties || id === ATTRIBUTE.attachmentProperties) readList(data, 0, owner);
    else if (id === ATTRIBUTE.recipients) {
      for (let left = data.readUInt32LE(0), next = 4; left > 0; left--) {
        const recipient = new MapiProperties(properties);
        next = readList(data, next, recipient);
        message.recipients.push(recipient);
      }
    }
  }
  return message;
}

/** Reads a list of properties, and returns where it ends. */
function readList(data: Buffer, start: number, into: MapiProperties): number {
  let at = start;
  const take = (length: number): Buffer => {
    // This throws if they are not all there.
    if (length > 0) data.readUInt8(at + length - 1);
    const bytes = data.subarray(at, at + length);
    at += Math.ceil(length / 4) * 4;
    return bytes;
  };
  const number = (): number => take(4).readUInt32LE();
  for (let left = number(); left > 0; left--) {
    const tag = number();
    const [id, type] = [tag >>> 16, tag & 0xfff];
    if (id >= FIRST_NAMED_ID) {
      take(GUID_BYTES);
      take(number() === 0 ? 4 : number());
    }
    const isVariable = VARIABLE_TYPES.has(type);
    for (let count = isVariable || tag & HAS_MANY_VALUES ? number() : 1; count > 0; count--) {
      const value = take(isVariable ? number() : (LONG_TYPES[type] ?? 4));
      // An object starts with the id of its kind.
      into.set(id, type, () => (type === VALUE_TYPE.object ? value.subarray(GUID_BYTES) : value));
    }
  }
  return at;
}
