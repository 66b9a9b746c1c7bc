import { DECLINES, openShop, openTestClock, PAYS, payerPath } from "../support/billing.ts";
import { expectRows, fact, text } from "../support/content.ts";
import { button, confirm, field, fill, group, link, select, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection, settled } from "../support/navigation.ts";
import { expectRefused } from "../support/network.ts";

const CLOCK = "/settings?tab=sandbox";

test("each move of the clock says what it billed", async ({ page, api }) => {
  const [{ ada, meter }, globex] = [await openShop(api), { account: (await api.account("Globex")).id }];
  await api.subscription(ada, await api.product());
  await api.event(globex, meter, 500);
  await page.goto(CLOCK);
  await button(page, "Advance 1 day").click();
  await expect(text(page, "No invoice was issued.")).toBeVisible();
  await button(page, "Advance 1 month").click();
  await expect(text(page, "Issued 2 invoices, for $34.99 in all.")).toBeVisible();
  await expect(table(page, "Invoices issued")).toContainText(/\$5\.00.*Globex.*Month end/);
  await expect(link(page, "Clock held at Feb 16, 2072, 09:00")).toBeVisible();
});

test("a move says what its retries did, though it issued nothing", async ({ page, api }) => {
  const { ada } = await openShop(api);
  await api.card(ada, DECLINES);
  await api.subscription(ada, await api.product());
  await page.goto(CLOCK);
  await button(page, "Advance 1 day").click();
  await expect(text(page, "No invoice was issued. 1 charge did not go through.")).toBeVisible();
  await api.card(ada, PAYS);
  await button(page, "Advance 1 day").click();
  await expect(text(page, "No invoice was issued. 1 charge collected $29.99.")).toBeVisible();
});

for (const [start, days] of [
  ["2072-01-31", ["Feb 29", "Mar 31", "Apr 30", "May 31"]],
  ["2072-01-30", ["Feb 29", "Mar 30"]],
  ["2072-02-29", ["Mar 31"]],
] as const) {
  test(`monthly steps from ${start} are not held back by February`, async ({ page, api }) => {
    await api.clock(`${start}T09:00:00Z`);
    await page.goto(CLOCK);
    for (const day of days) {
      await settled(page);
      await button(page, "Advance 1 month").click();
      await expect(fact(page, "Held at")).toHaveText(`${day}, 2072, 09:00`);
    }
  });
}

test("the clock is typed in the merchant's zone, and never goes back", async ({ page, api }) => {
  await api.settings({ time_zone: "Asia/Tokyo" });
  await openShop(api);
  await page.goto(CLOCK);
  await fill(page, { "Move to": "2072-01-15T17:59" });
  const backwards = "The clock cannot go backwards. Reset the sandbox to start again.";
  await expectRefused(page, "Set clock", [field(page, "Move to"), backwards]);
  await button(page, "Advance to next month").click();
  await expect(fact(page, "Held at")).toHaveText("Feb 1, 2072, 00:00");
});

test("a reset erases the sandbox, frees its clock, and spares live mode", async ({ page, api, liveApi }) => {
  const { ada } = await openShop(api);
  await api.subscription(ada, await api.product());
  await liveApi.customer();
  await page.goto(CLOCK);
  await confirm(page, "Reset sandbox", "Erase everything");
  await expect(text(page, "No customers yet")).toBeVisible();
  await goToSection(page, "Invoices");
  await expect(text(page, "No invoices yet")).toBeVisible();
  await openTestClock(page);
  await expect(fact(page, "Running, now at")).not.toContainText("2072");
  expect(await liveApi.list("/customers")).toHaveLength(1);
});

test("one payer's billing failure holds up nobody else, and can be retried", async ({ page, api }) => {
  const [{ ada, meter }, globex] = [await openShop(api), { account: (await api.account("Globex")).id }];
  const setPrice = (value) => api.send("PATCH", `/billing/metering/${meter.id}`, { value });
  await api.event(ada, meter, 1_000_000);
  await api.event(globex, await api.meter("Exports", { value: "2" }), 1);
  await setPrice("999999999999999");
  await page.goto(CLOCK);
  await button(page, "Advance to next month").click();
  const failure = group(page, "Billing failure");
  await expect(failure).toContainText("The month-end invoice failed for Ada.");
  await expectRows(table(page, "Invoices issued"), [{ "Customer or account": "Globex" }]);

  await page.goto(payerPath(ada));
  await button(failure, "Retry now").click();
  await expect(text(page, "It failed again")).toBeVisible();
  await goToSection(page, "Invoices");
  await expect(failure).toBeVisible();
  // A change of price has the scheduler try again at once.
  await setPrice("0.01");
  await expect.poll(() => api.list("/billing_failures")).toEqual([]);
  await page.reload();
  await expect(failure).toBeHidden();
  await expectRows(table(page, "Invoices"), [{ Invoice: "Invoice 2", Total: "$10,000.00" }, { Invoice: "Invoice 1" }]);
});

test("a move whose only billing failed says so", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 1_000_000);
  await api.send("PATCH", `/billing/metering/${meter.id}`, { value: "999999999999999" });
  await page.goto(CLOCK);
  await button(page, "Advance to next month").click();
  await expect(group(page, "Billing failure")).toBeVisible();
  await expect(text(page, "No invoice was issued.")).toBeVisible();
});

test("the event log narrows by type, and shows each body and record", async ({ page, api }) => {
  const { ada } = await openShop(api);
  await api.subscription(ada, await api.product());
  await page.goto("/settings?tab=activity");
  await select(page, "Type", "invoice.issued");
  await expectRows(table(page, "Event log"), [{ About: "Invoice 1" }]);
  await button(page, "View").click();
  await expect(page.getByRole("dialog")).toContainText('"total": 2999');
  await button(page, "Close").click();
  await link(page, "Invoice 1").click();
  await expect(fact(page, "Total")).toHaveText("$29.99");
});
