import { expectRows, expectValues, title } from "../support/content.ts";
import { button, field, fill, group, link, region, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { answering } from "../support/navigation.ts";
import { requestsDuring } from "../support/network.ts";
import { expectUsable } from "../support/usable.ts";

const PHASES = [
  { name: "Trial", pricing_type: "relative", discount_percentage: 100, period_count: 1 },
  { name: "Intro", pricing_type: "static", amount_cents: 999, period_count: 2 },
  { name: "Half", pricing_type: "relative", discount_percentage: 50, period_count: 3 },
];

test.beforeEach(async ({ page, api }) => {
  const product = await api.product("Pro", { default_price: 3000 });
  await api.phases(product, PHASES);
  await page.goto(`/products/${product.id}`);
  await link(page, "Edit phases").click();
});

test("phases are reordered, removed and added, and saved in one call", async ({ page }) => {
  const sent = await requestsDuring(page, async () => {
    await button(page, "Move phase 3 up").click();
    await expectValues(group(page, "Phase 2"), { Name: "Half", "Percent off": "50" });
    await expectValues(group(page, "Phase 3"), { Name: "Intro", Amount: "9.99" });
    await button(page, "Remove phase 1").click();
    await expect(button(page, "Add phase")).toBeFocused();
    await button(page, "Add phase").click();
    await expect(field(group(page, "Phase 3"), "Name")).toBeFocused();
    await fill(group(page, "Phase 3"), { Name: "Loyal", "Percent off": "10", Periods: "" });
    const timeline = [
      { When: "Months 1–3", Phase: /^Half/, "Each period": "$15.00" },
      { When: "Months 4–5", Phase: /^Intro/, "Each period": "$9.99" },
      { When: "From month 6", Phase: /^Loyal/, "Each period": "$27.00" },
    ];
    await expectRows(table(page, "Price timeline"), timeline);
    await button(page, "Save phases").click();
    await expect(title(page)).toHaveText("Pro");
    await expectRows(table(page, "Price timeline"), timeline);
  });
  expect(sent.filter((request) => !request.startsWith("GET"))).toEqual([expect.stringMatching(/bulk_update$/)]);
});

test("a phase after an endless one is marked as unreachable", async ({ page }) => {
  await fill(group(page, "Phase 2"), { Periods: "" });
  await expect(group(page, "Phase 3")).toContainText("can never be reached");
  await expect(group(page, "Phase 2")).not.toContainText("can never be reached");
  await button(page, "Save phases").click();
  await expect(region(page, "Pricing phases")).toContainText("1 phase can never be reached");
});

test("removing every phase leaves the regular price", async ({ page }) => {
  for (const number of [3, 2, 1]) await button(page, `Remove phase ${number}`).click();
  await button(page, "Save phases").click();
  await expect(link(page, "Add phases")).toBeVisible();
  await expectRows(table(page, "Price timeline"), [{ When: "Every month", "Each period": "$30.00" }]);
});

test.describe("when the schedule is changed elsewhere meanwhile", () => {
  const names = (page) => field(page, "Name").evaluateAll((boxes) => boxes.map((box) => box.value));

  /** Gives the editor's phases as they are stored, and a way to replace them behind its back. */
  async function elsewhere(page, api) {
    await expect(group(page, "Phase 3")).toBeVisible();
    const [product] = await api.list("/products");
    const stored = () => api.list(`/products/${product.id}/phases`);
    const phases = (await stored()).map(({ id }, at) => ({ id, ...PHASES[at] }));
    return { phases, stored, replace: (phases) => api.phases(product, phases) };
  }

  async function saveAgain(page) {
    await button(page, "Save phases").click();
    await expect(title(page)).toHaveText("Pro");
  }

  test("a phase that was added is kept, beside this edit", async ({ page, api }) => {
    const { phases, stored, replace } = await elsewhere(page, api);
    await fill(group(page, "Phase 2"), { Amount: "12" });
    await replace([...phases, { name: "Loyal", pricing_type: "relative", discount_percentage: 10 }]);
    await button(page, "Save phases").click();
    await expect(page.getByRole("alert")).toContainText(/^Not saved yet.*“Loyal” was added\./);
    await expect(page.getByRole("alert")).toBeFocused();
    expect((await stored())[1]).toMatchObject({ amount: 999 });
    await answering(page, "dismiss", () => link(page, "Cancel").click());
    await expectUsable(page, 1);
    await saveAgain(page);
    expect(await stored()).toMatchObject([{ name: "Trial" }, { amount: 1200 }, { name: "Half" }, { name: "Loyal" }]);
  });

  test("a phase that was removed goes, and this edit stays", async ({ page, api }) => {
    const { phases, stored, replace } = await elsewhere(page, api);
    await fill(group(page, "Phase 2"), { Amount: "12" });
    await replace(phases.slice(0, 2));
    await button(page, "Save phases").click();
    await expect(page.getByRole("alert")).toContainText("“Half” was removed.");
    expect(await names(page)).toEqual(["Trial", "Intro"]);
    await saveAgain(page);
    expect(await stored()).toMatchObject([{ name: "Trial" }, { amount: 1200 }]);
  });

  test("a phase that was removed stays if it was edited here", async ({ page, api }) => {
    const { phases, stored, replace } = await elsewhere(page, api);
    await fill(group(page, "Phase 3"), { Periods: "6" });
    await replace(phases.slice(0, 2));
    await button(page, "Save phases").click();
    await expect(page.getByRole("alert")).toContainText("“Half” was removed, but you had changed it");
    await saveAgain(page);
    expect(await stored()).toMatchObject([{}, {}, { name: "Half", period_count: 6 }]);
  });

  test("phases that were removed but edited here keep their places", async ({ page, api }) => {
    const { phases, stored, replace } = await elsewhere(page, api);
    await fill(group(page, "Phase 1"), { Periods: "2" });
    await fill(group(page, "Phase 2"), { Amount: "12" });
    await replace([{ ...phases[2], ordinal: 1 }]);
    await button(page, "Save phases").click();
    await expect(page.getByRole("alert")).toContainText("“Trial” was removed, but you had changed it");
    await saveAgain(page);
    expect(await stored()).toMatchObject([{ name: "Trial" }, { name: "Intro" }, { name: "Half" }]);
  });

  test("two edits of one phase are both kept", async ({ page, api }) => {
    const { phases, stored, replace } = await elsewhere(page, api);
    await fill(group(page, "Phase 2"), { Amount: "12" });
    await replace([phases[0], { ...phases[1], period_count: 5 }, phases[2]]);
    await button(page, "Save phases").click();
    await expect(page.getByRole("alert")).toContainText("“Intro” was changed.");
    await saveAgain(page);
    expect(await stored()).toMatchObject([{}, { amount: 1200, period_count: 5 }, {}]);
  });
});
