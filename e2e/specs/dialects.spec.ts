import { expectFacts, fact, title } from "../support/content.ts";
import { button, field, fill, group, link, select, unfold } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

const CHARGEBEE_CUSTOMER = {
  id: "ada",
  first_name: "Ada",
  last_name: "Lovelace",
  email: "ada@example.com",
  phone: "555 0100",
  company: "Engines Ltd",
  preferred_currency_code: "EUR",
  auto_collection: "off",
  net_term_days: "30",
  allow_direct_debit: "true",
  taxability: "exempt",
  locale: "de-DE",
  entity_code: "a",
  exempt_number: "EX-1",
  vat_number: "DE123",
  invoice_notes: "Quote PO 7",
  meta_data: '{"crm":"C-17"}',
  "billing_address[first_name]": "Charles",
  "billing_address[last_name]": "Babbage",
  "billing_address[company]": "Payables",
  "billing_address[email]": "ap@example.com",
  "billing_address[phone]": "555 0101",
  "billing_address[line1]": "1 Mill St",
  "billing_address[line2]": "Floor 2",
  "billing_address[line3]": "Room 3",
  "billing_address[city]": "Munich",
  "billing_address[state]": "Bavaria",
  "billing_address[state_code]": "BY",
  "billing_address[zip]": "80331",
  "billing_address[country]": "DE",
  "billing_address[validation_status]": "valid",
};

test("a customer's page shows every field that Chargebee's API sets", async ({ page, api }) => {
  await api.chargebee("/customers", CHARGEBEE_CUSTOMER);
  await api.chargebee("/customers/ada", { fraud_flag: "safe" });
  await page.goto("/customers/ada");
  await expect(title(page)).toHaveText("Ada Lovelace");
  await expect(fact(page, "Locale")).toBeHidden();
  await unfold(page, "More details");
  await expect(fact(page, "Locale")).toBeVisible();
  await expectFacts(page, {
    Company: "Engines Ltd",
    Email: "ada@example.com",
    Phone: "555 0100",
    "Billing address": /1 Mill St\s*Floor 2.*Munich, Bavaria 80331\s*Germany/,
    "Tax ID": "DE123",
    "Exempt from tax": "Yes, EX-1",
    "Time to pay": "30 days",
    Collection: "By hand",
    "Invoice notes": "Quote PO 7",
    "First name": "Ada",
    "Last name": "Lovelace",
    Locale: "de-DE",
    "Preferred currency": "EUR",
    "Direct debit allowed": "Yes",
    "Fraud check": "Safe",
    "Exemption category": /^a$/i,
    "Billing addressee": /Charles Babbage\s*Payables\s*Room 3\s*BY\s*ap@example.com\s*555 0101/,
    "Address check": "Valid",
    crm: "C-17",
  });
});

test("every field edited in the console reads back through Chargebee's API", async ({ page, api }) => {
  await api.chargebee("/customers", CHARGEBEE_CUSTOMER);
  await page.goto("/customers/ada/edit");
  await unfold(page, "More details");
  await fill(page, {
    "First name": "Augusta",
    "Last name": "King",
    Email: "king@example.com",
    Phone: "555 0200",
    Company: "Looms Ltd",
    "Tax ID": "FR456",
    "Exemption number": "EX-2",
    "Days to pay": "14",
    "Invoice notes": "Quote PO 8",
    Locale: "fr-FR",
    "Preferred currency": "GBP",
    "Addressee's first name": "Joseph",
    "Addressee's last name": "Jacquard",
    "Addressee's company": "Comptes",
    "Addressee's email": "comptes@example.com",
    "Addressee's phone": "555 0201",
    "Third address line": "Porte 4",
    "State code": "ARA",
    "Metadata value": "C-18",
  });
  const billing = group(page, "Billing address");
  await fill(billing, {
    "Address line 1": "2 Quai",
    "Address line 2": "Cour",
    City: "Lyon",
    "State or region": "Rhône",
    "Postal code": "69001",
  });
  await select(billing, "Country", "France");
  await select(page, "Address check", "Partly valid");
  await select(page, "Fraud check", "Fraudulent");
  await field(page, "Exemption category").selectOption("b");
  await field(page, "Exempt from tax").uncheck();
  await field(page, "Allow direct debit").uncheck();
  await field(page, "Collect payment automatically").check();
  await button(page, "Save changes").click();
  await expect(title(page)).toHaveText("Augusta King");
  expect(await api.chargebee("/customers/ada")).toMatchObject({
    first_name: "Augusta",
    last_name: "King",
    email: "king@example.com",
    phone: "555 0200",
    company: "Looms Ltd",
    vat_number: "FR456",
    exempt_number: "EX-2",
    net_term_days: 14,
    invoice_notes: "Quote PO 8",
    locale: "fr-FR",
    preferred_currency_code: "GBP",
    fraud_flag: "fraudulent",
    entity_code: "b",
    taxability: "taxable",
    allow_direct_debit: false,
    auto_collection: "on",
    meta_data: { crm: "C-18" },
    billing_address: {
      first_name: "Joseph",
      last_name: "Jacquard",
      company: "Comptes",
      email: "comptes@example.com",
      phone: "555 0201",
      line1: "2 Quai",
      line2: "Cour",
      line3: "Porte 4",
      city: "Lyon",
      state: "Rhône",
      state_code: "ARA",
      zip: "69001",
      country: "FR",
      validation_status: "partially_valid",
    },
  });
});

