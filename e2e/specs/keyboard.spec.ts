import { expectValues, text } from "../support/content.ts";
import { button, combobox, field, group } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

test("a picker is worked with the arrows and Enter, which does not submit its form", async ({ page, api }) => {
  await api.customer("Ada Lovelace");
  await api.account("Ada Systems");
  await page.goto("/credits/new");
  const payer = combobox(page, "Customer or account");
  await payer.fill("Ada");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveCount(2);
  await payer.press("ArrowDown");
  await payer.press("Enter");
  await expect(payer).toHaveValue("Ada Systems");
  await expect(field(page, "Credits")).toHaveAttribute("aria-invalid", "false");
});

test("Escape closes a dialog and gives focus back to its button", async ({ page, api }) => {
  await page.goto(`/customers/${(await api.customer()).id}`);
  await button(page, "Delete").press("Enter");
  await expect(button(page.getByRole("dialog"), "Cancel")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(button(page, "Delete")).toBeFocused();
});

test("focus stays on the pager when a page is turned", async ({ page, api }) => {
  await Promise.all(Array.from({ length: 41 }, (_, at) => api.customer(`Client ${at}`)));
  await page.goto("/customers");
  await button(page, "Next").press("Enter");
  await expect(text(page, "Page 2")).toBeVisible();
  await expect(button(page, "Next")).toBeFocused();
});

test("focus stays on an action that changes its record", async ({ page, api }) => {
  await page.goto(`/products/${(await api.product()).id}`);
  await button(page, "Archive").press("Enter");
  await expect(button(page, "Unarchive")).toBeFocused();
});

test("focus follows a phase that is moved to the top", async ({ page, api }) => {
  const product = await api.product();
  const phase = { pricing_type: "relative", discount_percentage: 10, period_count: 1 };
  await api.phases(product, [phase, { ...phase, name: "Moved" }]);
  await page.goto(`/products/${product.id}/phases`);
  await button(page, "Move phase 2 up").press("Enter");
  await expectValues(group(page, "Phase 1"), { Name: "Moved" });
  await expect(group(page, "Phase 1").locator(":focus")).toHaveCount(1);
});
