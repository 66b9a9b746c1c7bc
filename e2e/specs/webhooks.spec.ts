import { createHmac } from "node:crypto";
import { submitDialog } from "../support/billing.ts";
import { expectFacts, expectRows, status, takeSecret, text } from "../support/content.ts";
import { button, confirm, field, fill, link, slowDoubleClick, table } from "../support/controls.ts";
import { downloadLines } from "../support/files.ts";
import { test as base, expect } from "../support/fixtures.ts";
import { settled } from "../support/navigation.ts";
import { requestsDuring } from "../support/network.ts";
import { type Answer, listen, type Received } from "../support/peers.ts";
import { expectFits, expectUsable } from "../support/usable.ts";

const strictTest = base.extend<{ receiver: { url: string; received: Received[]; answer: Answer } }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  receiver: async ({}, use) => {
    const receiver = { url: "", received: [] as Received[], answer: [200, "Thanks"] as Answer };
    const peer = await listen((request) => {
      receiver.received.push(request);
      return receiver.answer;
    });
    receiver.url = `${peer.url}/hooks`;
    await use(receiver);
    peer.close();
  },
});
const test = strictTest.extend({ serverFlags: [["--allow-private-webhooks"], { scope: "worker" }] });

const deliveries = (page) => table(page, "Deliveries");

function expectSigned({ headers, body }: Received, secret: string) {
  expect(headers["x-frame-signature"]).toBe(`sha256=${createHmac("sha256", secret).update(body).digest("hex")}`);
}

async function openEndpoint(page, api, url) {
  await api.send("POST", "/webhook_endpoints", { url, event_codes: ["*"] });
  await page.goto("/settings?tab=webhooks");
  await link(page, url).click();
  await expect(text(page, "Nothing sent yet")).toBeVisible();
}

test("an endpoint shows its secret once, gets the events it chose, and can get one again", async ({
  page,
  api,
  receiver,
}) => {
  await page.goto("/settings?tab=webhooks");
  await button(page, "Add endpoint").click();
  await fill(page, { URL: receiver.url, Description: "Ledger" });
  await field(page, "customer.created").check();
  await expect(field(page, "All events")).not.toBeChecked();
  await button(page.getByRole("dialog"), "Add endpoint").click();
  const secret = await takeSecret(page, "Signing secret");
  await expectRows(table(page, "Webhook endpoints"), [{ Sends: "1 event", Status: "Active" }]);

  await api.product();
  await api.customer("Ada");
  await link(page, receiver.url).click();
  await expectRows(deliveries(page), [{ Event: /^customer\.created/, Status: "Delivered It answered 200." }]);
  await expect(page.getByRole("main")).not.toContainText(secret);
  expect(receiver.received).toHaveLength(1);
  expectSigned(receiver.received[0], secret);
  await button(page, "View").click();
  await expectFacts(page.getByRole("dialog"), {
    "Response status": "200",
    "Response body": "Thanks",
    "Request body": /"Ada"/,
  });
  await button(page, "Close").click();

  await button(page, "Rotate secret").click();
  await button(page.getByRole("dialog"), "Rotate secret").click();
  const rotated = await takeSecret(page, "Signing secret");
  expect(rotated).not.toBe(secret);
  await button(page, "Resend").click();
  await expect.poll(() => receiver.received.length).toBe(2);
  expect(receiver.received[1].body).toBe(receiver.received[0].body);
  expectSigned(receiver.received[1], rotated);
});

test("a failing endpoint says so, and recovers", async ({ page, api, receiver }) => {
  receiver.answer = [503, "Back soon"];
  await openEndpoint(page, api, receiver.url);
  await api.customer();
  await expect(status(page)).toHaveText("Failing");
  await expectRows(deliveries(page), [{ Status: /^Waiting .*503/ }]);

  await button(page, "Try now").click();
  receiver.answer = [200, ""];
  await expect(status(page)).toHaveText("Active", { timeout: 45_000 });
  await expectRows(deliveries(page), [{ Status: /^Delivered/ }]);
  await expectUsable(page);
});

test("a double click on Resend sends one event, though the rows move under it", async ({ page, api, receiver }) => {
  await openEndpoint(page, api, receiver.url);
  for (const name of ["Ada", "Grace"]) await api.customer(name);
  const delivered = { Status: /^Delivered/ };
  await expectRows(deliveries(page), [delivered, delivered]);
  const sent = await requestsDuring(page, () =>
    slowDoubleClick(button(page, "Resend").last(), () =>
      expectRows(deliveries(page), [delivered, delivered, delivered]),
    ),
  );
  expect(sent.filter((request) => !request.startsWith("GET"))).toHaveLength(1);
  expect(receiver.received.map(({ body }) => JSON.parse(body).data.name)).toEqual(["Ada", "Grace", "Ada"]);
});

