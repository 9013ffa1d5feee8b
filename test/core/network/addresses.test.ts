import { expect, test } from "vitest";
import { isPublicAddress } from "../../../src/core/network/addresses.js";
import { proxyFor } from "../../../src/core/network/proxy-choice.js";

// These are pure functions. Nothing here is looked up or connected to.

const words = (text: string) => text.trim().split(/\s+/);

test("no address of a machine, a company or a cloud's inside is public, however it is spelled", () => {
  const inner = words(`
    0.0.0.0 0.1.2.3 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.254 169.254.0.1
    172.16.0.0 172.31.255.255 192.0.0.8 192.0.2.1 192.168.0.1 198.18.0.0 198.19.255.255 198.51.100.1 203.0.113.1
    224.0.0.1 240.0.0.1 255.255.255.255 168.63.129.16
    :: ::1 0:0:0:0:0:0:0:1 fc00::1 fd12::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 2001:db8::1 2001::1 2002:a00:1::
    ::ffff:127.0.0.1 ::FFFF:a00:1 ::ffff:0:0 ::10.0.0.1 64:ff9b::192.168.0.1 64:ff9b:: 64:ff9b:1::1
    localhost 127.1 0x7f000001`);
  expect(inner.filter(isPublicAddress)).toEqual([]);
});

test("the neighbours of those ranges are public", () => {
  const outer = words(`
    1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0 169.253.255.255 169.255.0.0
    172.15.255.255 172.32.0.0 192.167.255.255 192.169.0.0 198.17.255.255 198.20.0.0 223.255.255.255
    2001:200::1 2600::1 2a00::1 ::ffff:11.0.0.1 64:ff9b::11.0.0.1`);
  expect(outer.filter((address) => !isPublicAddress(address))).toEqual([]);
});

const BOTH = { HTTP_PROXY: "http://plain.test:1", HTTPS_PROXY: "http://secure.test:2" };
const chosen = (url: string, env: Record<string, string>, proxy?: string | false) =>
  proxyFor(new URL(url), { proxy }, env)?.hostname;

test.each<[string, Record<string, string>, string | undefined]>([
  ["https://a.test", {}, undefined],
  ["https://a.test", BOTH, "secure.test"],
  ["http://a.test", BOTH, "plain.test"],
  ["https://a.test", { HTTP_PROXY: "plain.test:1" }, "plain.test"],
  ["http://a.test", { HTTPS_PROXY: "secure.test:2" }, undefined],
  ["https://a.test", { ...BOTH, https_proxy: "lower.test:3" }, "lower.test"],
  ["https://a.test", { HTTPS_PROXY: " " }, undefined],
  ...words("localhost app.localhost localhost. 127.0.0.1 127.9.9.9 [::1] [::ffff:127.0.0.1] 0.0.0.0 169.254.0.1").map(
    (host): [string, typeof BOTH, undefined] => [`http://${host}`, BOTH, undefined],
  ),
])("%s under %j goes through %s", (url, env, proxy) => {
  expect(chosen(url, env)).toBe(proxy);
});

test.each([
  ["*", "a.test", true],
  ["acme.test", "acme.test", true],
  ["acme.test", "files.acme.test", true],
  ["acme.test", "notacme.test", false],
  ["b.test, .ACME.test", "acme.test", true],
  ["*.acme.test", "files.acme.test", true],
  ["acme.test:443", "acme.test", true],
  ["acme.test:8443", "acme.test", false],
  ["10.0.0.0/8", "10.1.2.3", true],
  ["10.0.0.0/8", "11.1.2.3", false],
  ["2.3", "10.1.2.3", false],
  ["10.0.0.0/99,,", "10.1.2.3", false],
  ["fd00::/8", "[fd00::1]", true],
  ["[fd00::1]:443", "[fd00::1]", true],
])("NO_PROXY=%s exempts %s: %s", (NO_PROXY, host, isExempt) => {
  expect(chosen(`https://${host}`, { ...BOTH, NO_PROXY }) === undefined).toBe(isExempt);
});

test("the option beats the environment, for loopback too", () => {
  expect(chosen("http://127.0.0.1", { ...BOTH, NO_PROXY: "*" }, "http://mine.test")).toBe("mine.test");
  expect(chosen("https://a.test", BOTH, false)).toBeUndefined();
});

test("a proxy that cannot be used is not passed by in silence, and its password is not shown", () => {
  const choose = () => chosen("https://a.test", { HTTPS_PROXY: "socks5://ada:SECRET@proxy.test" });
  expect(choose).toThrow(/^HTTPS_PROXY must be an http:\/\/ or https:\/\/ URL. Correct it, or set the proxy option.$/);
});
