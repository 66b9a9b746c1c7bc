import { openShop, payerPath } from "../support/billing.ts";
import { expectRows, text, title } from "../support/content.ts";
import { button, combobox, dialog, field, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectAddress, settled } from "../support/navigation.ts";

const box = (page) => field(page, "Search everything");
const matches = (page) => dialog(page, "Search").getByRole("option");

async function search(page, shortcut, words) {
  await settled(page);
  await page.keyboard.press(shortcut);
  await expect(box(page)).toBeFocused();
  await page.keyboard.insertText(words);
}

test("the keyboard alone finds a customer, an invoice, a page and an action", async ({ page, api, merchant }) => {
  const { ada, meter } = await openShop(api, { email: "countess@example.com" });
  await api.event(ada, meter, 700);
  const invoice = await api.invoice(ada);
  await page.goto("/overview");
  for (const [shortcut, words, match, path] of [
    ["/", "countess", "Ada Customer · countess@example.com", payerPath(ada)],
    ["Control+k", "#1", "Invoice 1 Invoice · $7.00, Ada", `/invoices/${invoice.id}`],
    ["Meta+k", "reports", "Reports Page", "/reports"],
    ["/", "new prod", "New product Action", "/products/new"],
  ]) {
    await search(page, shortcut, words);
    await expect(matches(page)).toHaveText([match]);
    await page.keyboard.press("Enter");
    await expectAddress(page, path, merchant);
    await expect(page.getByRole("dialog")).toBeHidden();
  }
});

test("a search says when nothing matches, and Escape gives focus back", async ({ page }) => {
  await page.goto("/customers");
  await button(page, "Search").press("Enter");
  await box(page).fill("zzz");
  await expect(dialog(page, "Search")).toContainText("Nothing matches.");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(button(page, "Search")).toBeFocused();
});

test("search closes without a keyboard", async ({ page }) => {
  await page.goto("/customers");
  await button(page, "Search").click();
  await button(dialog(page, "Search"), "Close").click();
  await expect(page.getByRole("dialog")).toBeHidden();
});

test("a slash typed into a field stays there", async ({ page }) => {
  await page.goto("/customers/new");
  await field(page, "Name").pressSequentially("A/S");
  await expect(field(page, "Name")).toHaveValue("A/S");
  await expect(page.getByRole("dialog")).toBeHidden();
});

test("search opens in a narrow window whose menu is closed", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 700 });
  await page.goto("/customers");
  await search(page, "/", "meters");
  await matches(page).click();
  await expect(title(page)).toHaveText("Meters");
});

test("a heading sorts its list both ways, keeps focus, and the order survives a reload", async ({
  page,
  api,
  merchant,
}) => {
  for (const name of ["Grace", "Ada", "Mary"]) await api.customer(name);
  await page.goto("/customers");
  const heading = page.getByRole("columnheader", { name: "Name", exact: true });
  const expectOrder = async (direction, names) => {
    await expectRows(
      table(page, "Customers"),
      names.map((Name) => ({ Name })),
    );
    await expect(heading).toHaveAttribute("aria-sort", direction);
  };
  await button(heading, "Name").press("Enter");
  await expectOrder("ascending", ["Ada", "Grace", "Mary"]);
  await expect(button(heading, "Name")).toBeFocused();
  await page.keyboard.press("Enter");
  await expectOrder("descending", ["Mary", "Grace", "Ada"]);
  await expectAddress(page, "/customers?order_by=-name", merchant);
  await page.reload();
  await expectOrder("descending", ["Mary", "Grace", "Ada"]);
});

test("the active match stays in view in a short window", async ({ page, api }) => {
  for (const name of ["Sea", "Set", "Sew", "Sec"]) await Promise.all([api.customer(name), api.product(name)]);
  await page.setViewportSize({ width: 800, height: 400 });
  await page.goto("/customers");
  await search(page, "/", "se");
  await expect(matches(page).last()).toContainText("Product");
  await expect(matches(page).last()).not.toBeInViewport();
  await page.keyboard.press("ArrowUp");
  await expect(matches(page).last()).toBeInViewport({ ratio: 0.9 });
  await expect(box(page)).toBeInViewport();
});

test("a picker puts the exact name first, however many newer names contain it", async ({ page, api }) => {
  for (const suffix of ["", ...Array.from({ length: 9 }, (_, at) => ` ${at}`)]) {
    await Promise.all([
      api.account(`Globex${suffix}`),
      api.customer(`Initech${suffix}`),
      api.product(`Pro${suffix}`),
      api.meter(`Calls${suffix}`),
    ]);
  }
  for (const [path, label, name] of [
    ["/credits/new", "Customer or account", "Globex"],
    ["/credits/new", "Customer or account", "Initech"],
    ["/credits/new", "Product", "Pro"],
    ["/usage/new", "Meter", "Calls"],
  ]) {
    await page.goto(path);
    await combobox(page, label).fill(name);
    const first = page.getByRole("listbox").getByRole("option").first();
    await expect(text(first, name)).toBeVisible();
    await combobox(page, label).clear();
  }
});

test("a customer is found however their name or phone is typed", async ({ page, api }) => {
  await api.customer("José García");
  await api.customer("Pat O’Brien");
  await api.customer("Ada Lovelace", { phone: "+44 20 7946 0958" });
  await api.customer("Grace Hopper", { billing_addressee: { company: "Remington Rand" } });
  for (const [words, name] of Object.entries({
    jose: "José García",
    "Lovelace Ada": "Ada Lovelace",
    "O'Brien": "Pat O’Brien",
    "442079460958": "Ada Lovelace",
    remington: "Grace Hopper",
  })) {
    await page.goto(`/customers?query=${encodeURIComponent(words)}`);
    await expect(table(page, "Customers").getByRole("link"), words).toHaveText([name]);
    await search(page, "Control+k", words);
    await expect(matches(page), words).toContainText([name]);
  }
});
