import { DECLINES, openShop, PAYS, paper, payerPath, submitDialog } from "../support/billing.ts";
import { expectBlocked, expectRows, fact, status, text, title } from "../support/content.ts";
import { button, confirm, field, fill, group, link, pick, select, table } from "../support/controls.ts";
import { download, pdfText } from "../support/files.ts";
import { expect, test } from "../support/fixtures.ts";
import { settled } from "../support/navigation.ts";
import { expectRefused } from "../support/network.ts";
import { expectUsable } from "../support/usable.ts";

async function addCard(page, payer, number) {
  await page.goto(payerPath(payer));
  const card = { "Card number": number, "Expiry month": "04", "Expiry year": "2099" };
  await submitDialog(page, "Add payment method", card);
}

/** Ada subscribes for $29.99 with that card, and her first invoice is opened. */
async function subscribeWith(page, api, number) {
  const { ada } = await openShop(api);
  await addCard(page, ada, number);
  await api.subscription(ada, await api.product());
  const path = `/invoices/${(await api.list("/invoices"))[0].id}`;
  await page.goto(path);
  return { ada, path };
}

test("a test card pays an invoice as it is issued", async ({ page, api }) => {
  await subscribeWith(page, api, PAYS);
  await expect(status(page)).toHaveText("Paid");
  await expectRows(table(page, "Charges"), [
    { Time: /On issue$/, Method: /^Visa ending in 4242/, Outcome: "Succeeded", Amount: "$29.99" },
  ]);
  await expect(fact(paper(page), "Amount due")).toHaveText("$0.00");
  await expect(button(page, "Charge now")).toBeDisabled();
});

test("a declined invoice says why, and is past due until another card is charged", async ({ page, api }) => {
  const { ada, path } = await subscribeWith(page, api, DECLINES);
  const declined = { Method: /^Visa ending in 0002/, Outcome: "Failed The card was declined." };
  await expectRows(table(page, "Charges"), [declined]);
  await expect(page.getByText(/The card was declined\. It will be tried again on Jan 16, 2072/)).toBeVisible();
  await link(page, "View subscription").click();
  await expect(status(page)).toHaveText("Past due");

  await page.goBack();
  await confirm(page, "Charge now", "Charge now");
  await expect(text(page, "The charge failed")).toBeVisible();
  await expectRows(table(page, "Charges"), [{ ...declined, Time: /By hand$/ }, declined]);

  await addCard(page, ada, PAYS);
  await page.goto(path);
  await confirm(page, "Charge now", "Charge now");
  await expect(status(page)).toHaveText("Paid");
  await expectRows(table(page, "Charges"), [{ Outcome: "Succeeded", Amount: "$29.99" }, declined, declined]);
  await expect(page.getByText("did not go through")).toHaveCount(0);
  await link(page, "View subscription").click();
  await expect(status(page)).toHaveText("Active");
});

test("a declined charge is tried three more times, and then no more", async ({ page, api }) => {
  await subscribeWith(page, api, DECLINES);
  await api.clock("2072-01-25T00:00:00Z");
  await page.reload();
  const retry = { Time: /Retry$/, Outcome: /^Failed/ };
  await expectRows(table(page, "Charges"), [retry, retry, retry, { Time: /On issue$/ }]);
  await expect(page.getByText("It will not be tried again by itself.")).toBeVisible();
  await expectUsable(page);
});

test("no retry is promised once automatic collection is off", async ({ page, api }) => {
  const { ada } = await subscribeWith(page, api, DECLINES);
  await expect(page.getByText("It will be tried again on")).toBeVisible();
  await api.send("PATCH", payerPath(ada), { auto_collection: false });
  await page.reload();
  await expect(page.getByText("The card was declined. It will not be tried again by itself.")).toBeVisible();
});

test("a past-due subscription names the invoice that failed", async ({ page, api }) => {
  await subscribeWith(page, api, DECLINES);
  await link(page, "View subscription").click();
  const notice = text(page, "Invoice 1 could not be charged, and $29.99 is due. The card was declined.");
  await expect(notice).toBeVisible();
  await expectUsable(page);
  await link(notice, "Invoice 1").click();
  await expect(title(page)).toHaveText("Invoice 1");
});

test("a past-due subscriber is warned about before a second subscription", async ({ page, api }) => {
  const { ada } = await subscribeWith(page, api, DECLINES);
  expect(await api.list("/subscriptions")).toMatchObject([{ status: "past_due" }]);
  await page.goto(`/subscriptions/new?customer=${ada.customer}`);
  await pick(page, "Product", "Pro");
  await expect(page.getByText("They already subscribe to this product.")).toBeVisible();
});

/** Ada has a card and that much usage, and the form is set to charge her for it. */
async function chargeForm(page, api, cents) {
  const { ada, meter } = await openShop(api);
  await api.card(ada, PAYS);
  await api.event(ada, meter, cents);
  await page.goto(`/invoices/new?customer=${ada.customer}`);
  await expect(button(page, "Create draft")).toBeVisible();
  await select(page, "Collection", "Charge their payment method");
  return ada;
}

