// Serves the built site on loopback, under a path that is not the root, and opens it in Chromium.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { preview } from "vite";

const root = fileURLToPath(new URL("..", import.meta.url));

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM_PATH.");
  return found;
}

export async function startSite() {
  if (!existsSync(join(root, "dist/index.html")))
    throw new Error("The site is not built. Run `npm run site` first.");
  const executablePath = findChromium();
  const server = await preview({
    root,
    base: "/some/path/",
    logLevel: "error",
    preview: { host: "127.0.0.1", port: 0 },
  });
  const [address] = server.resolvedUrls.local;
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

  /** A fresh page. `faults` gathers its errors, its dialogs, and every request that leaves the site or sends data. */
  async function visit(options = {}) {
    const context = await browser.newContext({
      viewport: { width: 1360, height: 900 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    const page = await context.newPage();
    const faults = [];
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("dialog", (dialog) => faults.push(`A dialog: ${dialog.message()}`) && dialog.dismiss());
    context.on("request", (request) => {
      const own = request.url().startsWith(address) || request.url().startsWith("blob:");
      if (!own || request.method() !== "GET") faults.push(`${request.method()} ${request.url()}`);
    });
    await page.goto(address);
    await page.getByRole("math").first().waitFor();
    await settled(page);
    return { page, faults };
  }

  return { address, visit, close: () => Promise.all([browser.close(), server.close()]) };
}

/** Waits until nothing has been at work for a few frames in a row. */
export function settled(page) {
  return page.evaluate(async () => {
    for (let calm = 0; calm < 4;) {
      await new Promise(globalThis.requestAnimationFrame);
      calm = globalThis.document.querySelector("[aria-busy=true]") ? 0 : calm + 1;
    }
  });
}

/** Picks a file, given as a path or as `{ name, mimeType, buffer }`, and waits for the outcome. */
export async function upload(page, file) {
  await page.locator("input[type=file]").setInputFiles(file);
  await settled(page);
}

/** Goes to a view by its tab. */
export async function show(page, name) {
  await page.getByRole("navigation", { name: "Views" }).getByRole("link", { name }).click();
  await settled(page);
}
