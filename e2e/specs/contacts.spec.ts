import { submitDialog } from "../support/billing.ts";
import { expectRows, expectValues, text } from "../support/content.ts";
import { button, confirm, field, fill, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectRefused } from "../support/network.ts";
import { expectDialogAccessible } from "../support/usable.ts";

test("a contact is added, changed and removed", async ({ page, api }) => {
  const path = `/customers/${(await api.customer()).id}`;
  await page.goto(path);
  const typed = { Email: "cb@example.com", "First name": "Charles", Phone: "555 0101", Label: "Finance" };
  await submitDialog(page, "Add contact", typed, "Save contact");
  const [contacts, form] = [table(page, "Contacts"), page.getByRole("dialog")];
  await expectRows(contacts, [{ Contact: "cb@example.com Charles · Finance", Phone: "555 0101", Mail: "Billing" }]);

  await button(contacts, "Change").click();
  await expectDialogAccessible(page);
  await expectValues(form, typed);
  await fill(form, { "Last name": "Babbage", Label: "" });
  await field(form, "Should get invoices").uncheck();
  await field(form, "Should get notices about the account").check();
  await button(form, "Save contact").click();
  await expectRows(contacts, [{ Contact: "cb@example.com Charles Babbage", Mail: "Account" }]);
  expect((await api.chargebee(path)).contacts).toMatchObject([
    { last_name: "Babbage", enabled: true, send_billing_email: false, send_account_email: true },
  ]);

  await confirm(page, "Remove", "Remove contact");
  await expect(text(page, "No contacts")).toBeVisible();
});

test("a contact without an email is refused before it is sent", async ({ page, api }) => {
  await page.goto(`/customers/${(await api.customer()).id}`);
  await button(page, "Add contact").click();
  await expectRefused(page, "Save contact");
  await expect(field(page.getByRole("dialog"), "Email")).toBeFocused();
});
