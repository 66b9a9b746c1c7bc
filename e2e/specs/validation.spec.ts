import { expectMessage, expectValues, text, title } from "../support/content.ts";
import { button, combobox, field, fill, group, pick, select } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectRefused } from "../support/network.ts";

const REQUIRED = "This field is required.";
const BAD_EMAIL = "Enter an email address, such as name@example.com.";
const NO_SUCH_DATE = "That date does not exist.";

test("a customer needs a name, a real email, a real birth date and a well-formed SSN", async ({ page }) => {
  await page.goto("/customers/new");
  const typed = { Email: "ada@", "Date of birth": "2023-02-29", SSN: "123-45-678" };
  await fill(page, typed);
  await expectRefused(
    page,
    "Create customer",
    [field(page, "Name"), REQUIRED],
    [field(page, "Email"), BAD_EMAIL],
    [field(page, "Date of birth"), NO_SUCH_DATE],
    [field(page, "SSN"), "Enter nine digits, as XXX-XX-XXXX or with no dashes."],
  );
  await expectValues(page, typed);

  await fill(page, { Name: "Ada", Email: "ada@example.com", "Date of birth": "2999-01-01", SSN: "123456789" });
  await expectRefused(page, "Create customer", [
    field(page, "Date of birth"),
    "A date of birth cannot be in the future.",
  ]);
});

test("a message appears on leaving a field, and goes once the field is right", async ({ page }) => {
  await page.goto("/customers/new");
  const email = field(page, "Email");
  await email.fill("ada@");
  await expect(email).toHaveAttribute("aria-invalid", "false");
  await email.press("Tab");
  await expectMessage(email, BAD_EMAIL);
  await email.fill("ada@example.com");
  await expect(text(page, BAD_EMAIL)).toBeHidden();
});

test("a birth date cannot be removed", async ({ page, api }) => {
  const { id } = await api.customer("Ada", { date_of_birth: "1990-12-10" });
  await page.goto(`/customers/${id}/edit`);
  await field(page, "Date of birth").clear();
  await expectRefused(page, "Save changes", [
    field(page, "Date of birth"),
    "A date of birth can be changed but not removed.",
  ]);
});

test("an SSN cannot be blanked out", async ({ page, api }) => {
  const { id } = await api.customer("Ada", { ssn: "123-45-6789" });
  await page.goto(`/customers/${id}/edit`);
  await field(page, "SSN").fill(" ");
  await expectRefused(page, "Save changes", [field(page, "SSN"), "An SSN can be changed but not removed."]);
});

test("a refused field in a folded group is opened and focused", async ({ page }) => {
  await page.goto("/customers/new");
  await fill(page, { Name: "Ada", Email: "ada@example.com" });
  await text(page, "Tax and invoicing").click();
  await fill(page, { "Days to pay": "1.5" });
  await text(page, "Tax and invoicing").click();
  await expectRefused(page, "Create customer", [field(page, "Days to pay"), "Enter a whole number."]);
});

test("an account needs a name and a real email", async ({ page }) => {
  await page.goto("/accounts/new");
  await fill(page, { Email: "globex" });
  await expectRefused(
    page,
    "Create account",
    [field(page, "Legal business name"), REQUIRED],
    [field(page, "Email"), BAD_EMAIL],
  );
});

test("a credit needs a payer, a product, an amount and a real date", async ({ page }) => {
  await page.goto("/credits/new");
  await field(page, "Expires").pressSequentially("02302099");
  await expectRefused(
    page,
    "Issue credit",
    [combobox(page, "Customer or account"), "Choose a customer or an account."],
    [combobox(page, "Product"), REQUIRED],
    [field(page, "Credits"), REQUIRED],
    [field(page, "Expires"), NO_SUCH_DATE],
  );
});

test("a name that was typed but not picked is no payer", async ({ page, api }) => {
  await api.customer("Ada Lovelace");
  await page.goto("/usage/new");
  await combobox(page, "Customer or account").fill("Ada");
  await expect(page.getByRole("option", { name: "Ada Lovelace" })).toBeVisible();
  await fill(page, { Value: "1" });
  await expectRefused(page, "Record event", [
    combobox(page, "Customer or account"),
    "Choose one of the matches from the list.",
  ]);
});

test("picking an account replaces the customer, so both are never sent", async ({ page, api }) => {
  const [customer, account, product] = [await api.customer("Ada"), await api.account("Globex"), await api.product()];
  await page.goto(`/credits/new?customer=${customer.id}&product=${product.id}`);
  await expect(combobox(page, "Customer or account")).toHaveValue("Ada");
  await pick(page, "Customer or account", "Globex");
  await fill(page, { Credits: "5" });
  await button(page, "Issue credit").click();
  await expect(title(page)).toHaveText("Credit for Globex");
  expect(await api.list("/billing/billing_credit")).toMatchObject([{ account: account.id, customer: null }]);
});

test("a recurring product needs an interval, and a price in whole cents", async ({ page }) => {
  await page.goto("/products/new");
  await fill(page, { Name: "Pro", Price: "29.999" });
  await expectRefused(
    page,
    "Create product",
    [field(page, "Price"), "Use at most 2 decimal places."],
    [field(page, "Billing interval"), "A recurring product needs a billing interval."],
  );
});

test.describe("in the phase editor", () => {
  test.beforeEach(async ({ page, api }) => {
    const product = await api.product();
    const phase = { pricing_type: "relative", discount_percentage: 10, period_count: 1 };
    await api.phases(product, [phase, phase]);
    await page.goto(`/products/${product.id}/phases`);
  });

  test("a fixed price needs an amount", async ({ page }) => {
    await select(group(page, "Phase 2"), "Pricing", "Fixed price");
    await expectRefused(page, "Save phases", [field(page, "Amount"), "A fixed-price phase needs an amount."]);
  });

  test("a discount is from 0 to 100", async ({ page }) => {
    const percent = field(group(page, "Phase 2"), "Percent off");
    for (const [typed, message] of [
      ["100.01", "Enter a percentage from 0 to 100."],
      ["-1", "Enter a percentage from 0 to 100."],
      ["", "A discount phase needs a percentage from 0 to 100."],
    ]) {
      await percent.fill(typed);
      await expectRefused(page, "Save phases", [percent, message]);
    }
  });

  test("two phases cannot share a position", async ({ page }) => {
    const position = field(group(page, "Phase 2"), "Position");
    await position.fill("1");
    await expectRefused(page, "Save phases", [position, "Another phase already has this position."]);
  });
});

test("a report cannot end before it starts", async ({ page, api }) => {
  await api.meter();
  await page.goto("/reports?range=custom");
  await fill(page, { "Start date": "2024-03-10", "End date": "2024-03-09" });
  await expectRefused(page, "Apply", [field(page, "End date"), "The end must not be before the start."]);
});
