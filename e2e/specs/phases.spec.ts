import { expectRows, expectValues, title } from "../support/content.ts";
import { button, field, fill, group, link, region, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { requestsDuring } from "../support/network.ts";

const PHASES = [
  { name: "Trial", pricing_type: "relative", discount_percentage: 100, period_count: 1 },
  { name: "Intro", pricing_type: "static", amount_cents: 999, period_count: 2 },
  { name: "Half", pricing_type: "relative", discount_percentage: 50, period_count: 3 },
];

test.beforeEach(async ({ page, api }) => {
  const product = await api.product("Pro", { default_price: 3000 });
  await api.phases(product, PHASES);
  await page.goto(`/products/${product.id}`);
  await link(page, "Edit phases").click();
});

test("phases are reordered, removed and added, and saved in one call", async ({ page }) => {
  const sent = await requestsDuring(page, async () => {
    await button(page, "Move phase 3 up").click();
    await expectValues(group(page, "Phase 2"), { Name: "Half", "Percent off": "50" });
    await expectValues(group(page, "Phase 3"), { Name: "Intro", Amount: "9.99" });
    await button(page, "Remove phase 1").click();
    await expect(button(page, "Add phase")).toBeFocused();
    await button(page, "Add phase").click();
    await expect(field(group(page, "Phase 3"), "Name")).toBeFocused();
    await fill(group(page, "Phase 3"), { Name: "Loyal", "Percent off": "10", Periods: "" });
    const timeline = [
      { When: "Months 1–3", Phase: /^Half/, "Each period": "$15.00" },
      { When: "Months 4–5", Phase: /^Intro/, "Each period": "$9.99" },
      { When: "From month 6", Phase: /^Loyal/, "Each period": "$27.00" },
    ];
    await expectRows(table(page, "Price timeline"), timeline);
    await button(page, "Save phases").click();
    await expect(title(page)).toHaveText("Pro");
    await expectRows(table(page, "Price timeline"), timeline);
  });
  expect(sent.filter((request) => !request.startsWith("GET"))).toEqual([expect.stringMatching(/bulk_update$/)]);
});

test("a phase after an endless one is marked as unreachable", async ({ page }) => {
  await fill(group(page, "Phase 2"), { Periods: "" });
  await expect(group(page, "Phase 3")).toContainText("can never be reached");
  await expect(group(page, "Phase 2")).not.toContainText("can never be reached");
  await button(page, "Save phases").click();
  await expect(region(page, "Pricing phases")).toContainText("1 phase can never be reached");
});

test("removing every phase leaves the regular price", async ({ page }) => {
  for (const number of [3, 2, 1]) await button(page, `Remove phase ${number}`).click();
  await button(page, "Save phases").click();
  await expect(link(page, "Add phases")).toBeVisible();
  await expectRows(table(page, "Price timeline"), [{ When: "Every month", "Each period": "$30.00" }]);
});
