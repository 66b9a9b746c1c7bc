import { expectRows, expectValues, fact } from "../support/content.ts";
import { button, combobox, fill, pick, select, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

test("a correction gives back the credit that the event drew", async ({ page, api }) => {
  const payer = { customer: (await api.customer()).id };
  const credit = await api.credit(payer, await api.product(), 100);
  await page.goto(`/usage/${(await api.event(payer, await api.meter(), 150)).id}`);
  await expect(fact(page, "Covered by credits")).toHaveText("100");
  await button(page, "Correct value").click();
  await expectValues(page, { Value: "150" });
  await fill(page, { Value: "15" });
  await button(page, "Save correction").click();
  await expect(fact(page, "Value")).toHaveText("15");
  await expect(fact(page, "Covered by credits")).toHaveText("15");
  await page.goto(`/credits/${credit.id}`);
  await expect(fact(page, "Available")).toHaveText("85");
});

test("a repeated reference records nothing, and says so", async ({ page, api }) => {
  const { id } = await api.customer();
  await api.event({ customer: id }, await api.meter("API calls"), 5, { reference: "job-1" });
  await page.goto(`/usage/new?customer=${id}&event_name=api_calls`);
  await fill(page, { Value: "9", Reference: "job-1" });
  await button(page, "Record event").click();
  await expect(page.getByText("already recorded")).toBeVisible();
  expect(await api.list("/billing/metering_events")).toHaveLength(1);
});

test("an event's time is typed and shown in the merchant's zone", async ({ page, api }) => {
  await api.settings({ time_zone: "Asia/Tokyo" });
  await api.meter("API calls");
  await page.goto(`/usage/new?customer=${(await api.customer()).id}&event_name=api_calls`);
  await fill(page, { Value: "1", Time: "2024-03-10T08:30" });
  await button(page, "Record event").click();
  await expect(fact(page, "Time")).toHaveText("Mar 10, 2024, 08:30");
  const [event] = await api.list("/billing/metering_events");
  expect(new Date(event.timestamp)).toEqual(new Date("2024-03-09T23:30Z"));
});

test("events are filtered by meter, payer and reference", async ({ page, api }) => {
  const [ada, globex] = [{ customer: (await api.customer("Ada")).id }, { account: (await api.account("Globex")).id }];
  const [calls, storage] = [await api.meter("API calls"), await api.meter("Storage")];
  await api.event(ada, calls, 1, { reference: "one" });
  await api.event(ada, storage, 2, { reference: "two" });
  await api.event(globex, calls, 3, { reference: "three" });
  await page.goto("/usage");
  await select(page, "Meter", "Storage");
  await expectRows(table(page, "Events"), [{ Reference: "two" }]);
  await select(page, "Meter", "Any meter");
  await pick(page, "Customer or account", "Globex");
  await expectRows(table(page, "Events"), [{ Reference: "three" }]);
  await combobox(page, "Customer or account").clear();
  await page.getByRole("searchbox").fill("one");
  await expectRows(table(page, "Events"), [{ Reference: "one" }]);
});
