import { expect, type Page } from "@playwright/test";
import { title } from "./content.ts";
import { button, link } from "./controls.ts";
import type { Merchant } from "./server.ts";

/** Waits until the page is drawn and none of its parts is still loading. */
export async function settled(page: Page): Promise<void> {
  await expect(title(page)).toBeVisible();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

export async function goToSection(page: Page, name: string): Promise<void> {
  await link(page.getByRole("navigation", { name: "Sections" }), name).click();
  await expect(title(page)).toHaveText(name);
}

/** Opens the first record of the list at `path`. */
export async function openRecord(page: Page, path: string): Promise<void> {
  await page.goto(path);
  await page.getByRole("table").getByRole("link").first().click();
  await expect(page.getByRole("navigation", { name: "Breadcrumb" })).toBeVisible();
  await settled(page);
}

/** Switches to live mode, which opens the list of the section at `path`. */
export async function goLive(page: Page, path: string): Promise<void> {
  await page.goto(path);
  await button(page, "Live").click();
  await expect(button(page, "Live")).toHaveAttribute("aria-pressed", "true");
}

/** The address bar holds `address`, and after it the tab's mode and merchant. */
export async function expectAddress(page: Page, address: string, { slug }: Merchant, mode = "sandbox"): Promise<void> {
  await expect(page).toHaveURL(`${address}${address.includes("?") ? "&" : "?"}mode=${mode}&merchant=${slug}`);
}

/** Does what should raise the browser's question about leaving, and answers it. */
export async function answering(
  page: Page,
  answer: "accept" | "dismiss",
  leave: () => Promise<unknown>,
  type = "confirm",
): Promise<void> {
  const answered = page.waitForEvent("dialog").then(async (question) => {
    expect(question.type()).toBe(type);
    await question[answer]();
  });
  await Promise.all([answered, leave()]);
}
