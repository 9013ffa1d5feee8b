import { inspect } from "node:util";
import { ContainerSASPermissions } from "@azure/storage-blob";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { AzureBlobLoader } from "../../../src/azure.js";
import { failure, load } from "../../support/load.js";
import { azure } from "./backends.js";
import { contract } from "./contract.js";
import { remoteContract } from "./remote-contract.js";

const backend = await azure();
afterAll(() => backend.stop());

contract(backend);
remoteContract(backend);

const { server } = backend;
const endpoint = `${server.endpoint}/${server.account}`;

test("a client, a SAS token, or an account and key in the environment each let in", async () => {
  const permissions = ContainerSASPermissions.parse("rl");
  const signed = await server.container.generateSasUrl({ permissions, expiresOn: new Date(Date.now() + 3_600_000) });
  const sasToken = new URL(signed).search;
  const { documents } = await load(new AzureBlobLoader("az://docs/tree/reports", { client: server.client }));
  expect(documents).toHaveLength(4);
  expect((await load("azure://docs/tree/reports", { azure: { endpoint, sasToken } })).documents).toEqual(documents);
  expect((await load(`az://docs/tree/reports${sasToken}`, { azure: { endpoint } })).documents).toEqual(documents);

  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("AZURE_STORAGE_ACCOUNT", server.account).stubEnv("AZURE_STORAGE_KEY", server.key);
  expect((await load("az://docs/tree/reports", { azure: { endpoint } })).documents).toEqual(documents);
});

test("a public container needs no credentials, and a private one says so", async () => {
  const { containerClient } = await server.client.createContainer("open", { access: "container" });
  await containerClient.uploadBlockBlob("a.txt", "for all", 7);
  const azure = { endpoint, anonymous: true };
  expect((await load("az://open", { azure })).texts).toEqual(["for all"]);
  expect((await failure(load("az://docs/tree", { azure }))).code).toBe("ACCESS_DENIED");
});

test("a wrong key is denied and not shown, and a missing container is named as the cause", async () => {
  const key = btoa("wrong key");
  const error = await failure(
    load("az://docs/tree", { azure: { connectionString: server.connectionString(undefined, key) } }),
  );
  expect(error.code).toBe("ACCESS_DENIED");
  expect(inspect(error, { depth: 9, showHidden: true })).not.toMatch(new RegExp(`${key}|SharedKey`));
  expect((await failure(load("az://nothing/a.txt", backend.options()))).message).toContain(
    "no such bucket or container",
  );
});

test("a folder of a hierarchical namespace is no file", async () => {
  for (const name of ["lake", "lake/in"]) {
    await server.container.uploadBlockBlob(name, "", 0, { metadata: { hdi_isfolder: "true" } });
  }
  await server.put("lake/in/a.txt", "A");
  expect(await load("az://docs/lake", backend.options())).toMatchObject({ texts: ["A"], warnings: [] });
});

test("an archived blob says what to do", async () => {
  await server.put("cold/a.txt", "A");
  await server.container.getBlobClient("cold/a.txt").setAccessTier("Archive");
  expect((await failure(load("az://docs/cold", backend.options()))).message).toMatch(/is archived.*Restore it/);
});
