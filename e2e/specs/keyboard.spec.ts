import { expectValues, status, text, title } from "../support/content.ts";
import { button, combobox, field, group, link } from "../support/controls.ts";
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

test.describe("signed out", () => {
  test.use({ signedIn: false });

  test("the keyboard alone leads from signing in to a paid invoice", async ({ page, merchant }) => {
    const tabTo = async (control) => {
      await expect(control).toBeVisible();
      for (
        let presses = 0;
        presses < 80 && !(await control.evaluate((own) => own === document.activeElement));
        presses++
      ) {
        await page.keyboard.press("Tab");
      }
      await expect(control).toBeFocused();
    };
    const press = async (control) => {
      await tabTo(control);
      await page.keyboard.press("Enter");
    };
    const submit = async (values) => {
      for (const [label, value] of Object.entries<string>(values)) {
        await tabTo(field(page, label));
        await page.keyboard.type(value);
      }
      await page.keyboard.press("Enter");
    };
    const nextStep = async (after, action) => {
      await expect(title(page)).toHaveText(after);
      await press(link(page, "Overview"));
      await expect(title(page)).toHaveText("Overview");
      await press(link(page, action));
    };
    const pressAndConfirm = async (action) => {
      await press(button(page, action));
      await press(button(page.getByRole("dialog"), action));
    };

    await page.goto("/");
    await submit({ Email: merchant.email, Password: merchant.password });
    await press(link(page, "New customer"));
    await submit({ Name: "Ada", Email: "ada@example.com" });
    await nextStep("Ada", "New meter");
    await submit({ "Event name": "api_calls", "Price per unit": "0.05" });
    await nextStep("api_calls", "Record usage here");
    await submit({ Value: "100", Reference: "first" });
    await nextStep("first", "Invoice usage");
    await press(button(page, "Create draft"));
    await pressAndConfirm("Issue invoice");
    await expect(status(page)).toHaveText("Outstanding");
    await pressAndConfirm("Record payment");
    await expect(status(page)).toHaveText("Paid");
  });
});
