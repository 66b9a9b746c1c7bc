import { openShop, payerPath, START, submitDialog } from "../support/billing.ts";
import { expectRow, expectRows, status, text, title } from "../support/content.ts";
import { button, fill, link, region, select, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectAddress, goToSection, settled } from "../support/navigation.ts";
import { listen } from "../support/peers.ts";
import { expectUsable } from "../support/usable.ts";

const step = (page, name) => page.getByRole("listitem").filter({ has: text(page, name) });
const figure = (page, name) => page.getByRole("link").filter({ has: text(page, name) });
const attention = (page) => region(page, "Needs attention");

/** In January Ada is billed $10 and pays $4 of it. In March, when that is overdue, Grace is billed $25. */
async function trade(api) {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 1000);
  await api.payment(await api.invoice(ada), 400);
  await api.clock("2072-03-15T09:00:00Z");
  const grace = { customer: (await api.customer("Grace")).id };
  await api.event(grace, meter, 2500);
  await api.invoice(grace);
}

test("the first steps lead from an empty merchant to its first invoice", async ({ page, context, api, merchant }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await api.clock(START);
  await page.goto("/");
  await expectAddress(page, "/overview", merchant);
  await link(page, "New customer").click();
  await fill(page, { Name: "Ada", Email: "ada@example.com" });
  await button(page, "Create customer").click();
  await expect(title(page)).toHaveText("Ada");

  await goToSection(page, "Overview");
  await expect(step(page, "Add a customer")).toContainText("Done");
  await link(page, "New meter").click();
  await fill(page, { "Event name": "api_calls", "Display name": "API calls", "Price per unit": "0.05" });
  await button(page, "Create meter").click();
  await expect(title(page)).toHaveText("API calls");

  await goToSection(page, "Overview");
  await expect(step(page, "Add a meter")).toContainText("Done");
  await expect(step(page, "Record some usage")).not.toContainText("Done");
  await button(page, "Copy request").click();
  const request = await page.evaluate(() => navigator.clipboard.readText());
  expect(request).toContain(`curl ${new URL("/v1/billing/metering_events", page.url())} `);
  await api.send("POST", "/billing/metering_events", JSON.parse(/-d '(.*)'$/.exec(request)[1]));
  await expect(step(page, "Record some usage")).toContainText("Done");

  await link(page, "Invoice usage").click();
  await button(page, "Create draft").click();
  await button(page, "Issue invoice").click();
  await button(page.getByRole("dialog"), "Issue invoice").click();
  await expect(status(page)).toHaveText("Outstanding");
  await goToSection(page, "Overview");
  await expect(figure(page, "Billed this month")).toContainText("$5.00");
  await expect(step(page, "Add a customer")).toHaveCount(0);
});

test("the first steps meet WCAG 2.2 AA in light and dark, and fit a phone", async ({ page, api }) => {
  await openShop(api);
  await page.goto("/overview");
  await expect(button(page, "Copy request")).toBeVisible();
  await settled(page);
  await expectUsable(page);
});

test("each figure opens the invoices behind it", async ({ page, api }) => {
  await trade(api);
  await page.goto("/overview");
  for (const [name, amount, Invoice] of [
    ["Billed this month", "$25.00", "Invoice 2"],
    ["Outstanding", "$25.00", "Invoice 2"],
    ["Overdue", "$6.00", "Invoice 1"],
  ]) {
    await expect(figure(page, name)).toContainText(amount);
    await figure(page, name).click();
    await expectRows(table(page, "Invoices"), [{ Invoice }]);
    await page.goBack();
  }

  const top = table(page, "Top customers");
  await expectRows(top, [
    { Name: "Grace", Billed: "$25.00" },
    { Name: "Ada", Billed: "$10.00" },
  ]);
  await link(top, "$10.00").click();
  await expectRows(table(page, "Invoices"), [{ Invoice: "Invoice 1" }]);
  await page.goBack();

  const months = table(page, "Billed and collected by month");
  await expectRow(months, { Month: "Jan 2072", Billed: "$10.00", Collected: "$4.00" });
  await link(months, "$4.00").click();
  await expect(text(page, "Only invoices paid from Jan 1, 2072 to Jan 31, 2072.")).toBeVisible();
  await expectRows(table(page, "Invoices"), [{ Invoice: "Invoice 1" }]);
  await link(page, "Show all").click();
  await expectRows(table(page, "Invoices"), [{}, {}]);
});

test("money that is on no invoice counts as collected, and is marked", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 1000);
  await api.payment(await api.invoice(ada), 400);
  await page.goto(payerPath(ada));
  await button(page, "Adjust balance").click();
  await select(page, "Balance", "Excess payments");
  await fill(page, { Amount: "20" });
  await button(page, "Save adjustment").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await goToSection(page, "Overview");
  await expectRow(table(page, "Billed and collected by month"), {
    Month: "Jan 2072",
    Collected: "$24.00 $20.00 on no invoice",
  });
});

