import type { Email } from "postal-mime";
import type { Context } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { normalizeLineEnds } from "../../core/text.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import { plainReading } from "../../model/verbatim.js";
import { findOutermost, Text, WebPage } from "../html/html.js";
import { repairWindows1252 } from "./headers.js";
import { pictureInMessage } from "./pictures.js";
import { isCitation, isForward, isQuoteOrSignature, ownBlocks, ownText } from "./quotes.js";

export interface ParsedMessage extends Email {
  /** A body that was written in RTF. */
  blocks?: BlockInit[];
  /** What an appointment or a contact says beside its body. */
  facts?: BlockInit[];
}

interface BodyOptions {
  source: string;
  metadata: Metadata;
  quotes: boolean;
}

/** A message's HTML body, or else its plain one, or else its subject. */
export function readBody(
  email: ParsedMessage,
  { source, metadata, quotes }: BodyOptions,
  context: Context,
): Reading | undefined {
  const subject = String(metadata.subject ?? "");
  const isWhole = quotes || isForward(subject);
  const pictureAt = context.images ? (address: string) => pictureInMessage(address, email.attachments) : undefined;
  const page = email.html
    ? new WebPage(repairWindows1252(email.html), { source, limits: context.limits, pictureAt })
    : undefined;
  // The HTML is what the reader saw, and has the structure. The plain part beside it is often a stub.
  const shown = page?.blocks() ?? email.blocks ?? [];
  const blocks = isWhole ? shown : page ? ownBlocksOf(page) : ownBlocks(shown);
  if (showsText(blocks)) return { blocks, metadata };
  const written = showsText(shown) ? "" : normalizeLineEnds(repairWindows1252(email.text ?? ""));
  const plain = (isWhole ? written.trim() : ownText(written)) || subject;
  return plain ? plainReading(plain, metadata, context) : undefined;
}

function ownBlocksOf(page: WebPage): Reading["blocks"] {
  // The sign of a plain quote stands in for each, so that the line above it goes with it.
  for (const citation of findOutermost(page.html, isCitation)) {
    citation.name = "p";
    citation.children = [new Text(">")];
  }
  return ownBlocks(page.blocks(undefined, new Set(findOutermost(page.html, isQuoteOrSignature))));
}
