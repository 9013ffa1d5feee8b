import { describe, expect, test } from "vitest";
import { CookieJar } from "../../../src/loaders/http/cookies.js";
import { failure, load } from "../../support/load.js";
import { fileServer, serveDirectly } from "../web-server.js";

const PAGE = "<!DOCTYPE html><html><body><p>Please wait</p></body></html>";
const answering = (type: string, body: string) =>
  serveDirectly(fileServer({ body, headers: { "content-type": type } }));

/** Sends `from` on to `to`, and answers all else with a page. */
const redirecting = (from: string, to: string, page = PAGE) =>
  serveDirectly(({ url }, response) => {
    if (url === from) response.writeHead(302, { location: to }).end();
    else response.writeHead(200, { "content-type": "text/html" }).end(page);
  });

describe("what is not the file", () => {
  test.each([
    ["/wiki/Plan", "/login"],
    ["/wiki/Plan", "/users/sign_in"],
    ["/wiki/Plan", "/login.action;jsessionid=SECRET?os_destination=%2Fwiki%2FPlan"],
    ["/wiki/Plan", "/oauth2/v2/start?client_id=1&response_type=code&state=SECRET"],
    ["/wiki/Plan", "/idp?SAMLRequest=SECRET"],
    ["/wiki/Plan", "/gate?ReturnUrl=%2Fwiki%2FPlan"],
    ["/prices.csv", "/welcome"],
  ])("%s that redirects to the page %s is refused", async (from, to) => {
    const { url } = await redirecting(from, to);
    const error = await failure(load(url + from));
    expect(error).toMatchObject({ code: "ACCESS_DENIED", source: url + from });
    expect(error.message).toContain("looks like a sign-in page");
    expect(error.message).not.toContain("SECRET");
  });

  test.each([
    ["/old", "/new"],
    ["/docs", "/docs/"],
    ["/guide", "/guide/login-and-sessions"],
    ["/login", "/en/login"],
    ["/", "/en?next=/"],
  ])("%s that redirects to the page %s is loaded", async (from, to) => {
    expect((await load((await redirecting(from, to)).url + from)).texts).toEqual(["Please wait"]);
  });

  test("a page at any address is known by its password form, unless it has more to say or was asked for", async () => {
    const form = `<style>${"a{}".repeat(500)}</style><h1>Anmelden</h1><form><input name=pw type="password"></form>`;
    const bare = await redirecting("/wiki/Plan", "/portal/default.aspx", form);
    expect(await failure(load(`${bare.url}/wiki/Plan`))).toMatchObject({
      code: "ACCESS_DENIED",
      message: expect.stringContaining("looks like a sign-in page"),
    });
    expect((await load(`${bare.url}/portal/default.aspx`)).texts).toEqual(["# Anmelden"]);
    const article = await redirecting("/old", "/new", `${form}<p>${"The lock opens at six. ".repeat(40)}</p>`);
    expect((await load(`${article.url}/old`)).texts[0]).toContain("The lock opens");
  });

  test("a 202 is asked again, and is never the document", async () => {
    let refusals = Infinity;
    const { url } = await serveDirectly(({ method }, response) => {
      const isReady = method === "GET" && refusals-- <= 0;
      response.writeHead(isReady ? 200 : 202, { "retry-after": "0" }).end(isReady ? "ready" : "queued");
    });
    expect((await failure(load(url))).message).toMatch(/has no file ready \(HTTP 202 Accepted\), 5 times/);
    refusals = 2;
    expect((await load(url)).texts).toEqual(["ready"]);
  });

  test.each([
    ["/a.pdf", "text/html", PAGE, "a PDF"],
    ["/a.pdf", "application/pdf", `\uFEFF<!-- app -->\n${PAGE}`, "a PDF"],
    ["/get", "application/pdf", PAGE, "a PDF"],
    ["/a.docx?web=1", "text/html; charset=utf-8", "<div>Sign in</div>", "an Office file"],
    ["/a.xlsx", "application/octet-stream", PAGE, "an Office file"],
  ])("%s as %s with a page for a body is an error", async (path, type, body, kind) => {
    const { url } = await answering(type, body);
    const error = await failure(load(url + path));
    expect(error.code).toBe("MALFORMED");
    expect(error.message).toMatch(new RegExp(`should be ${kind}.*answered with a web page`));
    expect((await load(url + path, { fileType: "html" })).texts).toHaveLength(1);
  });
});

