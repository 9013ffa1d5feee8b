import { isIP } from "node:net";

interface Cookie {
  name: string;
  value: string;
  /** The host that set it, with any port, or else a dot and the domain that it is for. */
  site: string;
  path: string;
  isSecure: boolean;
}

/** The cookies of one chain of redirects. Each goes back only to the site that set it. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>();

  keep(setCookies: string[], from: URL): void {
    for (const line of setCookies) {
      const [[name, value] = [], ...pairs] = line.split(";").map(splitPair);
      const attributes = new Map(pairs.map(([key, text]) => [key.toLowerCase(), text]));
      const site = siteOf(attributes.get("domain"), from);
      if (!name || value === undefined || !site) continue;
      const given = attributes.get("path");
      const path = given?.startsWith("/") ? given : from.pathname.replace(/\/[^/]*$/, "") || "/";
      const key = `${site};${path};${name}`;
      if (hasExpired(attributes)) this.#cookies.delete(key);
      else this.#cookies.set(key, { name, value, site, path, isSecure: attributes.has("secure") });
    }
  }

  /** The `Cookie` header for a URL, or "". A cookie of the caller's stays unless the site has set a newer one. */
  headerFor(url: URL, callers = ""): string {
    const sent = [...this.#cookies.values()].filter((cookie) => goesTo(cookie, url));
    if (sent.length === 0) return callers;
    const kept = callers.split(/;\s*/).filter((pair) => pair && !sent.some(({ name }) => name === splitPair(pair)[0]));
    return [...kept, ...sent.map(({ name, value }) => `${name}=${value}`)].join("; ");
  }
}

function splitPair(text: string): [name: string, value?: string] {
  const at = text.indexOf("=");
  return at === -1 ? [text.trim()] : [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/** A host may widen a cookie to a domain that it is in, but not to a top-level one. */
function siteOf(domain: string | undefined, from: URL): string | undefined {
  const name = domain?.toLowerCase().replace(/^\./, "");
  if (!name) return from.host;
  if (isIP(from.hostname) || !name.includes(".")) return name === from.hostname ? from.host : undefined;
  return `.${from.hostname}`.endsWith(`.${name}`) ? `.${name}` : undefined;
}

function hasExpired(attributes: Map<string, string | undefined>): boolean {
  const maxAge = attributes.get("max-age");
  return maxAge ? Number(maxAge) <= 0 : Date.parse(attributes.get("expires") ?? "") <= Date.now();
}

function goesTo({ site, path, isSecure }: Cookie, url: URL): boolean {
  const isSite = site.startsWith(".") ? `.${url.hostname}`.endsWith(site) : url.host === site;
  const isBelow = url.pathname === path || url.pathname.startsWith(path.replace(/\/?$/, "/"));
  return isSite && isBelow && (!isSecure || url.protocol === "https:");
}
