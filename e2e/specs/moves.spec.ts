import { Api } from "../support/api.ts";
import { expectRows, fact, text, title } from "../support/content.ts";
import { button, fill, link, table, unfold } from "../support/controls.ts";
import { test as base, expect } from "../support/fixtures.ts";
import { startSession } from "../support/session.ts";

const test = base.extend({ taker: async ({ server }, use) => use(await server.createMerchant()) });

/** Signs in to `taker`, and asks there for a customer of `giver`. */
async function take(page, server, taker, giver, id) {
  await page.context().clearCookies();
  await startSession(page.context(), server.url, taker);
  await page.goto(`/customers?merchant=${taker.slug}`);
  await button(page, "Move one here").click();
  await fill(page, { "Their merchant's short name": giver.slug, "Customer's ID": id });
  await button(page, "Move customer").click();
}

test("a customer moves to a merchant that the settings allow", async ({ page, server, merchant, taker, api }) => {
  const { id } = await api.customer("Ada", { company: "Engines Ltd" });
  await api.chargebee(`/customers/${id}/add_contact`, { "contact[email]": "cb@example.com" });
  await page.goto(`/customers/${id}`);
  await button(page, "Move").click();
  await expect(
    text(page, "Nothing keeps this customer here, once you allow the other merchant in Settings."),
  ).toBeVisible();
  await expect(fact(page, "Your short name")).toContainText(merchant.slug);
  await expect(fact(page, "Customer's ID")).toContainText(id);
  await expect(fact(page, "May take your customers")).toContainText("No merchant yet.");
  await link(page, "Change this in Settings").click();
  await unfold(page, "Other merchants");
  await fill(page, { "Merchants that may take over your customers": taker.slug });
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();
  await page.goBack();
  await button(page, "Move").click();
  await expect(fact(page, "May take your customers")).toContainText(taker.slug);

  await take(page, server, taker, merchant, id);
  await expect(title(page)).toHaveText("Ada");
  await expect(fact(page, "Company")).toHaveText("Engines Ltd");
  await expectRows(table(page, "Contacts"), [{ Contact: "cb@example.com" }]);
  expect(await api.list("/customers")).toEqual([]);
  expect(await new Api(server.url, taker.sandboxKey).list("/customers")).toMatchObject([{ id }]);
});

test("a move without consent is refused, and says why", async ({ page, server, merchant, taker, api }) => {
  const { id } = await api.customer();
  await take(page, server, taker, merchant, id);
  await expect(page.getByRole("dialog")).toContainText("That merchant has not allowed its customers to be moved");
  expect(await api.list("/customers")).toHaveLength(1);
});

test("both merchants are told what keeps a customer from moving", async ({ page, server, merchant, taker, api }) => {
  const { id } = await api.customer();
  await api.settings({ allow_moves_to: [taker.slug] });
  await api.subscription({ customer: id }, await api.product());
  await page.goto(`/customers/${id}`);
  await button(page, "Move").click();
  await expect(page.getByRole("dialog")).toContainText("This customer has a live subscription. Settle that first.");
  await take(page, server, taker, merchant, id);
  await expect(page.getByRole("dialog")).toContainText("This customer has a live subscription.");
  expect(await api.list("/customers")).toHaveLength(1);
});
