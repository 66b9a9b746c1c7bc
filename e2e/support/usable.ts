import AxeBuilder from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
// Dark differs only in its colours, so these are the only rules whose result can change.
const COLOUR_RULES = ["color-contrast", "link-in-text-block"];

/** Meets WCAG 2.2 AA in light and dark, and fits a phone, at whose size it leaves the page. */
export async function expectUsable(page: Page, alerts = 0): Promise<void> {
  await expect(page.getByRole("alert")).toHaveCount(alerts);
  await expect(page.locator("h1")).toHaveCount(1);
  await expect(page).toHaveTitle(/. · Tallyhouse$/);
  await expectAccessible(page);
  await expectFits(page, 375);
}

/** Meets WCAG 2.2 AA in light and dark. */
async function expectAccessible(page: Page): Promise<void> {
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    // A colour caught in mid-transition has the wrong contrast.
    await page.evaluate(() => Promise.allSettled(document.getAnimations().map((animation) => animation.finished)));
    // Legacy mode spares a second page for each run, and differs only for frames.
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
    const rules = colorScheme === "light" ? axe.withTags(WCAG_22_AA) : axe.withRules(COLOUR_RULES);
    const { violations } = await rules.analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
    expect.soft(found, `violations in ${colorScheme}`).toEqual([]);
  }
  await page.emulateMedia({ colorScheme: null });
}

export async function expectDialogAccessible(page: Page): Promise<void> {
  await expect(page.getByRole("dialog")).toBeVisible();
  await expectAccessible(page);
}

export async function expectPageFits(page: Page, width: number): Promise<void> {
  await page.setViewportSize({ width, height: 700 });
  const pageWidth = await page.evaluate(() => document.documentElement.scrollWidth);
  expect.soft(pageWidth, `width of ${page.url()}`).toBeLessThanOrEqual(width);
}

/** Neither the page nor a table scrolls sideways. A file's preview may, since it has as many columns as the file. */
export async function expectFits(page: Page, width: number): Promise<void> {
  await expectPageFits(page, width);
  const tooWide = await page
    .locator(".table:not(.sample)")
    .evaluateAll((frames) =>
      frames
        .filter((frame) => frame.scrollWidth > frame.clientWidth)
        .map((frame) => frame.firstElementChild?.ariaLabel),
    );
  expect.soft(tooWide, `tables of ${page.url()} that scroll at ${width} px`).toEqual([]);
}
