import { openShop, payerPath } from "../support/billing.ts";
import { title } from "../support/content.ts";
import { combobox, pick, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { settled } from "../support/navigation.ts";
import { expectPageFits } from "../support/usable.ts";

const NAMES = { long: "W".repeat(120), "right-to-left": "شركة النور للتجارة والمقاولات العامة (فرع 2)" };

for (const [kind, name] of Object.entries(NAMES)) {
  test(`a ${kind} name and a huge amount break no layout and no picker`, async ({ page, api }) => {
    const { ada: payer } = await openShop(api, { name });
    const product = await api.product(name, { default_price: 99_999_999_999 });
    const meter = await api.meter(name, { event_name: "huge", value: "0.05" });
    const subscription = await api.subscription(payer, product);
    const credit = await api.credit(payer, product, 999_999_999_999, { watchlist: true, expires: "2072-01-17" });
    const event = await api.event(payer, meter, 1_999_999_999_999);
    const invoice = await api.invoice(payer);
    const lists = [
      "overview",
      "customers",
      "subscriptions",
      "invoices",
      "products",
      "meters",
      "usage",
      "credits",
      "reports",
    ];
    const records = Object.entries({
      subscriptions: subscription,
      invoices: invoice,
      products: product,
      meters: meter,
      usage: event,
      credits: credit,
    });
    for (const path of [...lists, payerPath(payer).slice(1), ...records.map(([list, { id }]) => `${list}/${id}`)]) {
      await page.goto(`/${path}`);
      await settled(page);
      await expect(page.getByRole("main")).toContainText(name);
      for (const width of [1280, 375]) await expectPageFits(page, width);
    }
    await page.goto("/credits/new");
    await combobox(page, "Customer or account").click();
    await expect(page.getByRole("option", { name })).toBeVisible();
    await expectPageFits(page, 375);
    await pick(page, "Customer or account", name);
  });
}

test("one of 100,000 customers is listed, picked and found", async ({ page, api, server, merchant }) => {
  test.slow();
  const rows = Array.from({ length: 100_000 }, (_, at) => `Client ${at} Ltd,client${at}@example.com`);
  const headers = { authorization: `Bearer ${merchant.sandboxKey}`, connection: "close" };
  const body = ["name,email", ...rows].join("\n");
  const { id } = await (await fetch(`${server.url}/v1/imports/customers`, { method: "POST", headers, body })).json();
  await expect
    .poll(() => api.get(`/imports/${id}`), { timeout: 200_000 })
    .toMatchObject({ status: "done", created: 100_000 });

  await page.goto("/customers?page=5000");
  await expect(table(page, "Customers").getByRole("link")).toHaveCount(20);
  await page.goto("/credits/new");
  await combobox(page, "Customer or account").fill("Client");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveCount(6);
  await pick(page, "Customer or account", "Client 7 Ltd");

  await page.goto("/overview");
  await settled(page);
  await page.keyboard.press("/");
  await page.getByRole("dialog").getByRole("combobox").fill("client31415@");
  await page.getByRole("option", { name: "Client 31415 Ltd" }).click();
  await expect(title(page)).toHaveText("Client 31415 Ltd");
});
