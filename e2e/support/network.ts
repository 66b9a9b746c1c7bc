import { expect, type Locator, type Page, type Request } from "@playwright/test";
import { expectMessage } from "./content.ts";
import { button } from "./controls.ts";
import { settled } from "./navigation.ts";

/** The API requests that the page makes while `work` runs, as `METHOD /path`. */
export async function requestsDuring(page: Page, work: () => Promise<void>): Promise<string[]> {
  const seen: string[] = [];
  const note = (request: Request) => {
    const { pathname } = new URL(request.url());
    if (pathname.startsWith("/v1/")) seen.push(`${request.method()} ${pathname}`);
  };
  page.on("request", note);
  await work();
  // Requests are reported in order, so none that was sent can be missed once this one is seen.
  await Promise.all([page.waitForRequest("**/healthz"), page.evaluate(() => fetch("/healthz").then(() => {}))]);
  page.off("request", note);
  return seen;
}

/** Submitting shows each message at its field, focuses the first of them, and sends nothing. */
export async function expectRefused(page: Page, submit: string, ...problems: [Locator, string][]): Promise<void> {
  await settled(page);
  // The button that opens a dialog may have the same name as the one that submits it.
  const modal = page.getByRole("dialog");
  const sent = await requestsDuring(page, async () => {
    await button((await modal.isVisible()) ? modal : page, submit).click();
    for (const [control, message] of problems) await expectMessage(control, message);
    for (const [first] of problems.slice(0, 1)) await expect(first).toBeFocused();
  });
  expect(sent, "requests sent by an invalid form").toEqual([]);
}

/** The next matching write is saved, but its answer never arrives. */
export async function loseNextAnswer(page: Page, address: string): Promise<void> {
  let isLost = false;
  await page.route(address, async (route) => {
    if (isLost || route.request().method() === "GET") return route.continue();
    isLost = true;
    await route.fetch();
    await route.abort();
  });
}

export interface Held {
  /** Resolves once a matching request is waiting. */
  arrived: Promise<void>;
  /** Lets the waiting requests through, and resolves once the page has had a frame to show their answers. */
  release(): Promise<void>;
}

/** Keeps matching requests waiting, which is slowness with no clock in it. */
export async function hold(page: Page, matches: (url: URL) => boolean): Promise<Held> {
  const waiting: (() => Promise<void>)[] = [];
  let released = false;
  let announce = () => {};
  const arrived = new Promise<void>((resolve) => {
    announce = resolve;
  });
  await page.route(matches, async (route) => {
    if (released) return route.continue();
    waiting.push(async () => {
      await route.continue();
      await (await route.request().response())?.finished();
    });
    announce();
  });
  const release = async () => {
    released = true;
    await Promise.all(waiting.map((resume) => resume()));
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  };
  return { arrived, release };
}