test("an event that waits behind another says so, and is not said to be on its way", async ({
  page,
  api,
  receiver,
}) => {
  await openEndpoint(page, api, receiver.url);
  await api.customer("Ada");
  await expectRows(deliveries(page), [{ Status: /^Delivered/ }]);
  receiver.answer = [503, "Back soon"];
  for (const name of ["Grace", "Mary"]) await api.customer(name);
  await expectRows(deliveries(page), [
    { Status: "Waiting Earlier events go first.", Actions: "View" },
    { Status: /^Waiting .*503/, Actions: /^Try now/ },
    { Status: /^Delivered/ },
  ]);
  await button(page, "Resend").click();
  await expect(text(page, "Queued. It goes once the earlier events have been delivered")).toBeVisible();
});

test("a delivery's answer stays open while it is retried", async ({ page, api, receiver }) => {
  receiver.answer = [503, "Back soon"];
  await openEndpoint(page, api, receiver.url);
  await api.customer();
  await expect(status(page)).toHaveText("Failing");
  await expectRows(deliveries(page), [{ Status: /503/ }]);
  await settled(page);
  await button(page, "View").click();
  const tries = receiver.received.length;
  await expect.poll(() => receiver.received.length, { timeout: 45_000 }).toBeGreaterThan(tries + 1);
  await expectFacts(page.getByRole("dialog"), { "Response status": "503", "Response body": "Back soon" });
});

test("an endpoint is edited, disabled and deleted", async ({ page, api, receiver }) => {
  await openEndpoint(page, api, receiver.url);
  await submitDialog(page, "Edit", { Description: "Ledger" }, "Save changes");
  await button(page, "Disable").click();
  await expect(status(page)).toHaveText("Disabled");
  expect(await api.list("/webhook_endpoints")).toMatchObject([{ description: "Ledger", event_codes: ["*"] }]);
  await confirm(page, "Delete", "Delete endpoint");
  await expect(text(page, "No endpoints yet")).toBeVisible();
});

strictTest("a private address is refused on its field", async ({ page, api, receiver }) => {
  await page.goto("/settings?tab=webhooks");
  await button(page, "Add endpoint").click();
  await fill(page, { URL: receiver.url });
  await button(page.getByRole("dialog"), "Add endpoint").click();
  await expect(field(page, "URL")).toHaveAttribute("aria-invalid", "true");
  await expect(field(page, "URL")).toHaveAccessibleDescription(/public/);
  expect(await api.list("/webhook_endpoints")).toEqual([]);
  expect(receiver.received).toEqual([]);
});

test("endpoints and their deliveries are exported", async ({ page, api, receiver }) => {
  await openEndpoint(page, api, receiver.url);
  await api.customer();
  await expectRows(deliveries(page), [{ Status: /^Delivered/ }]);
  expect((await downloadLines(page)).slice(1)).toEqual([expect.stringContaining("customer.created")]);
  await link(page, "Webhooks").click();
  await expect(table(page, "Webhook endpoints")).toBeVisible();
  expect((await downloadLines(page)).slice(1)).toEqual([expect.stringContaining(receiver.url)]);
});

test("an endpoint's dialogs meet WCAG 2.2 AA in light and dark, and fit a phone", async ({ page, api, receiver }) => {
  await openEndpoint(page, api, receiver.url);
  await api.customer();
  await expectRows(deliveries(page), [{ Status: /^Delivered/ }]);
  for (const action of ["View", "Edit", "Delete", "Rotate secret"]) {
    await page.keyboard.press("Escape");
    await button(page, action).click();
    await expect(page.getByRole("dialog")).toBeVisible();
    await expectUsable(page);
  }
  await button(page.getByRole("dialog"), "Rotate secret").click();
  await expect(button(page, "Copy secret")).toBeVisible();
  await expectUsable(page);
});

test("the longest event name stays on one line, in a table that fits", async ({ page, api, receiver }) => {
  const [customer, product] = [await api.customer(), await api.product()];
  await openEndpoint(page, api, receiver.url);
  await api.subscription({ customer: customer.id }, product);
  const name = text(deliveries(page), "customer.subscription.created");
  for (const width of [1280, 375]) {
    await expect(name).toBeVisible();
    await expectFits(page, width);
    await expect.poll(async () => (await name.boundingBox())?.height).toBeLessThan(20);
  }
});