test.each([
  ["/packages/vue.js", "application/json; charset=utf-8", '{"name":"vue"}', "application/json"],
  ["/whois/example.org", "application/json", '{"name":"example"}', "application/json"],
  ["/users/ada.c", "application/xml", "<user>Ada</user>", "application/xml"],
  ["/export.txt", "text/csv", "a,b\n1,2\n", "text/csv"],
  ["/wiki/Node.js", "text/html", "<div>A runtime</div>", "text/html"],
  ["/notes.md", "text/plain", "# Notes", "text/markdown"],
  ["/notes.md", "application/octet-stream", "# Notes", "text/markdown"],
  ["/data.csv", "application/vnd.ms-excel", "a,b\n1,2\n", "text/csv"],
  ["/data.csv", "text/html", "a,b\n1,2\n", "text/csv"],
  ["/feed.xml", "text/html", "<feed>News</feed>", "application/xml"],
  ["/log.jsonl", "application/json", '{"a":1}\n{"a":2}\n', "application/jsonl"],
])("%s sent as %s is read as the right type", async (path, type, body, expected) => {
  const { documents } = await load((await answering(type, body)).url + path);
  expect(documents[0]!.metadata.mime_type).toBe(expected);
});

describe("cookies", () => {
  test("go back to their own site along a chain of redirects, and no further than that request", async () => {
    const seen: string[] = [];
    const other = await serveDirectly(({ headers }, response) => {
      seen.push(`other ${headers.cookie}`);
      response.writeHead(302, { location: `${home.url}/file`, "set-cookie": "theirs=1" }).end();
    });
    const home: typeof other = await serveDirectly(({ url, headers }, response) => {
      seen.push(`${url} ${headers.cookie}`);
      if (url === "/file") response.end("text");
      else response.writeHead(302, { location: other.url, "set-cookie": ["a=1; HttpOnly", "b=2; Path=/"] }).end();
    });
    expect((await load(`${home.url}/start`)).texts).toEqual(["text"]);
    const chain = ["/start undefined", "other undefined", "/file a=1; b=2"];
    expect(seen).toEqual([...chain, ...chain]);
  });

  test.each([
    ["a=1", "https://www.acme.test/docs/b", true],
    ["a=1", "https://www.acme.test/other", false],
    ["a=1; Path=/doc", "https://www.acme.test/docs/b", false],
    ["a=1", "https://files.acme.test/docs/b", false],
    ["a=1; Domain=.acme.test", "https://files.acme.test/docs/b", true],
    ["a=1; Domain=acme.test", "https://notacme.test/docs/b", false],
    ["a=1; Domain=other.test", "https://other.test/docs/b", false],
    ["a=1; Domain=test", "https://other.test/docs/b", false],
    ["a=1; Secure", "http://www.acme.test/docs/b", false],
    ["a=1; Max-Age=0", "https://www.acme.test/docs/b", false],
    ["a=1; Expires=Thu, 01 Jan 1970 00:00:00 GMT", "https://www.acme.test/docs/b", false],
  ])("%s goes to %s: %s", (cookie, url, isSent) => {
    const jar = new CookieJar();
    jar.keep([cookie], new URL("https://www.acme.test/docs/a"));
    expect(jar.headerFor(new URL(url), "mine=1")).toBe(isSent ? "mine=1; a=1" : "mine=1");
  });
});
