import { type ChildProcess, execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { listenAsServices, type Peer } from "./peers.ts";

const BINARY = process.env.TALLYHOUSE_BIN || fileURLToPath(new URL("../../target/release/tallyhouse", import.meta.url));
const PASSWORD = "correct horse battery";

// The developer's own settings must not point the tests at a real database.
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(TALLYHOUSE_|DATABASE_URL$|RUST_LOG$)/.test(name)),
);

export interface Merchant {
  slug: string;
  email: string;
  password: string;
  sandboxKey: string;
  liveKey: string;
}

/** The real binary, on a data folder of its own, with stand-ins for Stripe and VIES. */
export class Server {
  url = "";
  private child?: ChildProcess;

  private constructor(
    private readonly data: string,
    private readonly services: Peer,
    private readonly flags: string[],
  ) {}

  static async launch(flags: string[] = []): Promise<Server> {
    const server = new Server(await mkdtemp(join(tmpdir(), "tallyhouse-e2e-")), await listenAsServices(), flags);
    await server.start();
    return server;
  }

  /** Takes any free port the first time, and the same one after that. */
  async start(): Promise<void> {
    const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const child = spawn(BINARY, ["--data", this.data, "serve", "--listen", listen, ...this.flags], {
      env: this.env,
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.child = child;
    this.url = await new Promise((resolve, reject) => {
      let log = "";
      child.stderr.on("data", (chunk) => {
        log += chunk;
        const url = /listening on (http:\/\/[\d.]+:\d+)\D/.exec(log)?.[1];
        if (url) resolve(url);
      });
      child.on("error", reject);
      child.on("exit", () => reject(new Error(`The server ended before it listened:\n${log}`)));
    });
  }

  /** Ends it as a crash would, with no goodbye to open connections. */
  async stop(): Promise<void> {
    if (this.child?.kill("SIGKILL")) await once(this.child, "exit");
  }

  /** Starts it again even if `work` fails, because later tests share it. */
  async whileStopped(work: () => Promise<void>): Promise<void> {
    await this.stop();
    try {
      await work();
    } finally {
      await this.start();
    }
  }

  async dispose(): Promise<void> {
    await this.stop();
    this.services.close();
    await rm(this.data, { recursive: true, force: true });
  }

  async createMerchant(owner?: string): Promise<Merchant> {
    const slug = `shop-${randomUUID().slice(0, 8)}`;
    const email = owner ?? `owner@${slug}.example`;
    const keys = JSON.parse(await this.command("merchant", "create", slug, "--owner", email));
    return { slug, email, password: PASSWORD, sandboxKey: keys.sandbox_key, liveKey: keys.production_key };
  }

  async createDemoMerchant(): Promise<Merchant> {
    const merchant = await this.createMerchant("owner@waypoint.example");
    await this.command("merchant", "demo", merchant.slug);
    return merchant;
  }

  private get env(): NodeJS.ProcessEnv {
    return { ...ENV, TALLYHOUSE_STRIPE_URL: this.services.url, TALLYHOUSE_VIES_URL: `${this.services.url}/vies` };
  }

  private async command(...args: string[]): Promise<string> {
    const env = { ...this.env, TALLYHOUSE_OWNER_PASSWORD: PASSWORD };
    return (await promisify(execFile)(BINARY, ["--data", this.data, ...args], { env })).stdout;
  }
}
