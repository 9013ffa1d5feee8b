import { decodePath } from "../remote/address.js";

/** Parameters of presigned S3, Google, CloudFront and Alibaba URLs. They differ each time that one is signed. */
const SIGNING =
  /^(?:x-(?:amz|goog|oss)-.*|(?:aws|oss)accesskeyid|googleaccessid|key-pair-id|__token__|hdn(?:ts|tl|ea))$/;
/** Beside a signature these belong to it, as in Azure's SAS. Without one, `sp` or `policy` may mean anything. */
const WITH_SIGNATURE =
  /^(?:s[eiprstv]|srt|spr|sip|ses|sdd|sk(?:oid|tid|[tesv]|dutid)|s(?:a|u|du)oid|scid|expires?|exp|policy|keyname|rsc[cdelt]|response-.*)$/;
const SIGNATURE = /^(?:sig|(?:x-amz-|x-goog-)?signature)$/;
/** Names that say that their value is a secret, also as the end of a longer name. */
const SECRET_NAME =
  /(?:token|secret|signature|password|passwd|credentials?|(?:api|access|auth|secret|private|subscription|account|app|license|rl)[-_]?key|sess(?:ion)?[-_]?id)$|(?:^|[-_.])(?:sig|auth|authorization|pwd|pass|jwt|hmac|bearer|tempauth|nonce)$|^oauth_/;
/** Names that some servers use for a secret and others to say which file is meant. */
const DOUBTFUL_NAME = /^(?:key|code|sid|session|ticket)$/;
/** `code=DE` and `key=17` are too short to keep anyone out. */
const SHORTEST_SECRET = 6;

/** A URL without what authorizes it: user and password, signatures and tokens. The rest of its query stays. */
export function sourceOfUrl(url: URL): string {
  const pairs = url.search
    .slice(1)
    .split("&")
    .filter(Boolean)
    .map((text) => ({ text, ...splitPair(text) }));
  const isSigned = pairs.some(({ name }) => SIGNATURE.test(name));
  const kept = pairs.filter(({ name, value }) => !isSecret(name, value) && !(isSigned && WITH_SIGNATURE.test(name)));
  const path = url.pathname.replace(/;jsessionid=[^/;]*/i, "");
  return `${url.origin}${path}${kept.length > 0 ? "?" : ""}${kept.map(({ text }) => text).join("&")}`;
}

function splitPair(text: string): { name: string; value: string } {
  const [name = "", ...value] = text.split("=");
  return { name: decodePath(name).toLowerCase(), value: decodePath(value.join("=")) };
}

function isSecret(name: string, value: string): boolean {
  // A page's token says which page is meant.
  if (/(?:page|next|continuation)[-_]?token$/.test(name)) return false;
  if (SIGNING.test(name) || SECRET_NAME.test(name) || /^eyJ[\w-]+\.[\w-]+\./.test(value)) return true;
  if (DOUBTFUL_NAME.test(name)) return value.length >= SHORTEST_SECRET && !/\.[a-z]\w{1,4}$/i.test(value);
  // A proxy takes the address to fetch as a value.
  if (!/^https?:\/\//i.test(value) || !URL.canParse(value)) return false;
  const inner = Object.assign(new URL(value), { hash: "" });
  return sourceOfUrl(inner) !== inner.href;
}
