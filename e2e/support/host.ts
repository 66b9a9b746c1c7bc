// The example host dashboard, on another site than the server's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { expect, type Locator, type Page } from "@playwright/test";
import type { Api } from "./api.ts";
import { test as base } from "./fixtures.ts";
import { watchForFaults } from "./guard.ts";

const EXAMPLE = fileURLToPath(new URL("../../examples/host-dashboard/server.mjs", import.meta.url));

async function launchHost(serverUrl: string, key: string): Promise<{ url: string; stop(): Promise<void> }> {
  const env = { ...process.env, TALLYHOUSE_URL: serverUrl, TALLYHOUSE_KEY: key, PORT: "0" };
  const child = spawn(process.execPath, [EXAMPLE], { env, stdio: ["ignore", "pipe", "pipe"] });
  const url = await new Promise<string>((resolve, reject) => {
    let log = "";
    const read = (chunk: Buffer) => {
      log += chunk;
      const url = /Staff: +(http:\/\/localhost:\d+)\//.exec(log)?.[1];
      if (url) resolve(url);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", reject);
    child.on("close", () => reject(new Error(`The example ended before it listened:\n${log}`)));
  });
  const stop = async () => {
    if (child.kill()) await once(child, "exit");
  };
  return { url, stop };
}

/** Its pages start at the host, where nobody is signed in to Tallyhouse. */
export const test = base.extend<{ hostUrl: string }>({
  launchOptions: [
    ({ launchOptions }, use) =>
      use({ ...launchOptions, args: [...(launchOptions.args ?? []), "--test-third-party-cookie-phaseout"] }),
    { scope: "worker" },
  ],
  hostUrl: async ({ server, merchant }, use) => {
    const host = await launchHost(server.url, merchant.sandboxKey);
    await use(host.url);
    await host.stop();
  },
  context: async ({ browser, server, hostUrl }, use) => {
    const context = await browser.newContext({ baseURL: hostUrl });
    const faults = await watchForFaults(context, server.url);
    await context.addInitScript(recordEvents);
    await use(context);
    await context.close();
    const isHostRequest = (fault: string) => fault.startsWith(`Request to another origin: ${hostUrl}/`);
    expect(
      faults.filter((fault) => !isHostRequest(fault)),
      "faults in the browser",
    ).toEqual([]);
  },
});

/** The element's events do not bubble, but they can be captured. */
function recordEvents(): void {
  const emitted: string[] = [];
  Object.assign(window, { emitted });
  const record = (event: Event) => {
    if (event instanceof CustomEvent)
      emitted.push(`${event.type} ${event.detail?.page ?? event.detail?.code ?? ""}`.trim());
  };
  for (const type of ["ready", "navigate", "error"]) addEventListener(type, record, { capture: true });
}

/** Every event so far, as `ready`, `navigate /page` or `error code`. */
export async function expectEvents(page: Page, events: string[]): Promise<void> {
  await expect.poll(() => page.evaluate(() => Reflect.get(window, "emitted"))).toEqual(events);
}

export const element = (page: Page): Locator => page.locator("tallyhouse-console");

/** The document inside the frame of that title. */
export const embedded = (page: Page, label = "Billing"): Locator =>
  page.frameLocator(`iframe[title="${label}"]`).locator("html");

export const heading = (frame: Locator): Locator => frame.getByRole("heading", { level: 1 });

export async function setProperties(page: Page, properties: Record<string, unknown>): Promise<void> {
  await element(page).evaluate((element, properties) => void Object.assign(element, properties), properties);
}

/** Opens the staff page, and takes its console to `path`. */
export async function openStaffPage(page: Page, path = "/customers"): Promise<Locator> {
  await page.goto("/");
  await setProperties(page, { page: path });
  await expectEvents(page, ["ready"]);
  await expect(heading(embedded(page))).toBeVisible();
  await expect(embedded(page).locator("[aria-busy=true]")).toHaveCount(0);
  return embedded(page);
}

export async function newToken(api: Api, grant = {}): Promise<string> {
  const params = { sections: ["customers"], read_only: false, ...grant };
  return (await api.send<{ token: string }>("POST", "/embed_tokens", params)).token;
}

/** Stands in for the host's backend, for its next request only. */
export async function answerNextTokenRequest(page: Page, body: string, status = 200): Promise<void> {
  await page.route("**/api/staff-token", (route) => route.fulfill({ status, body }), { times: 1 });
}

/** Opens `path` as an end customer sees it. */
export async function openAsCustomer(page: Page, api: Api, grant: object, path: string): Promise<Locator> {
  await answerNextTokenRequest(page, await newToken(api, grant));
  return openStaffPage(page, path);
}