test("the form that charges usage says so on its button, with the amount", async ({ page, api }) => {
  await chargeForm(page, api, 1234);
  await expect(button(page, "Issue and charge $12.34")).toBeVisible();
  await expect(group(page, "What is charged")).toContainText("It is issued, charged and mailed at once.");
  await select(page, "Collection", "Request payment");
  await expect(button(page, "Create draft")).toBeVisible();
  await expect(group(page, "What is charged")).toBeHidden();
  expect(await api.list("/invoices")).toEqual([]);

  await select(page, "Collection", "Charge their payment method");
  await expect(button(page, "Issue and charge $12.34")).toBeVisible();
  await expectUsable(page);
  await button(page, "Issue and charge $12.34").click();
  await expect(status(page)).toHaveText("Paid");
  await expectRows(table(page, "Charges"), [{ Outcome: "Succeeded", Amount: "$12.34" }]);
});

test("the form charges no other amount than it shows", async ({ page, api }) => {
  const ada = await chargeForm(page, api, 1234);
  await expect(button(page, "Issue and charge $12.34")).toBeVisible();
  await api.event(ada, (await api.list("/billing/metering"))[0], 5000);
  await button(page, "Issue and charge $12.34").click();
  await expect(page.getByRole("alert")).toContainText("It now comes to $62.34, not $12.34, so no invoice was made.");
  expect(await api.list("/invoices")).toEqual([]);
  await button(page, "Issue and charge $62.34").click();
  await expectRows(table(page, "Charges"), [{ Outcome: "Succeeded", Amount: "$62.34" }]);
});

test("deleting a customer says what they still owe", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 4165);
  await page.goto(`/invoices/new?customer=${ada.customer}`);
  await button(page, "Create draft").click();
  await expect(status(page)).toHaveText("Draft");
  await api.send("POST", `/invoices/${(await api.list("/invoices"))[0].id}/issue`);
  await page.goto(payerPath(ada));
  await button(page, "Delete").click();
  await expect(page.getByRole("dialog")).toContainText("They owe $41.65 on unpaid invoices");
});

test("the form issues and mails nothing when there is nothing to charge", async ({ page, api }) => {
  await chargeForm(page, api, 0);
  await expect(group(page, "What is charged")).toContainText("comes to nothing");
  await button(page, "Issue and charge").click();
  await expect(page.getByRole("alert")).toHaveText("There is nothing to charge for, so no invoice was issued.");
  expect(await api.list("/invoices")).toEqual([]);
});

test("the form promises no charge where balances pay it all", async ({ page, api }) => {
  const ada = await chargeForm(page, api, 500);
  await api.send("POST", `${payerPath(ada)}/balances`, { balance: "refundable_credits", amount_cents: 500 });
  await fill(page, { "Start date": "2072-01-02" });
  await button(page, "Issue, paid by their balances").click();
  await expect(fact(paper(page), "From refundable credits")).toHaveText("−$5.00");
});

test("a Stripe key is saved, and never shown again", async ({ page }) => {
  const secret = "NeverShownAgain";
  await page.goto("/settings?tab=payments");
  await expect(page.getByText("Stripe is not connected")).toBeVisible();
  await button(page, "Connect Stripe").click();
  await fill(page, { "Secret key": `sk_live_${secret}1234` });
  await expectRefused(page, "Save key", [
    field(page, "Secret key"),
    "The sandbox takes only a test key, such as sk_test_…",
  ]);
  await fill(page, { "Secret key": `sk_test_${secret}1234` });
  await button(page, "Save key").click();
  await expect(text(page, "Stripe is connected, with a key ending in 1234.")).toBeVisible();
  await button(page, "Replace key").click();
  await expect(field(page, "Secret key")).toHaveValue("");
  for (const path of ["/v1/gateways/stripe", "/v1/settings", "/v1/history"]) {
    const answer = await page.request.get(path);
    await expect(answer).toBeOK();
    expect(await answer.text()).not.toContain(secret);
  }

  await page.reload();
  await confirm(page, "Disconnect", "Disconnect Stripe");
  await expect(page.getByText("Stripe is not connected")).toBeVisible();
});

test("a method is not chargeable without its gateway", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.send("POST", "/payment_methods", { ...ada, reference_id: "cus_1/pm_2" });
  await api.send("POST", "/payment_methods", {
    ...ada,
    type: "paypal_express_checkout",
    reference_id: "B-1",
    gateway: "braintree",
    default: true,
  });
  const method = (name) => table(page, "Payment methods").getByRole("row", { name });
  await page.goto(payerPath(ada));
  await expect(method("cus_1")).toContainText("Not chargeable");
  await expect(method("PayPal")).toContainText("Not chargeable");

  await api.send("POST", "/gateways/stripe", { secret_key: "sk_test_0123456789abcdef" });
  await page.reload();
  await expect(method("PayPal")).toContainText("Not chargeable");
  await expect(method("cus_1")).not.toContainText("Not chargeable");

  await api.event(ada, meter, 100);
  await page.goto(`/invoices/${(await api.invoice(ada)).id}`);
  await expectBlocked(page, "Charge now", "Tallyhouse has no gateway for this payment method, so it cannot charge it.");
});

test("an invoice downloads as a PDF that says what its page does", async ({ page, api }) => {
  await api.settings({ name: "Acme Maps" });
  const { ada, meter } = await openShop(api, { name: "Zoë Παπαδάκη Иванова" });
  await api.event(ada, meter, 123_456);
  await page.goto(`/invoices/${(await api.invoice(ada)).id}`);
  await settled(page);
  const { name, bytes } = await download(page, "Download PDF");
  expect(name).toMatch(/1\.pdf$/);
  const words = pdfText(bytes);
  for (const part of ["Acme Maps", "Zoë Παπαδάκη Иванова", "Jan 15, 2072", "API calls"]) expect(words).toContain(part);
  expect(words).toMatch(/Amount due +\$1,234\.56/);
});
