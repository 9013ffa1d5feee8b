import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decompressRtf } from "../../../src/parsers/outlook/compressed-rtf.js";
import { fixture } from "../../support/archives.js";
import { compound, numbers } from "../../support/compound.js";
import { failure, loadAs } from "../../support/load.js";
import { attached, message } from "./build.js";

const read = (...parts: Parameters<typeof message>) => loadAs("a.msg", compound(message(...parts)));

test("a message has its HTML, real addresses, attachments and the message inside it", async () => {
  const { documents, warnings } = await loadAs("a", fixture("message.msg"));
  expect(documents).toMatchObject([
    {
      pageContent: "# Tolls\n\nUp 5 €.",
      metadata: {
        subject: "Tolls",
        from: "Ada Quill <ada@example.com>",
        to: ["Ben <ben@example.com>"],
        cc: ["cy@example.com"],
        date: "2024-03-01T10:00:00.000Z",
      },
    },
    { pageContent: "lock: Mill, toll: 4", metadata: { source: "a!/tolls.csv" } },
    { pageContent: "Agreed.", metadata: { source: "a!/Re: tolls fees.msg", subject: "Re: tolls/fees" } },
  ]);
  expect(warnings).toEqual([]);
  expect((await loadAs("a.msg", fixture("message.msg"), { mail: { attachments: false } })).texts).toHaveLength(1);
});

test("winmail.dat gives the rich text and the attachments under their long names", async () => {
  expect((await loadAs("winmail.dat", fixture("winmail.dat"))).documents).toMatchObject([
    { pageContent: "Toll ~~30~~ 25" },
    { pageContent: "Mind the cill.", metadata: { source: "winmail.dat!/lock keeper.txt" } },
  ]);
  expect((await failure(loadAs("winmail.dat", fixture("winmail.dat").subarray(0, -9)))).code).toBe("MALFORMED");
});

test("a reference may reach into the dictionary, and into what it writes itself", () => {
  const reference = (from: number, length: number) => numbers(2, (from << 4) | (length - 2)).swap16();
  const body = [numbers(1, 0b11001), reference(0, 11), Buffer.from("ab"), reference(218, 6), reference(226, 2)];
  const packed = Buffer.concat([numbers(4, 0, 100), Buffer.from("LZFu\0\0\0\0"), ...body]);
  expect(decompressRtf(packed, "a").toString()).toBe("{\\rtf1\\ansiabababab");
});

test.each([{ "3FFD": 1251 }, { "3FDE": 20866 }, { "3FF1": 1049 }])("text in a code page, by %j", async (hint) => {
  expect((await read({ ...hint, "1000": [iconv.encode("Шлюз", "cp1251")] } as any)).texts).toEqual(["Шлюз"]);
});

test("the headers give the address that the directory hides", async () => {
  const { documents } = await read({
    "1000": "Hi",
    "0042": "Ada",
    "0065": "/O=TRUST/CN=ADA",
    "007D": "From: Ada <ada@example.com>\r\n",
  });
  expect(documents[0]?.metadata.from).toBe("Ada <ada@example.com>");
});

test("an appointment says when and where", async () => {
  const names = { "__nameid_version1.0": { "__substg1.0_00030102": numbers(2, 0x8208, 0, 6, 2) } };
  const { texts } = await read(
    { "001A": "IPM.Appointment", "0060": new Date(1e12), "8002": "Mill lock", "1000": "Bring boots." },
    names,
  );
  expect(texts).toEqual(["Start: 2001-09-09T01:46:40.000Z\nLocation: Mill lock\n\nBring boots."]);
});

test("a signed message is opened, and an encrypted one says so", async () => {
  const smime = (type: string, content: Buffer) =>
    read({ "001A": "IPM.Note.SMIME" }, attached(0, { "370E": type, "3701": content }));
  const signed =
    "Content-Type: multipart/signed; boundary=b\n\n--b\n\nSigned words\n--b\nContent-Type: application/pkcs7-signature\n\nx\n--b--\n";
  expect(await smime("multipart/signed", Buffer.from(signed))).toMatchObject({ texts: ["Signed words"], warnings: [] });
  const enveloped = Buffer.from("308006092a864886f70d010703", "hex");
  expect((await failure(smime("application/pkcs7-mime", enveloped))).code).toBe("ENCRYPTED");
});

test("damaged rich text leaves the plain text, with a warning", async () => {
  expect(await read({ "1000": "Plain", "1009": Buffer.alloc(20) })).toMatchObject({
    texts: ["Plain"],
    warnings: [{ code: "MALFORMED" }],
  });
});
