// Writes the README's pictures of the demo business.
import { fileURLToPath } from "node:url";
import { demoTest as test } from "./support/fixtures.ts";
import { openRecord, settled } from "./support/navigation.ts";

const image = (name: string) => fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url));

test.use({ viewport: { width: 1280, height: 860 }, colorScheme: "light" });

test("reports", async ({ page }) => {
  await page.goto("/reports");
  await settled(page);
  await page.screenshot({ path: image("reports") });
});

test("customer", async ({ page }) => {
  await openRecord(page, "/customers?query=Copperline");
  await page.mouse.move(0, 0);
  await page.screenshot({ path: image("customer") });
});