test("a deleted customer's credit needs no attention", async ({ page, api }) => {
  const { ada } = await openShop(api);
  const product = await api.product();
  await api.subscription({ customer: (await api.customer("Grace")).id }, product);
  await api.credit(ada, product, 5, { watchlist: true, expires: "2072-01-17" });
  await page.goto("/overview");
  await expect(attention(page)).toContainText("Watched credits running out");
  await api.send("DELETE", payerPath(ada));
  await page.reload();
  await expect(attention(page)).toContainText("Nothing.");
});

test("recurring revenue counts a yearly fee as a twelfth, and opens the subscriptions", async ({ page, api }) => {
  const { ada } = await openShop(api);
  await api.subscription(ada, await api.product());
  await api.subscription(ada, await api.product("Support", { default_price: 12_000, recurring_interval: "yearly" }));
  await api.send("POST", `/subscriptions/${(await api.subscription(ada, await api.product("Old"))).id}/cancel`);
  await page.goto("/overview");
  await expect(figure(page, "Recurring revenue")).toContainText("$39.99");
  await expect(figure(page, "Recurring revenue")).toContainText("2 live subscriptions");
  await figure(page, "Recurring revenue").click();
  await expectRows(table(page, "Subscriptions"), [{}, {}]);
});

test("an overdue invoice needs attention until it is paid", async ({ page, api }) => {
  await trade(api);
  await page.goto("/overview");
  await expect(attention(page).getByRole("heading", { level: 3 })).toHaveText(["Overdue invoices"]);
  await expect(attention(page).getByRole("listitem")).toHaveText([/Invoice 1\s*\$6\.00, Ada/]);
  await link(attention(page), "Invoice 1").click();
  await expect(status(page)).toHaveText("Overdue");
  await api.payment((await api.list("/invoices?status=overdue"))[0], 600);
  await goToSection(page, "Overview");
  await expect(attention(page)).toContainText("Nothing.");
});

test("a chart gives each value under the arrow keys, and stops at its end", async ({ page, api }) => {
  await trade(api);
  await page.goto("/overview");
  await settled(page);
  const chart = page.getByRole("img", { name: "billed by month" });
  const shown = chart.locator(".chart-tip").filter({ visible: true });
  await expect(shown).toHaveCount(0);
  await chart.press("ArrowRight");
  await expect(shown).toHaveText(/^Mar 2072\s*\$25\.00 billed, \$0\.00 collected$/);
  await chart.press("ArrowLeft");
  await chart.press("ArrowLeft");
  await expect(shown).toHaveText(/^Jan 2072\s*\$10\.00 billed, \$4\.00 collected$/);
  await chart.press("ArrowRight");
  await expect(shown).toContainText("Feb 2072");
});

test("the money chart draws what was billed and what was collected, against an axis in the currency", async ({
  page,
  api,
}) => {
  await trade(api);
  await page.goto("/overview");
  const chart = page.getByRole("img", { name: "billed by month" });
  await expect(chart.locator(".chart-values span")).toHaveText(["$40", "$20", "$0"]);
  const january = chart.locator(".chart-column", { hasText: "Jan 2072" }).locator(".chart-bar");
  expect(await january.evaluateAll((bars) => bars.map((bar) => bar.style.height))).toEqual(["25%", "10%"]);
});

const webhookTest = test.extend({ serverFlags: [["--allow-private-webhooks"], { scope: "worker" }] });

webhookTest("every kind of trouble needs attention, and on a phone comes before the charts", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 1000);
  await api.invoice(ada);
  const unbillable = await api.meter("Exports", { value: "1" });
  await api.event({ account: (await api.account()).id }, unbillable, 1_000_000);
  await api.send("PATCH", `/billing/metering/${unbillable.id}`, { value: "999999999999999" });
  await api.clock("2072-03-15T09:00:00Z");
  const product = await api.product();
  await page.goto(payerPath(ada));
  await submitDialog(page, "Add payment method", {
    "Card number": "4000 0000 0000 0002",
    "Expiry month": "04",
    "Expiry year": "2099",
  });
  await api.subscription(ada, product);
  await api.credit(ada, product, 5, { watchlist: true, expires: "2072-03-17" });
  await api.event({ customer: (await api.customer("Grace", { threshold_amount_cents: 1000 })).id }, meter, 900);
  const endpoint = await listen(() => [503, "Back soon"]);
  await api.send("POST", "/webhook_endpoints", { url: endpoint.url, event_codes: ["*"] });
  await api.customer("Mary");
  await expect.poll(async () => (await api.get("/overview")).concerns).toHaveLength(6);
  endpoint.close();

  await page.goto("/overview");
  await expect(attention(page).getByRole("heading", { level: 3 })).toHaveText([
    "Billing has failed",
    "Failed charges",
    "Overdue invoices",
    "Failing webhooks",
    "Watched credits running out",
    "Near their threshold",
  ]);
  await expect(attention(page)).not.toContainText("os error");
  await expect(attention(page).getByRole("listitem").last()).toHaveText(/Grace\s*\$9\.00 of \$10\.00/);
  await settled(page);
  await expectUsable(page);
  const [concerns, chart] = [
    await attention(page).boundingBox(),
    await region(page, "Billed and collected").boundingBox(),
  ];
  expect(concerns.y).toBeLessThan(chart.y);
});
