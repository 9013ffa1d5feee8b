import { type Rules, rule } from "../options.js";

export interface ProxyOptions {
  /**
   * The proxy for every request, such as `http://proxy.example.com:3128`, or `false` for none.
   * Default: as `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` say, and none for loopback.
   */
  proxy?: string | false;
}

// It may hold a password, so it has no flag.
export const PROXY_RULES: Rules<ProxyOptions> = {
  proxy: rule.custom(
    "an http:// or https:// URL, or false",
    (value) => value === false || (typeof value === "string" && parseProxy(value) !== undefined),
  ),
};

/** A bare `host:port` is common in the environment, and means http. */
export function parseProxy(text: string): URL | undefined {
  const url = text.includes("://") ? text : `http://${text}`;
  return /^https?:/i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
}
