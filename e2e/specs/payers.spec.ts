import { expectRows, expectValues, fact, text, title } from "../support/content.ts";
import {
  button,
  combobox,
  confirm,
  dialog,
  field,
  fill,
  group,
  link,
  pick,
  region,
  select,
  table,
} from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

test("a customer is edited with both addresses and metadata", async ({ page, api }) => {
  const { id } = await api.customer("Ada", { phone: "555 0100", metadata: { old: "gone" } });
  await page.goto(`/customers/${id}`);
  await link(page, "Edit").click();
  await fill(page, { Name: "Ada King", Phone: "", "Date of birth": "1992-02-29" });
  const [billing, shipping] = [group(page, "Billing address"), group(page, "Shipping address")];
  await fill(billing, {
    "Address line 1": "1 Mill St",
    City: "Austin",
    "State or region": "TX",
    "Postal code": "78701",
  });
  await select(billing, "Country", "United States");
  await fill(shipping, { "Address line 1": "2 Quay Rd", City: "Helsinki" });
  await select(shipping, "Country", "Finland");
  await button(page, "Remove this key").click();
  await button(page, "Add metadata").click();
  await expect(field(page, "Metadata key")).toBeFocused();
  await fill(page, { "Metadata key": "crm", "Metadata value": "C-17" });
  await button(page, "Save changes").click();

  await expect(title(page)).toHaveText("Ada King");
  await expect(fact(page, "Billing address")).toHaveText(/1 Mill St\s*Austin, TX 78701\s*United States/);
  await expect(fact(page, "Shipping address")).toHaveText(/2 Quay Rd\s*Helsinki\s*Finland/);
  await expect(fact(page, "Date of birth")).toHaveText("Feb 29, 1992");
  await expect(fact(page, "crm")).toHaveText("C-17");
  const { phone, metadata } = await api.get(`/customers/${id}`);
  expect({ phone, metadata }).toEqual({ phone: null, metadata: { crm: "C-17" } });

  await link(page, "Edit").click();
  await expectValues(shipping, { City: "Helsinki", Country: "FI" });
});

test("the SSN is masked, is never filled in, and survives an edit", async ({ page, api }) => {
  const { id } = await api.customer("Ada", { ssn: "123-45-6789" });
  await page.goto(`/customers/${id}/edit`);
  await expect(field(page, "SSN")).toHaveValue("");
  await expect(field(page, "SSN")).toHaveAttribute("type", "password");
  await fill(page, { Name: "Ada King" });
  await button(page, "Save changes").click();
  await expect(fact(page, "SSN")).toHaveText("On file");
  expect(await page.content()).not.toMatch(/123-?45-?6789/);
});

test("an account keeps its email and address when its type changes", async ({ page }) => {
  await page.goto("/accounts/new");
  await fill(page, {
    "Legal business name": "Globex",
    "External ID": "org-1",
    Email: "ap@globex.example",
    City: "Oslo",
  });
  await button(page, "Create account").click();
  await expect(fact(page, "Type")).toHaveText("Business");
  await link(page, "Edit").click();
  await page.getByRole("radio", { name: "Individual" }).check();
  await fill(page, { "First name": "Hank", "Last name": "Scorpio" });
  await button(page, "Save changes").click();
  await expect(title(page)).toHaveText("Hank Scorpio");
  await expect(fact(page, "Email")).toHaveText("ap@globex.example");
  await expect(fact(page, "Address")).toHaveText("Oslo");
  await expect(fact(page, "External ID")).toHaveText("org-1");
});

test("changing an account's type keeps the email and address just typed", async ({ page }) => {
  await page.goto("/accounts/new");
  const typed = { Email: "hank@globex.example", City: "Oslo" };
  await fill(page, typed);
  await page.getByRole("radio", { name: "Individual" }).check();
  await expect(field(page, "First name")).toBeVisible();
  await expectValues(page, typed);
});

for (const kind of ["customer", "account"]) {
  test(`${kind}s are blocked, unblocked and deleted`, async ({ page, api }) => {
    const path = `/${kind}s/${(await api[kind]("Initech")).id}`;
    await page.goto(path);
    await confirm(page, "Block", `Block ${kind}`);
    await expect(text(page, "Blocked")).toBeVisible();
    await button(page, "Unblock").click();
    await expect(button(page, "Block")).toBeVisible();
    expect(await api.get(path)).toMatchObject({ status: "active" });

    await button(page, "Delete").click();
    await expect(dialog(page, "Delete Initech?")).toContainText("cannot be undone");
    await button(page, "Cancel").click();
    expect(await api.list(`/${kind}s`)).toHaveLength(1);
    await confirm(page, "Delete", `Delete ${kind}`);
    await expect(text(page, `No ${kind}s yet`)).toBeVisible();
    await page.goto(path);
    await expect(title(page)).toHaveText(`Deleted ${kind}`);
  });

  test(`the page of one ${kind} shows its own credits and usage only`, async ({ page, api }) => {
    const [own, other] = [{ [kind]: (await api[kind]("Own")).id }, { [kind]: (await api[kind]("Other")).id }];
    const [product, meter] = [await api.product(), await api.meter()];
    await api.credit(own, product, 100);
    await api.credit(other, product, 999);
    await api.event(own, meter, 30, { reference: "own" });
    await api.event(other, meter, 1);
    await page.goto(`/${kind}s/${own[kind]}`);
    await expectRows(table(page, "Credits"), [{ Used: "30 of 100", Available: "70" }]);
    await expectRows(table(page, "Usage by meter"), [{ Usage: "30" }]);
    await expectRows(table(page, "Events"), [{ Reference: "own" }]);
    await link(region(page, "Usage in the last 30 days"), "View report").click();
    await expect(combobox(page, "Customer or account")).toHaveValue("Own");
  });
}

test("deleting a customer names the balances that they hold", async ({ page, api }) => {
  const path = `/customers/${(await api.customer()).id}`;
  await api.send("POST", `${path}/balances`, { balance: "refundable_credits", amount_cents: 300 });
  await api.send("POST", `${path}/balances`, { balance: "excess_payments", amount_cents: 1250 });
  await page.goto(path);
  await button(page, "Delete").click();
  await expect(page.getByRole("dialog")).toContainText(
    "They hold $3.00 of refundable credits and $12.50 of excess payments. That balance is not paid back",
  );
  await expect(page.getByRole("dialog")).not.toContainText("Stripe");
});

test("an id copies in a click", async ({ page, context, api }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const { id } = await api.customer();
  await page.goto(`/customers/${id}`);
  await button(page, `Copy ${id}`).click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(id);
});

test("markup in a name stays text", async ({ page, api }) => {
  const name = '<img src="x" alt="injected"> & <b>Co</b>';
  await api.customer(name, { metadata: { note: name } });
  await page.goto("/customers");
  await link(page, name).click();
  await expect(title(page)).toHaveText(name);
  await expect(fact(page, "note")).toHaveText(name);
  await button(page, "Delete").click();
  await expect(dialog(page, `Delete ${name}?`)).toBeVisible();
  await page.goto("/credits/new");
  await pick(page, "Customer or account", name);
  await expect(page.getByRole("img", { name: "injected" })).toHaveCount(0);
});
