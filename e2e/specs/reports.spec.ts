import { openShop } from "../support/billing.ts";
import { expectRow, expectRows, expectValues, text } from "../support/content.ts";
import { button, fill, link, pick, select, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
const totals = (page) => table(page, "Usage by meter");

test("the three views add up the same usage in their own ways", async ({ page, api }) => {
  const [ada, globex] = [{ customer: (await api.customer("Ada")).id }, { account: (await api.account("Globex")).id }];
  const [calls, storage] = [await api.meter("API calls"), await api.meter("Storage", { aggregation: "average" })];
  await api.event(ada, calls, 1000);
  await api.event(globex, calls, 200);
  await api.event(ada, storage, 10);
  await api.event(ada, storage, 15);
  await page.goto("/reports");
  await expectRow(totals(page), { Meter: "API calls", Events: "2", Usage: "1,200" });
  await expectRow(totals(page), { Meter: "Storage", Events: "2", Usage: "12.5" });
  await page.getByRole("checkbox", { name: "Storage" }).check();
  await expectRows(totals(page), [{ Meter: "Storage" }]);
  await page.getByRole("checkbox", { name: "API calls" }).check();
  await page.reload();
  await expect(page.getByRole("checkbox", { checked: true })).toHaveCount(2);
  await expectRows(totals(page), [{}, {}]);

  await link(page, "By meter").click();
  await expectRows(totals(page), [{ Meter: "API calls", Usage: "1,200" }]);
  await select(page, "Meter", "Storage");
  await expectRows(totals(page), [{ Meter: "Storage", Usage: "12.5" }]);

  await link(page, "By customer or account").click();
  await expect(text(page, "Choose a customer or account")).toBeVisible();
  await pick(page, "Customer or account", "Globex");
  await expectRow(totals(page), { Meter: "API calls", Events: "1", Usage: "200" });
});

test("each preset covers its own range", async ({ page, api }) => {
  const [payer, meter] = [{ customer: (await api.customer()).id }, await api.meter()];
  for (const [days, value] of [
    [2, 1],
    [20, 20],
    [80, 300],
    [300, 4000],
    [400, 50_000],
  ]) {
    await api.event(payer, meter, value, { timestamp: daysAgo(days) });
  }
  await page.goto("/reports");
  for (const [preset, usage] of [
    ["Last 7 days", "1"],
    ["Last 30 days", "21"],
    ["Last 90 days", "321"],
    ["Last 12 months", "4,321"],
  ]) {
    await select(page, "Range", preset);
    await expectRows(totals(page), [{ Usage: usage }]);
  }
});

test("last month ends where this month begins", async ({ page, api }) => {
  const [payer, meter] = [{ customer: (await api.customer()).id }, await api.meter()];
  const first = Date.UTC(new Date().getUTCFullYear(), new Date().getUTCMonth());
  await api.event(payer, meter, 1, { timestamp: new Date(first - 1).toISOString() });
  await api.event(payer, meter, 20, { timestamp: new Date(first).toISOString() });
  await page.goto("/reports");
  await select(page, "Range", "Last month");
  await expectRows(totals(page), [{ Usage: "1" }]);
  await select(page, "Range", "This month");
  await expectRows(totals(page), [{ Usage: "20" }]);
});

test("custom dates are whole days in the merchant's zone, across a clock change", async ({ page, api }) => {
  await api.settings({ time_zone: "America/New_York" });
  const [payer, meter] = [{ customer: (await api.customer()).id }, await api.meter("API calls")];
  for (const [timestamp, value] of [
    ["2024-03-10T04:59:59Z", 1],
    ["2024-03-10T05:00:00Z", 20],
    ["2024-03-11T04:00:00Z", 300],
    ["2024-03-12T04:00:00Z", 4000],
  ]) {
    await api.event(payer, meter, value, { timestamp });
  }
  await page.goto("/reports");
  await expect(text(page, "No usage in this range")).toBeVisible();
  await select(page, "Range", "Custom dates");
  const dates = { "Start date": "2024-03-10", "End date": "2024-03-11" };
  await fill(page, dates);
  await button(page, "Apply").click();
  await expectRows(totals(page), [{ Usage: "320" }]);
  await page.reload();
  await expectValues(page, dates);
  await expectRows(table(page, "API calls by day"), [
    { Day: "Mar 11, 2024", Usage: "300" },
    { Day: "Mar 10, 2024", Usage: "20" },
  ]);
});

test("a chart's table starts at today, when the range runs on into the future", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 5);
  await page.goto("/reports");
  await select(page, "Range", "Custom dates");
  await fill(page, { "Start date": "2072-01-14", "End date": "2072-01-31" });
  await button(page, "Apply").click();
  await expectRows(table(page, "API calls by day"), [
    { Day: "Jan 15, 2072", Usage: "5" },
    { Day: "Jan 14, 2072", Usage: "0" },
  ]);
});
