import { openShop, paper } from "../support/billing.ts";
import { expectFacts, expectRows, fact, text } from "../support/content.ts";
import { button, fill, link, select, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection } from "../support/navigation.ts";

test("an issued invoice keeps its dates when the zone changes", async ({ page, api }) => {
  const { ada, meter } = await openShop(api, { net_term_days: 0 });
  await api.clock("2072-03-31T23:30:00Z");
  await api.event(ada, meter, 1000);
  await api.invoice(ada);
  await api.subscription(ada, await api.product());
  await page.goto("/settings");
  await select(page, "Time zone", "Europe/Berlin");
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();
  await expect(link(page, "Clock held at Apr 1, 2072, 01:30")).toBeVisible();

  await goToSection(page, "Invoices");
  const dates = { Date: "Mar 31, 2072", Due: "Mar 31, 2072" };
  await expectRows(table(page, "Invoices"), [dates, dates]);
  await link(page, "Invoice 2").click();
  await expectFacts(paper(page), { Issued: "Mar 31, 2072", Due: "Mar 31, 2072" });
  await expectRows(table(page, "Lines"), [{ Description: "Pro Mar 31, 2072 – Apr 30, 2072" }]);
});

test("times follow the server's offsets where the browser's zone data disagrees", async ({ page, api }) => {
  // This browser has Almaty at +6, as it was until 2024.
  await page.addInitScript(() => {
    Intl.DateTimeFormat = new Proxy(Intl.DateTimeFormat, {
      construct: (Format, [locale, options]) =>
        new Format(locale, options?.timeZone === "Asia/Almaty" ? { ...options, timeZone: "Asia/Dhaka" } : options),
    });
  });
  await api.settings({ time_zone: "Asia/Almaty" });
  const { ada, meter } = await openShop(api);
  await page.goto(`/usage/${(await api.event(ada, meter, 1, { timestamp: "2072-01-14T18:30:00Z" })).id}`);
  await expect(fact(page, "Time")).toHaveText("Jan 14, 2072, 23:30");

  await page.goto("/settings?tab=sandbox");
  await fill(page, { "Move to": "2072-02-01T00:00" });
  await button(page, "Set clock").click();
  await expect(fact(page, "Held at")).toHaveText("Feb 1, 2072, 00:00");
  expect(new Date((await api.get("/settings")).now)).toEqual(new Date("2072-01-31T19:00Z"));
});
