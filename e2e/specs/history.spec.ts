import { expectRows, title } from "../support/content.ts";
import { button, fill, link, select, table, unfold } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

test("a record's page says who changed what, with old and new values", async ({ page, api, merchant }) => {
  await api.customer();
  await page.goto(`/products/${(await api.product("Pro")).id}/edit`);
  await fill(page, { Price: "35" });
  await button(page, "Save changes").click();
  await unfold(page, "History");
  await expectRows(table(page, "Changes"), [
    { What: "Pro Product changed", Changes: /\$29\.99 → \$35\.00$/, Who: `${merchant.email} User` },
    { What: "Pro Product created", Who: /API key$/ },
  ]);
});

test("the whole history is filtered, and leads to each record", async ({ page, api }) => {
  const { id } = await api.customer("Ada");
  await api.customer("Grace");
  await api.send("PATCH", `/customers/${id}`, { email: "ada@example.com" });
  await api.product("Pro");
  await page.goto("/settings?tab=history");
  await select(page, "Kind of record", "Customer");
  const changed = { What: "Ada Customer changed", Changes: "Email: billing@example.com → ada@example.com" };
  await expectRows(table(page, "Changes"), [changed, { What: /^Grace/ }, { What: "Ada Customer created" }]);
  await select(page, "Kind of change", "Changed");
  await expectRows(table(page, "Changes"), [changed]);
  await link(page, "Ada").click();
  await expect(title(page)).toHaveText("Ada");
});
