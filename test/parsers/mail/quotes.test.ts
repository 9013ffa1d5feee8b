import { expect, test } from "vitest";
import { loadAs } from "../../support/load.js";

const message = (body: string, subject = "Re: Tolls") =>
  `Subject: ${subject}\nContent-Type: text/${body.startsWith("<") ? "html" : "plain"}; charset=utf-8\n\n${body}`;
const own = async (body: string, subject?: string) =>
  (await loadAs("a.eml", message(body, subject), { mail: { quotes: false } })).texts.join();

test.each([
  ["a quote under its attribution", "Agreed.\n\nOn Tue, 3 Mar 2020, Jan wrote:\n> old\n>> older"],
  ["a wrapped attribution", "Agreed.\n\nOn Tue, 3 Mar 2020 at 10:30, Jan <\njan@canals.example> wrote:\n\n> old"],
  ["another language", "Am 03.03.2020 um 10:30 schrieb Jan:\n> old\n\nAgreed."],
  ["an original message", "Agreed.\n\n-----Original Message-----\nFrom: Jan\n\nold"],
  ["Outlook's headers", "Agreed.\n\n________________\nVon: Jan\nGesendet: Dienstag\nAn: Ada\nBetreff: Tolls\n\nold"],
  ["a signature above the quote", "Agreed.\n-- \nAda\nLock keeper\n\nJan wrote:\n> old"],
  ["a phone's signature", "Agreed.\n\nSent from my iPhone"],
  [
    "Gmail's markup",
    '<div>Agreed.<div class="gmail_signature">Ada</div></div><div class="gmail_quote"><div class="gmail_attr">Jan:</div><blockquote class="gmail_quote">old</blockquote></div>',
  ],
  [
    "a citation",
    '<div>Agreed.<br><br>On 3 Mar 2020, Jan wrote:</div><blockquote type="cite"><p>old<table><tr><td>x</table></blockquote>',
  ],
  ["a quote without a mark", "<p>Agreed.<p>Jan wrote:<blockquote>old</blockquote>"],
  [
    "Outlook's HTML",
    "<p>Agreed.</p><hr><div><b>From:</b> Jan<br><b>Sent:</b> Tuesday<br><b>To:</b> Ada</div><ul><li>old</ul>",
  ],
  ["a signature in HTML", "<div>Agreed.<br>-- <br>Ada</div>"],
])("quotes: false leaves out %s", async (_, body) => {
  expect(await own(body)).toBe("Agreed.");
  expect((await loadAs("a.eml", message(body))).texts.join()).not.toBe("Agreed.");
});

test.each([
  ["answers between quotes", "Jan wrote:\n> When?\nMonday.\n\n> Where?\nCrofton.", "Monday.\n\nCrofton."],
  ["a line that only leads to a quote", "The rule is this:\n> old", "The rule is this:"],
  ["a journey", "From: Bath\nTo: Reading\nBoat: Ada", "From: Bath\nTo: Reading\nBoat: Ada"],
  ["a quotation", "<p>The notice says<blockquote>Shut.</blockquote>", "The notice says\n\n> Shut."],
  ["the subject, if nothing else is left", '<blockquote type="cite">old</blockquote>', "Re: Tolls"],
])("quotes: false keeps %s", async (_, body, text) => {
  expect(await own(body)).toBe(text);
});

test("a forwarded message is kept, since no other has its text", async () => {
  const body = "See below.\n\n-----Original Message-----\nFrom: Jan\n\nNews.";
  expect(await own(body, "FW: Tolls")).toBe(body);
});
