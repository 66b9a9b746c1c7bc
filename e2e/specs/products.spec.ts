import { expectRows, expectValues, fact, text } from "../support/content.ts";
import { button, confirm, fill, link, select, slowDoubleClick, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { requestsDuring } from "../support/network.ts";

test("products are searched and filtered", async ({ page, api }) => {
  await api.product("Pro");
  await api.product("Legacy", { active: false });
  await api.product("Tracker", { recurring_interval: null, shippable: true });
  await page.goto("/products");
  const names = table(page, "Products").getByRole("link");
  for (const [label, option, name] of [
    ["Status", "Archived", "Legacy"],
    ["Billing", "One-time", "Tracker"],
    ["Shipping", "Shipped", "Tracker"],
  ]) {
    await expect(names).toHaveCount(3);
    await select(page, label, option);
    await expect(names).toHaveText([name]);
    await page.goBack();
  }
  await page.getByRole("searchbox").fill("pr");
  await expectRows(table(page, "Products"), [{ Name: "Pro", Price: "$29.99 / month" }]);
});

test("a price is typed as it is shown", async ({ page, api }) => {
  const { id } = await api.product();
  await page.goto(`/products/${id}/edit`);
  await expectValues(page, { Price: "29.99", "Billing interval": "monthly" });
  await fill(page, { Name: "Pro Plus", Price: "$1,299.00" });
  await select(page, "Billing interval", "Yearly");
  await button(page, "Save changes").click();
  await expect(fact(page, "Price")).toHaveText("$1,299.00 / year");
  expect(await api.get(`/products/${id}`)).toMatchObject({ name: "Pro Plus", default_price: 129_900 });

  await link(page, "Edit").click();
  await page.getByRole("radio", { name: "One-time" }).check();
  await button(page, "Save changes").click();
  await expect(fact(page, "Price")).toHaveText("$1,299.00");
});

test("a product is archived, unarchived and deleted", async ({ page, api }) => {
  await page.goto(`/products/${(await api.product()).id}`);
  await button(page, "Archive").click();
  await expect(text(page, "Archived")).toBeVisible();
  await button(page, "Unarchive").click();
  await expect(button(page, "Archive")).toBeVisible();
  await confirm(page, "Delete", "Delete product");
  await expect(text(page, "No products yet")).toBeVisible();
});

test("a product in use cannot be deleted, and says why", async ({ page, api }) => {
  const product = await api.product();
  await api.meter("API calls", { product: product.id });
  await api.credit({ customer: (await api.customer()).id }, product, 5);
  await page.goto(`/products/${product.id}`);
  await expect(button(page, "Delete")).toBeDisabled();
  await expect(button(page, "Delete")).toHaveAccessibleDescription(/used by 1 credit and 1 meter/);
});

test("a double click on Archive does not undo itself", async ({ page, api }) => {
  const { id } = await api.product();
  await page.goto(`/products/${id}`);
  const sent = await requestsDuring(page, () =>
    slowDoubleClick(button(page, "Archive"), () => expect(button(page, "Unarchive")).toBeVisible()),
  );
  expect(sent.filter((request) => !request.startsWith("GET"))).toHaveLength(1);
  expect(await api.get(`/products/${id}`)).toMatchObject({ active: false });
});
