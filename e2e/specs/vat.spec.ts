import { expectMessage, fact, text } from "../support/content.ts";
import { button, field, fill } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { VAT } from "../support/peers.ts";

test("the VAT check is off at first, and then refuses a number that VIES does not know", async ({ page, api }) => {
  const { id } = await api.customer("Ada", { tax_id: VAT.unknown });
  await page.goto("/settings?tab=tax");
  await expect(text(page, "Off. Any tax ID is taken on trust.")).toBeVisible();
  await button(page, "Turn on the VAT check").click();
  await expect(button(page, "Turn off the VAT check")).toBeVisible();
  await expect.poll(() => api.get(`/customers/${id}`)).toMatchObject({ vat_status: "invalid" });
  await page.goto(`/customers/${id}`);
  await expect(fact(page, "Tax ID")).toContainText("Unknown to VIES");

  await page.goto(`/customers/${(await api.customer("Grace", { tax_id: VAT.known })).id}/edit`);
  await fill(page, { "Tax ID": VAT.unknown });
  await button(page, "Save changes").click();
  await expectMessage(field(page, "Tax ID"), "VIES, the EU's register, does not know this VAT number.");
  await fill(page, { "Tax ID": VAT.known });
  await button(page, "Save changes").click();
  await expect(fact(page, "Tax ID")).toContainText("Valid in VIES");
});

test("a number is saved as unchecked while VIES gives no verdict", async ({ page, api }) => {
  await api.settings({ vat_check: true });
  await page.goto(`/customers/${(await api.customer("Ada", { tax_id: VAT.known })).id}/edit`);
  await fill(page, { "Tax ID": VAT.unanswered });
  await button(page, "Save changes").click();
  await expect(fact(page, "Tax ID")).toHaveText(new RegExp(`${VAT.unanswered}\\s*Not checked yet`));
});
