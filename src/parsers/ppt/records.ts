import { bodyOf, recordsIn } from "../../kit/drawing/office-art.js";

/** The types of record that are read (MS-PPT). */
export const RECORD = {
  document: 0x03e8,
  slide: 0x03ee,
  slideInfo: 0x03ef,
  listedSlide: 0x03f3,
  externalObjects: 0x0409,
  drawing: 0x040c,
  documentInfo: 0x07d0,
  placeholder: 0x0bc3,
  listedTextReference: 0x0f9e,
  textStart: 0x0f9f,
  wideText: 0x0fa0,
  textStyles: 0x0fa1,
  masterTextStyles: 0x0fa3,
  narrowText: 0x0fa8,
  numbering: 0x0fac,
  listedNumberings: 0x0fae,
  listedNumberingOwner: 0x0faf,
  string: 0x0fba,
  objectInfo: 0x0fc3,
  embeddedObject: 0x0fcc,
  linkInfo: 0x0fd3,
  link: 0x0fd7,
  footers: 0x0fd9,
  footersInfo: 0x0fda,
  linkRange: 0x0fdf,
  slideList: 0x0ff0,
  actionInfo: 0x0ff3,
  edit: 0x0ff5,
  tags: 0x1388,
  binaryTag: 0x138a,
  binaryTagData: 0x138b,
  comment: 0x2ee0,
  commentInfo: 0x2ee1,
};

/** The string that a container has under this number. */
export const stringIn = (container: Buffer | undefined, instance: number): string =>
  recordsIn(container, RECORD.string)
    .find((string) => string.instance === instance)
    ?.body.toString("utf16le") ?? "";

/** What a later version of PowerPoint has added to a container, under a name such as `___PPT9`. */
export function programTagOf(container: Buffer | undefined, name: string): Buffer | undefined {
  const tag = recordsIn(bodyOf(container, RECORD.tags), RECORD.binaryTag).find(
    ({ body }) => stringIn(body, 0) === name,
  );
  return bodyOf(tag?.body, RECORD.binaryTagData);
}
