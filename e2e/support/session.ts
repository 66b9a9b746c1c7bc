import { type BrowserContext, expect, type Page } from "@playwright/test";
import { button, fill } from "./controls.ts";
import type { Merchant } from "./server.ts";

/** Fills in the sign-in page, which must be open. */
export async function signIn(page: Page, { email, password }: Merchant): Promise<void> {
  await fill(page, { Email: email, Password: password });
  await button(page, "Sign in").click();
  await expect(page.getByRole("navigation", { name: "Sections" })).toBeVisible();
}

/** Gets the cookie without the page, for tests that are about something else. */
export async function startSession(context: BrowserContext, origin: string, merchant: Merchant): Promise<void> {
  const data = { email: merchant.email, password: merchant.password, merchant: merchant.slug };
  await expect(await context.request.post(`${origin}/v1/session`, { data, maxRetries: 1 })).toBeOK();
}

/** Ends the session on the server only: the browser keeps a cookie that no longer works. */
export async function lapseSession(page: Page): Promise<void> {
  const cookie = (await page.context().cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  const headers = { cookie, connection: "close" };
  expect((await fetch(new URL("/v1/session", page.url()), { method: "DELETE", headers })).status).toBe(200);
}
