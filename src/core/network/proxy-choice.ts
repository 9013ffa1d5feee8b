import { isIP } from "node:net";
import { invalidOption } from "../options.js";
import { hostOf, isInRanges, isLocalHost } from "./addresses.js";
import { type ProxyOptions, parseProxy } from "./proxy-option.js";

type Environment = Record<string, string | undefined>;

const HTTP_VARIABLES = ["http_proxy", "HTTP_PROXY"];
const HTTPS_VARIABLES = ["https_proxy", "HTTPS_PROXY", ...HTTP_VARIABLES];

/** Whether anything was said about proxies. If not, a library's own way of connecting is left alone. */
export function hasProxySetting({ proxy }: ProxyOptions): boolean {
  return proxy !== undefined || HTTPS_VARIABLES.some((name) => process.env[name]);
}

/** The proxy that a request goes through, if any. */
export function proxyFor(url: URL, { proxy }: ProxyOptions, env: Environment = process.env): URL | undefined {
  if (proxy !== undefined) return proxy === false ? undefined : parseProxy(proxy);
  const name = (url.protocol === "https:" ? HTTPS_VARIABLES : HTTP_VARIABLES).find((each) => env[each]?.trim());
  if (!name || isLocalHost(hostOf(url))) return undefined;
  const exemptions = (env.no_proxy || env.NO_PROXY || "").toLowerCase().split(/[\s,]+/);
  if (exemptions.some((entry) => entry && exempts(entry, url))) return undefined;
  const found = parseProxy(env[name]?.trim() ?? "");
  if (found) return found;
  throw invalidOption(`${name} must be an http:// or https:// URL. Correct it, or set the proxy option.`);
}

/** An entry of NO_PROXY: `*`, a domain with its subdomains, an address or a range, with or without a port. */
function exempts(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const [, name = entry, port] = /^\[(.*)\](?::(\d+))?$/.exec(entry) ?? /^([^:]*):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  const host = hostOf(url);
  if (isIP(host)) return isInRanges(host, [name]);
  return `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, "")}`);
}