for (const [name, form] of Object.entries({
  "every field": { ...CHARGEBEE_CUSTOMER, first_name: "Ada Augusta", meta_data: '{"seats":3,"tags":["a"]}' },
  "no name or email": { id: "ada", company: "Engines Ltd" },
})) {
  test(`an edit of one field changes no other, for a customer with ${name}`, async ({ page, api }) => {
    const before = await api.chargebee("/customers", form);
    await page.goto("/customers/ada/edit");
    await fill(page, { Phone: "555 0200" });
    await button(page, "Save changes").click();
    await expect(fact(page, "Phone")).toHaveText("555 0200");
    const stamps = { updated_at: expect.any(Number), resource_version: expect.any(Number) };
    expect(await api.chargebee("/customers/ada")).toEqual({ ...before, ...stamps, phone: "555 0200" });
  });
}

test("emptying a seldom-used field removes it", async ({ page, api }) => {
  await api.chargebee("/customers", CHARGEBEE_CUSTOMER);
  await api.chargebee("/customers/ada", { fraud_flag: "safe" });
  await page.goto("/customers/ada/edit");
  await unfold(page, "More details");
  await fill(page, { Company: "", Locale: "", "Preferred currency": "", "Addressee's company": "" });
  await select(page, "Fraud check", "Not checked");
  await select(page, "Exemption category", "None");
  await button(page, "Save changes").click();
  await expect(title(page)).toHaveText("Ada Lovelace");
  const customer = await api.chargebee("/customers/ada");
  const gone = ["company", "locale", "fraud_flag", "entity_code", "billing_address.company"];
  for (const name of gone) expect(customer).not.toHaveProperty(name);
  expect(await api.get("/customers/ada")).toMatchObject({ preferred_currency: null });
});

test("a customer made through Lumen's API is shown, edited and read back", async ({ page, api }) => {
  const { id } = await api.lumen("/customers", {
    name: "Grace Hopper",
    email: "grace@example.com",
    userId: "user-1",
    taxId: "US-1",
    billingAddressLine1: "1 Navy Way",
    billingAddressLine2: "Dock 2",
    billingCity: "Arlington",
    billingPostalCode: "22201",
    billingCountry: "US",
    metadata: { plan: "gold" },
  });
  await page.goto("/customers");
  await link(page, "Grace Hopper").click();
  await unfold(page, "More details");
  await expectFacts(page, {
    Email: "grace@example.com",
    "External ID": "user-1",
    "Tax ID": "US-1",
    "Billing address": /1 Navy Way\s*Dock 2\s*Arlington,? 22201\s*United States/,
    plan: "gold",
  });
  await link(page, "Edit").click();
  await fill(page, { Name: "Grace Murray", Email: "gm@example.com", "Tax ID": "FI-2", "Metadata value": "silver" });
  await unfold(page, "More details");
  await fill(page, { "External ID": "user-2" });
  const billing = group(page, "Billing address");
  await fill(billing, { "Address line 1": "2 Quay", "Address line 2": "", City: "Turku", "Postal code": "20100" });
  await select(billing, "Country", "Finland");
  await button(page, "Save changes").click();
  await expect(title(page)).toHaveText("Grace Murray");
  expect(await api.lumen(`/customers/${id}`)).toMatchObject({
    name: "Grace Murray",
    email: "gm@example.com",
    userId: "user-2",
    taxId: "FI-2",
    billingAddressLine1: "2 Quay",
    billingAddressLine2: null,
    billingCity: "Turku",
    billingPostalCode: "20100",
    billingCountry: "FI",
    metadata: { plan: "silver" },
  });
});
