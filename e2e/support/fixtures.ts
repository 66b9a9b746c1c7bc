import { test as base, expect } from "@playwright/test";
import { Api } from "./api.ts";
import { watchForFaults } from "./guard.ts";
import { type Merchant, Server } from "./server.ts";
import { startSession } from "./session.ts";

interface PerTest {
  /** New for each test, so that no test sees another's records. */
  merchant: Merchant;
  /** The merchant's sandbox. */
  api: Api;
  liveApi: Api;
  /** `test.use({ signedIn: false })` starts as a stranger. */
  signedIn: boolean;
}

interface PerWorker {
  /** More flags for `serve`. */
  serverFlags: string[];
  server: Server;
  demoMerchant: Merchant;
}

export const test = base.extend<PerTest, PerWorker>({
  serverFlags: [[], { scope: "worker", option: true }],
  server: [
    async ({ serverFlags }, use) => {
      const server = await Server.launch(serverFlags);
      await use(server);
      await server.dispose();
    },
    { scope: "worker" },
  ],
  demoMerchant: [async ({ server }, use) => use(await server.createDemoMerchant()), { scope: "worker" }],
  baseURL: ({ server }, use) => use(server.url),
  merchant: async ({ server }, use) => use(await server.createMerchant()),
  api: ({ server, merchant }, use) => use(new Api(server.url, merchant.sandboxKey)),
  liveApi: ({ server, merchant }, use) => use(new Api(server.url, merchant.liveKey)),
  signedIn: [true, { option: true }],
  context: async ({ context, server, merchant, signedIn }, use) => {
    const faults = await watchForFaults(context, server.url);
    if (signedIn) await startSession(context, server.url, merchant);
    await use(context);
    expect(faults, "faults in the browser").toEqual([]);
  },
});

/** Signed in to the demo business. A worker's tests share it, so they must not change it. */
export const demoTest = test.extend({ merchant: ({ demoMerchant }, use) => use(demoMerchant) });

export { expect };
