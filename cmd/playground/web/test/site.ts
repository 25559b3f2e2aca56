// Builds and serves the playground with its own command, and opens it in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";

function findChromium(): string {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.CHROMIUM ?? candidates.find(existsSync) ?? assert.fail("Chromium is not on the PATH; CHROMIUM may name it");
}

export class Site {
  private readonly complaints: string[] = [];
  private staying: Page | undefined;

  private constructor(
    readonly address: string,
    readonly folder: string,
    private readonly browser: Browser,
    private readonly cleanUp: () => void,
  ) {}

  static async start(): Promise<Site> {
    const executablePath = findChromium();
    const scratch = mkdtempSync(join(tmpdir(), "playground-"));
    const [program, folder] = [join(scratch, "playground"), join(scratch, "site")];
    execFileSync("go", ["build", "-o", program, "."], { cwd: "..", stdio: "inherit" });
    const server = spawn(program, ["--port", "0", "--to", folder], { cwd: "..", stdio: ["ignore", "pipe", "inherit"] });
    const cleanUp = () => {
      server.kill();
      rmSync(scratch, { recursive: true, force: true });
    };
    process.on("exit", cleanUp);
    for await (const line of createInterface(server.stdout)) {
      const address = /http:\S+/.exec(line)?.[0];
      if (address) return new Site(address, folder, await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }), cleanUp);
    }
    return assert.fail("the playground did not start");
  }

  /** A visit by someone new. */
  async visit(act: (page: Page) => Promise<void>, options: BrowserContextOptions = {}): Promise<void> {
    const page = await this.open(options);
    try {
      await this.watch(page, act);
    } finally {
      await page.context().close();
    }
  }

  /** More from one visitor who stays, which spares compiling Nadir again. */
  async stay(act: (page: Page) => Promise<void>): Promise<void> {
    this.staying ??= await this.open({});
    await this.staying.locator("#method").selectOption("");
    await this.watch(this.staying, act);
  }

  /** Fails on any uncaught error, breach of the page's policy, or request to another host. */
  private async watch(page: Page, act: (page: Page) => Promise<void>): Promise<void> {
    await act(page);
    assert.deepEqual(this.complaints.splice(0), []);
  }

  private async open(options: BrowserContextOptions): Promise<Page> {
    const context = await this.browser.newContext(options);
    context.setDefaultTimeout(45_000);
    context.on("weberror", (error) => this.complaints.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && this.complaints.push(message.text()));
    context.on("request", (request) => request.url().startsWith(this.address) || this.complaints.push(request.url()));
    const page = await context.newPage();
    await page.goto(this.address);
    return page;
  }

  async stop(): Promise<void> {
    await this.browser.close();
    this.cleanUp();
  }
}
