import { button, field } from "../support/controls.ts";
import { test as emptyTest, expect, demoTest as test } from "../support/fixtures.ts";
import { settled } from "../support/navigation.ts";
import { open, PAGES } from "../support/pages.ts";
import { expectFits, expectUsable } from "../support/usable.ts";

for (const [name, way] of Object.entries(PAGES)) {
  test(`${name} meets WCAG 2.2 AA in light and dark, and fits a phone`, async ({ page }) => {
    await open(page, way);
    await expectFits(page, 1280);
    await expectUsable(page);
  });
}

test("a refused sign-in meets WCAG 2.2 AA in light and dark, and fits a phone", async ({ page, context }) => {
  await context.clearCookies();
  await page.goto("/sign-in");
  await button(page, "Sign in").click();
  await expect(field(page, "Email")).toBeFocused();
  await expectUsable(page);
});

for (const path of ["/overview", "/customers", "/reports", "/settings?tab=tax"]) {
  emptyTest(`${path} with no records meets WCAG 2.2 AA in light and dark, and fits a phone`, async ({ page }) => {
    await open(page, { at: path });
    await expectUsable(page);
  });
}

test("every section and tab has a title of its own", async ({ page }) => {
  const titles: string[] = [];
  const visitEach = async (navigation: string, from: number) => {
    const links = page.getByRole("navigation", { name: navigation }).getByRole("link");
    await expect(links.first()).toBeVisible();
    for (const link of (await links.all()).slice(from)) {
      await link.click();
      await expect(link).toHaveAttribute("aria-current", "page");
      await settled(page);
      titles.push(await page.title());
    }
  };
  await page.goto("/reports");
  await visitEach("Kind of report", 1);
  await visitEach("Sections", 0);
  await visitEach("Kind of setting", 1);
  expect(titles).toContain("Tax rates · Settings · Tallyhouse");
  expect(titles).toEqual([...new Set(titles)]);
});
