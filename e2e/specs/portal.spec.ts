// What an end customer reads in the embedded pages.
import { openShop, paper, payerPath } from "../support/billing.ts";
import { expectFacts, expectRows, fact } from "../support/content.ts";
import { button, fill, link, table } from "../support/controls.ts";
import { expect } from "../support/fixtures.ts";
import { element, embedded, heading, openAsCustomer, setProperties, test } from "../support/host.ts";

const SECTIONS = ["customers", "products", "subscriptions", "meters", "usage", "credits", "invoices", "reports"];
const STAFF = "STAFFONLY";

/** Ada's own view of her invoice for $1,234.56. */
async function invoiceIn(page, api, locale) {
  const { ada, meter } = await openShop(api, { locale, net_term_days: 10 });
  await api.event(ada, meter, 123_456);
  const path = `/invoices/${(await api.invoice(ada)).id}`;
  return paper(await openAsCustomer(page, api, { ...ada, sections: ["invoices"] }, path));
}

test("an invoice writes dates and numbers in its customer's locale", async ({ page, api }) => {
  const invoice = await invoiceIn(page, api, "de-DE");
  await expectRows(table(invoice, "Lines"), [
    { Description: "API calls 01.01.2000 – 01.01.2099 123.456 × 0,01 $", Amount: "1.234,56 $" },
  ]);
  await expectFacts(invoice, { Issued: "15.01.2072", Due: "25.01.2072", "Amount due": "1.234,56 $" });
});

for (const locale of ["fa-IR", "th-TH", "ar-EG"]) {
  test(`an invoice in ${locale} has the Gregorian calendar and Latin digits, as its PDF does`, async ({
    page,
    api,
  }) => {
    const invoice = await invoiceIn(page, api, locale);
    await expectFacts(invoice, { Issued: /^15\D.*2072$/, "Amount due": /1,234\.56/ });
  });
}

test("an invoice ignores a locale that the browser does not know", async ({ page, api }) => {
  await expectFacts(await invoiceIn(page, api, "not a locale"), { Issued: "Jan 15, 2072", "Amount due": "$1,234.56" });
});

test("no page shows or is sent what the staff wrote, and an edit leaves it alone", async ({ page, api }) => {
  const metadata = { [STAFF]: STAFF };
  const notes = { description: STAFF, external_id: STAFF, fraud_flag: "suspicious", metadata };
  const { ada, meter } = await openShop(api, notes);
  const product = await api.product("Pro", { metadata });
  const subscription = await api.send("POST", "/subscriptions", { ...ada, product: product.id, metadata });
  await api.meter(STAFF, { product: (await api.product("Other")).id });
  await api.send("POST", "/payment_methods", { ...ada, reference_id: `cus_${STAFF}/pm_1` });
  await api.send("POST", `${payerPath(ada)}/balances`, {
    balance: "refundable_credits",
    amount_cents: 300,
    description: STAFF,
  });
  const credit = await api.credit(ada, product, 5, { watchlist: true });
  const event = await api.event(ada, meter, 1000);
  const invoice = await api.invoice(ada);

  const answers = [];
  await page.route("**/v1/**", async (route) => {
    const response = await route.fetch();
    answers.push(`${response.status()} ${response.url()} ${await response.text()}`);
    await route.fulfill({ response });
  });
  const frame = await openAsCustomer(page, api, { ...ada, sections: SECTIONS }, "/usage");
  for (const [path, name] of [
    [`/invoices/${invoice.id}`, "Invoice 2"],
    [`/subscriptions/${subscription.id}`, "Ada on Pro"],
    [`/products/${product.id}`, "Pro"],
    [`/credits/${credit.id}`, "Credit for Ada"],
    [`/usage/${event.id}`, event.reference],
    [`/meters/${meter.id}`, "API calls"],
    ["/meters", "Meters"],
    ["/reports", "Reports"],
    [payerPath(ada), "Ada"],
  ]) {
    await setProperties(page, { page: path });
    await expect(heading(frame)).toHaveText(name);
    await expect(frame.locator("[aria-busy=true]")).toHaveCount(0);
    await expect.soft(frame.getByRole("alert"), path).toHaveCount(0);
    await expect.soft(frame.getByRole("main"), path).not.toContainText(/STAFFONLY|Suspicious|watch|Stripe|Held by/i);
  }

  await link(frame, "Edit").click();
  await fill(frame, { Phone: "555 0100" });
  await button(frame, "Save changes").click();
  await expect(fact(frame, "Phone")).toHaveText("555 0100");
  await page.unrouteAll({ behavior: "wait" });
  expect(answers.filter((answer) => answer.includes(STAFF) || !answer.startsWith("200"))).toEqual([]);
  expect(await api.get(payerPath(ada))).toMatchObject(notes);
});

test("the example's customer sees no draft until it is issued", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 1000);
  await api.invoice(ada);
  await api.event(ada, meter, 2000, { reference: "drafted" });
  const draft = await api.draft(ada);
  const [usage, invoices] = [embedded(page, "Your usage"), embedded(page, "Your invoices")];
  await page.goto("/portal");
  await expectRows(table(invoices, "Invoices"), [{ Invoice: "Invoice 1" }]);
  await expect(link(invoices, "Draft")).toHaveCount(0);
  await link(usage, "drafted").click();
  await expect(fact(usage, "Billed on")).toHaveText("No invoice yet");
  await element(page)
    .last()
    .evaluate((element, id) => element.setAttribute("page", `/invoices/${id}`), draft.id);
  await expect(heading(invoices)).toHaveText("Record not found");

  await api.send("POST", `/invoices/${draft.id}/issue`);
  await page.reload();
  await expectRows(table(invoices, "Invoices"), [{ Invoice: "Invoice 2" }, { Invoice: "Invoice 1" }]);
});
