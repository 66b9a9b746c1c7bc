import { openShop, paper, payerPath } from "../support/billing.ts";
import { expectMessage, fact, text } from "../support/content.ts";
import { button, field, fill } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { CONSULTATION, VAT } from "../support/peers.ts";

test("the VAT check is off at first, and then refuses a number that VIES does not know", async ({ page, api }) => {
  const { id } = await api.customer("Ada", { tax_id: VAT.unknown });
  await page.goto("/settings?tab=tax");
  await expect(text(page, "Off. Any tax ID in the form of an EU VAT number is taken on trust.")).toBeVisible();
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

test("a tax ID that earns no reverse charge is warned about, saved, and taxed", async ({ page, api }) => {
  await api.settings({ address: { country: "NL" } });
  await api.send("POST", "/tax_rates", { name: "VAT", percentage: 19, country: "DE" });
  const { ada, meter } = await openShop(api, { billing_address: { country: "DE" }, tax_id: VAT.known });
  const warning = page.getByText("so it earns no reverse charge");
  await page.goto(`${payerPath(ada)}/edit`);
  await fill(page, { "Tax ID": "NL123456789B01" });
  await expect(warning).toContainText("a VAT number of your own country");
  await fill(page, { "Tax ID": "136 695.976" });
  await expect(warning).toBeHidden();
  await fill(page, { "Tax ID": "N/A" });
  await expect(warning).toContainText("does not have the form of an EU VAT number");
  await button(page, "Save changes").click();
  await expect(fact(page, "Tax ID")).toHaveText("N/A");
  await expect(warning).toContainText("does not have the form of an EU VAT number");

  await api.event(ada, meter, 1000);
  await page.goto(`/invoices/${(await api.invoice(ada)).id}`);
  await expect(fact(paper(page), "VAT (19%)")).toHaveText("$1.90");
});

test("a tax ID is not warned about where no ID would lift the VAT", async ({ page, api }) => {
  await api.settings({ address: { country: "NL" } });
  for (const country of ["NL", "US"]) {
    await page.goto(`/customers/${(await api.customer("Ada", { billing_address: { country }, tax_id: "N/A" })).id}`);
    await expect(fact(page, "Tax ID")).toHaveText("N/A");
    await expect(page.getByText("reverse charge")).toBeHidden();
  }
});

test("a check in the merchant's own name shows its consultation number", async ({ page, api }) => {
  await api.settings({ vat_check: true, tax_id: "NL123456789B01" });
  await page.goto(`/customers/${(await api.customer("Ada", { tax_id: VAT.known })).id}`);
  await expect(fact(page, "Tax ID")).toContainText(`Consultation number ${CONSULTATION}`);
});
