import { DECLINES, PAYS, payerPath, START, submitDialog } from "../support/billing.ts";
import { expectMessage, expectRows, fact } from "../support/content.ts";
import { button, confirm, field, fill, select, table, unfold } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { settled } from "../support/navigation.ts";
import { expectRefused } from "../support/network.ts";
import { expectDialogAccessible } from "../support/usable.ts";

const ADD = "Add payment method";
const VISA = { "Card number": "4242 4242 4242 4242", "Expiry month": "04", "Expiry year": "2099" };

const methods = (page) => table(page, "Payment methods");
const method = (page, name) => methods(page).getByRole("row", { name });

async function openForm(page, path) {
  if (path) await page.goto(path);
  await button(page, ADD).click();
  return page.getByRole("dialog");
}

for (const kind of ["customer", "account"]) {
  test(`${kind}s take a test card and a gateway's reference, and one is the default`, async ({ page, api }) => {
    const { id } = await api[kind]();
    await page.goto(`/${kind}s/${id}`);
    await submitDialog(page, ADD, VISA);
    const visa = { Method: "Visa ending in 4242 Expires 04/2099", "Held by": "Sandbox" };
    await expectRows(methods(page), [{ ...visa, Status: /Active\s*Default/ }]);

    const form = await openForm(page);
    await form.getByRole("radio", { name: "One that a gateway holds" }).check();
    await select(form, "Type", "PayPal");
    await fill(form, { Reference: "B-123", Gateway: "braintree", "Gateway account": "eu" });
    await field(form, "Make it the default").uncheck();
    await button(form, ADD).click();
    await expect(method(page, "PayPal")).toContainText(/braintree, eu\s*B-123/);
    await expect(method(page, "Visa")).toContainText("Default");

    await button(method(page, "PayPal"), "Make default").click();
    await expect(method(page, "PayPal")).toContainText("Default");
    await expect(method(page, "Visa")).not.toContainText("Default");

    await button(method(page, "Visa"), "Remove").click();
    await expectDialogAccessible(page);
    await button(page, "Remove payment method").click();
    await expectRows(methods(page), [{ Method: "PayPal" }]);
    expect(await api.list(`/payment_methods?${kind}=${id}`)).toMatchObject([{ reference_id: "B-123", default: true }]);
  });
}

test("removing the default method names the one that takes its place", async ({ page, api }) => {
  const payer = { customer: (await api.customer()).id };
  for (const number of [DECLINES, "5555 5555 5555 4444", PAYS]) await api.card(payer, number);
  await page.goto(payerPath(payer));
  const remove = async (name, consequence = "") => {
    await button(method(page, name), "Remove").click();
    await expect(page.getByRole("dialog")).toContainText("It is erased here.");
    await settled(page);
    const warnings = consequence ? [`This is the default method. ${consequence}`] : [];
    await expect(page.getByRole("dialog").getByText("the default method")).toHaveText(warnings);
    await button(page, "Remove payment method").click();
    await expect(method(page, name)).toHaveCount(0);
  };
  await remove("4242", "Mastercard ending in 4444 becomes the default, and is charged from now on.");
  await expect(method(page, "4444")).toContainText("Default");
  await remove("0002");
  await remove("4444", "They have no other, so their invoices will not be charged.");
});

test("a bad card number or a past expiry is refused before it is sent", async ({ page, api }) => {
  await api.clock(START);
  const form = await openForm(page, `/customers/${(await api.customer()).id}`);
  await fill(form, { ...VISA, "Card number": "4242 4242 4242 4241", "Expiry year": "2071" });
  await expectRefused(page, "Add payment method");
  await expectMessage(field(form, "Card number"), "That is not a valid card number.");
  await expectMessage(field(form, "Expiry year"), "This card has expired.");
});

test("a card shows its holder", async ({ page, api }) => {
  const form = await openForm(page, `/customers/${(await api.customer()).id}`);
  await unfold(form, "Cardholder");
  await fill(form, { ...VISA, "First name": "Ada", "Last name": "King", City: "Oslo" });
  await button(form, ADD).click();
  await expectRows(methods(page), [{ Method: "Visa ending in 4242 Expires 04/2099 · Ada King · Oslo" }]);
});

test("only the kind of method that is chosen last is added", async ({ page, api }) => {
  const form = await openForm(page, `/customers/${(await api.customer()).id}`);
  await form.getByRole("radio", { name: "One that a gateway holds" }).check();
  await select(form, "Type", "PayPal");
  await fill(form, { Reference: "B-123", Gateway: "braintree" });
  await form.getByRole("radio", { name: "A test card" }).check();
  await fill(form, VISA);
  await button(form, ADD).click();
  await expectRows(methods(page), [{ Method: /^Visa/, "Held by": "Sandbox" }]);
});

test("a payment method is blocked while its customer is", async ({ page, api }) => {
  const { id } = await api.customer();
  await api.send("POST", "/payment_methods", { customer: id, reference_id: "card_1" });
  await page.goto(`/customers/${id}`);
  await confirm(page, "Block", "Block customer");
  await expectRows(methods(page), [{ Status: /^Blocked/ }]);
  await button(page, "Unblock").click();
  await expectRows(methods(page), [{ Status: /^Active/ }]);
});

test("live mode takes no card number, and needs a reference", async ({ page, liveApi }) => {
  await liveApi.customer("Real");
  await page.goto("/customers");
  await button(page, "Live").click();
  await page.getByRole("link", { name: "Real" }).click();
  const form = await openForm(page);
  await expect(field(form, "Reference")).toBeVisible();
  await expect(field(form, "Card number")).toHaveCount(0);
  await expect(form.getByRole("radio")).toHaveCount(0);
  await expectRefused(page, "Add payment method");
  await expect(field(form, "Reference")).toBeFocused();
  await fill(form, { Reference: PAYS });
  await expectRefused(page, ADD, [
    field(form, "Reference"),
    "This looks like a card number, which is never stored. Enter what the gateway calls the card.",
  ]);
  await fill(form, { Reference: "cus_1/card_2", Gateway: "stripe" });
  await button(form, ADD).click();
  await expectRows(methods(page), [{ Method: "Card", "Held by": "stripe cus_1/card_2" }]);
});

for (const time_zone of ["America/Los_Angeles", "Pacific/Auckland"]) {
  test(`an excess payment keeps its method, day and reference in ${time_zone}`, async ({ page, api }) => {
    await api.settings({ time_zone });
    await api.clock(START);
    const path = `/customers/${(await api.customer()).id}`;
    await page.goto(path);
    await button(page, "Adjust balance").click();
    const form = page.getByRole("dialog");
    await expect(field(form, "Amount")).toBeVisible();
    await expect(field(form, "Paid by")).toHaveCount(0);
    await select(form, "Balance", "Excess payments");
    await select(form, "Paid by", "Check");
    await fill(form, { Amount: "12.50", "Paid on": "2072-01-10", "Payment reference": "CHK-9", Reason: "Paid twice" });
    await button(form, "Save adjustment").click();
    await expect(fact(page, "Excess payments")).toHaveText("$12.50");
    await expectRows(table(page, "Balance entries"), [
      { Cause: "Paid twice Check · CHK-9 · Jan 10, 2072", Change: "+$12.50" },
    ]);
    expect(await api.chargebee(path)).toMatchObject({ excess_payments: 1250 });
  });
}
