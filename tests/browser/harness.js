// Starts the page and Chromium, runs tests one after another, and always stops both.

import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { chromium } from "playwright-core";
import { isAtRest, watchForRest } from "./rest.js";

// Only a failing test waits this many seconds, so it can be generous to a busy machine.
export const patience = Number(process.env.UNSEEN_PATIENCE ?? 120) * 1000;
export const desktop = { width: 1280, height: 900 };
export const phone = { width: 360, height: 740 };
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "unseen-browser-"));

const tests = [];
const children = new Set();

process.on("exit", () => {
  children.forEach((child) => child.kill("SIGKILL"));
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => process.exit(1));
}

export function test(name, body, { viewport = desktop, serve = "unseen::run_app()", env } = {}) {
  tests.push({ name, body, viewport, serve, env });
}

// R's temporary files go in `scratch`, so that even a killed process leaves nothing behind.
function startR(args, { cwd = scratch, env } = {}) {
  const child = spawn("Rscript", args, {
    cwd, env: { ...process.env, TMPDIR: scratch, ...env }, stdio: ["ignore", "pipe", "pipe"],
  });
  child.log = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => { child.log += text; });
  }
  children.add(child);
  child.on("error", (error) => { child.log += error.message; });
  child.on("close", () => { child.ended = true; children.delete(child); });
  return child;
}

export async function until(what, condition) {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Gave up waiting for ${what()}`)), patience);
  });
  try {
    while (!await Promise.race([late, condition()])) await pause(50);
  } finally {
    clearTimeout(timer);
  }
}

export const rests = (page) => until(() => "the page to come to rest", () => isAtRest(page));

export async function runScript(script, cwd) {
  const file = path.join(cwd, "script.R");
  fs.writeFileSync(file, script);
  const child = startR([file], { cwd });
  await until(() => `R to finish:\n${child.log}`, () => child.ended);
  if (child.exitCode !== 0) throw new Error(`R failed:\n${child.log}`);
}

// Shiny picks a free port, and names it just before it starts to listen.
async function startPage(serve, env) {
  const server = startR(["-e", serve], { env });
  await until(() => `the page to start:\n${server.log}`, async () => {
    if (server.ended) throw new Error(`The page did not start:\n${server.log}`);
    server.url = server.log.match(/Listening on (http:\/\/127\.0\.0\.1:\d+)\s/)?.[1];
    return server.url && fetch(server.url).then((reply) => reply.text(), () => false);
  });
  return server;
}

// The shell comes first: the full browser draws its own toolbars anew for every test.
function findChromium() {
  const found = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => process.env.PATH.split(path.delimiter).map((dir) => path.join(dir, name)))
    .find((file) => fs.existsSync(file));
  if (!found) throw new Error("Chromium is not on the PATH. Install it, and run this again.");
  return found;
}

function startBrowser() {
  return chromium.launch({
    executablePath: findChromium(),
    // Chromium will not start as root with its sandbox on.
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--disable-gpu", "--disable-quic", "--disable-sync"],
    timeout: patience,
  });
}

// Any test also fails on a script error, a dialog, a request to another site, or an error in R.
async function runTest({ body, viewport }, browser, server) {
  const context = await browser.newContext({
    viewport, permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(patience);
  const faults = [];
  const logged = server.log.length;
  try {
    await context.route((url) => url.origin !== server.url, (route) => {
      faults.push(`asked for ${route.request().url()}`);
      return route.abort();
    });
    await watchForRest(context);
    const page = await context.newPage();
    // Playwright starts to catch file choosers when it gets a listener, and does not wait until it
    // has. A key pressed straight after can overtake that, and open a chooser that nobody sees.
    page.on("filechooser", () => {});
    page.on("pageerror", (error) => faults.push(`script error: ${error.message}`));
    page.on("dialog", (dialog) => { faults.push("opened a dialog"); dialog.dismiss(); });
    page.on("response", (reply) => reply.status() >= 400 && faults.push(`failed: ${reply.url()}`));
    await openPage(page, server.url);
    await body(page, server);
    faults.push(...(server.log.slice(logged).match(/^(Warning|Error|unseen page).*/gm) ?? []));
    if (faults.length > 0) throw new Error(faults.join("\n"));
  } catch (error) {
    throw new Error(`${error.stack}\n${server.log.slice(logged)}`);
  } finally {
    await context.close();
  }
}

export async function openPage(page, url) {
  await page.goto(url);
  await page.waitForFunction(() => window.Shiny?.shinyapp?.isConnected());
  await page.locator("#quick-answer .waiting").waitFor();
  await rests(page);
}

export async function runTests(pattern) {
  const chosen = tests.filter(({ name }) => new RegExp(pattern).test(name));
  const servers = new Map();
  let passed = 0;
  let browser;
  try {
    browser = await startBrowser();
    for (const each of chosen) {
      try {
        if (!servers.has(each.serve) || servers.get(each.serve).ended) {
          servers.set(each.serve, await startPage(each.serve, each.env));
        }
        await runTest(each, browser, servers.get(each.serve));
        passed += 1;
        console.log(`ok    ${each.name}`);
      } catch (error) {
        console.log(`FAIL  ${each.name}\n${error.message}`);
      }
    }
  } catch (error) {
    console.log(error.message);
  } finally {
    await browser?.close();
  }
  console.log(`${passed} passed, ${chosen.length - passed} failed`);
  process.exit(passed > 0 && passed === chosen.length ? 0 : 1);
}
