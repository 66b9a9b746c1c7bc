import { expectValues, text, title } from "../support/content.ts";
import { button, fill, link } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { answering, expectAddress, goToSection, settled } from "../support/navigation.ts";

async function startCustomer(page) {
  await page.goto("/customers");
  await link(page, "New customer").click();
  await fill(page, { Email: "ada@example.com" });
}

const WAYS_OUT = {
  "a link": (page) => link(page, "Products").click(),
  "the back button": (page) => page.evaluate(() => history.back()),
  "a change of mode": (page) => button(page, "Live").click(),
  "signing out": (page) => button(page, "Sign out").click(),
};

for (const [name, leave] of Object.entries(WAYS_OUT)) {
  test(`${name} asks before it throws away what was typed`, async ({ page, merchant }) => {
    await startCustomer(page);
    await answering(page, "dismiss", () => leave(page));
    await expectAddress(page, "/customers/new", merchant);
    await expectValues(page, { Email: "ada@example.com" });
    await answering(page, "accept", () => leave(page));
    await expect(title(page)).not.toHaveText("New customer");
  });
}

test("a reload asks too", async ({ page }) => {
  await startCustomer(page);
  await answering(page, "dismiss", () => page.evaluate(() => location.reload()), "beforeunload");
  await expectValues(page, { Email: "ada@example.com" });
});

// Playwright dismisses a question that nobody waits for, so each of these would stay on its form.
test("a form that is untouched, put back or saved lets go without asking", async ({ page, api }) => {
  await page.goto(`/customers/${(await api.customer()).id}/edit`);
  await settled(page);
  await goToSection(page, "Products");

  await startCustomer(page);
  await fill(page, { Email: "" });
  await goToSection(page, "Settings");

  await fill(page, { "Business name": "Acme", "Billing threshold": "250" });
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();
  await goToSection(page, "Products");
});

test("a form that was refused still asks", async ({ page }) => {
  await startCustomer(page);
  await fill(page, { Email: "not an email" });
  await button(page, "Create customer").click();
  await answering(page, "dismiss", () => link(page, "Cancel").click());
  await expectValues(page, { Email: "not an email" });
});

const METADATA_EDITS = {
  changing: (page) => fill(page, { "Metadata value": "C-18" }),
  removing: (page) => button(page, "Remove this key").click(),
};

for (const [name, edit] of Object.entries(METADATA_EDITS)) {
  test(`leaving asks after ${name} metadata alone`, async ({ page, api }) => {
    await page.goto(`/customers/${(await api.customer("Ada", { metadata: { crm: "C-17" } })).id}/edit`);
    await edit(page);
    await answering(page, "dismiss", () => link(page, "Products").click());
    await button(page, "Save changes").click();
    await expect(title(page)).toHaveText("Ada");
    expect((await api.list("/customers"))[0].metadata).toEqual(name === "changing" ? { crm: "C-18" } : {});
  });
}
