import { expect, type Page } from "@playwright/test";
import { title } from "./content.ts";
import { button, link } from "./controls.ts";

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
