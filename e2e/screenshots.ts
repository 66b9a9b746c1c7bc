// Writes the README's pictures of the demo business.
import { fileURLToPath } from "node:url";
import { demoTest as test } from "./support/fixtures.ts";
import { openRecord, settled } from "./support/navigation.ts";

const image = (name: string) => fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url));

type Invoice = { id: string; tax: number; promotional_credits_applied: number; line_items: { amount_cents: number }[] };

/** How much an invoice has to show. */
const richness = ({ tax, promotional_credits_applied, line_items }: Invoice) =>
  2 * Math.sign(tax) + Math.sign(promotional_credits_applied) + line_items.filter((line) => line.amount_cents).length;

test.use({ viewport: { width: 1280, height: 860 }, colorScheme: "light" });

test("overview", async ({ page }) => {
  await page.goto("/overview");
  await settled(page);
  await page.setViewportSize({ width: 1280, height: await page.evaluate(() => document.documentElement.scrollHeight) });
  await page.screenshot({ path: image("overview") });
});

test("reports", async ({ page }) => {
  await page.goto("/reports");
  await settled(page);
  await page.screenshot({ path: image("reports") });
});

test("customer", async ({ page }) => {
  await openRecord(page, "/customers?query=Tamarack");
  await page.mouse.move(0, 0);
  await page.screenshot({ path: image("customer") });
});

test("invoice", async ({ page, api }) => {
  const paid = (await api.list("/invoices?status=paid&per_page=100")) as unknown as Invoice[];
  const [richest] = paid.sort((one, other) => richness(other) - richness(one));
  await page.goto(`/invoices/${richest?.id}`);
  await settled(page);
  await page.setViewportSize({ width: 1280, height: await page.evaluate(() => document.documentElement.scrollHeight) });
  await page.screenshot({ path: image("invoice") });
});
