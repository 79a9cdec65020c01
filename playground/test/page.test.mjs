// Uses the built page as a person would.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { start } from "./browser.mjs";

const site = await start();
after(site.stop);

/** A test on a fresh page, which must raise no error and ask nothing of another host. */
function onPage(name, body, options = {}) {
  test(name, async () => {
    const context = await site.browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    const [page, faults] = [await context.newPage(), []];
    page.on("pageerror", (error) => faults.push(error.message));
    context.on("request", (request) => request.url().startsWith(site.url) || faults.push(request.url()));
    await page.goto(site.url);
    await body(controls(page));
    await context.close();
    assert.deepEqual(faults, []);
  });
}

function controls(page) {
  const role = (kind, name) => page.getByRole(kind, { name, exact: true });
  const [program, output] = [role("textbox", "Program"), role("region", "Output")];
  const write = async (label, text) => {
    await role("combobox", "Language").selectOption({ label });
    await program.fill(text);
  };
  const run = async (label, text, expected) => {
    await write(label, text);
    await role("button", "Run").click();
    await output.getByText(expected).waitFor();
  };
  return { page, role, program, output, write, run, marked: page.locator("#editor .marked") };
}

test("the page is under 1.5 MB gzipped", () => {
  const size = readdirSync("dist").reduce((sum, file) => sum + gzipSync(readFileSync(`dist/${file}`)).length, 0);
  assert.ok(size < 1_500_000, `${size} bytes`);
});

onPage("every example of every language runs", async ({ page, role }) => {
  const labels = await role("combobox", "Language").locator("option").allTextContents();
  assert.deepEqual(labels, ["TIFAE", "ATFAE", "Flang", "Source §1", "Source §2", "Source §3", "Source §4"]);
  for (const label of labels) {
    await role("combobox", "Language").selectOption({ label });
    const examples = (await role("combobox", "Example").locator("option").allTextContents()).slice(1);
    assert.ok(examples.length > 0, label);
    for (const example of examples) {
      await role("combobox", "Example").selectOption(example);
      await role("button", "Run").click();
      await page.getByText("Finished in").waitFor();
    }
  }
});

onPage("output appears while the program runs, and Stop ends it", async ({ role, output, run }) => {
  await run("Source §3", "for (let i = 0; i < 500; i = i + 1) { display(i); } while (true) {}", "499");
  await role("button", "Stop").click();
  await output.getByText("Stopped.").waitFor();
  await run("TIFAE", "6 * 7", "42: Number");
});

onPage("each limit has its cause, and the page goes on working", async ({ run }) => {
  await run("Source §1", "function f(n) { return 1 + f(n); } f(0);", /limit reached: out of memory[^]*base case/);
  await run("Source §3", "while (true) { display(1); }", "limit reached: too much output");
  await run("TIFAE", `${"(".repeat(20_000)}1${")".repeat(20_000)}`, /limit reached: .*nested too deeply/);
  await run("Flang", '"still " @ "here"', '"still here": String');
});

onPage("prompt and arg read the input box", async ({ page, run }) => {
  await run("Source §1", 'prompt("none? ");', "undefined");
  await page.getByLabel("Input for prompt").fill("한글\n😀");
  await run("Source §1", 'prompt("a? ") + prompt("b? ");', '"한글😀"');
  await run("Flang", "size (arg 1)", "4: Integer");
});

onPage("no text is markup", async ({ page, role, run }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await run("Source §1", `raw_display("${markup}"); error("${markup}");`, "run-time error");
  for (const view of ["Bytecode", "Steps", "Derivation"]) {
    await role("tab", view).click();
    await role("tabpanel", view).getByText("<img").first().waitFor();
  }
  assert.equal(await page.locator("img:not(.cm-widgetBuffer)").count(), 0);
});

onPage("errors and types show in the editor", async ({ page, role, program, write }) => {
  await write("TIFAE", "/* 😀 */ val same = x => x; sane(1)");
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), "sane");
  await page.locator(".cm-lintRange-error").hover();
  await page.getByRole("button", { name: "Fix" }).click();
  assert.match(await program.textContent(), /same\(1\)$/);
  await program.press("Control+End");
  for (const key of ["ArrowLeft", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Control+i"]) {
    await page.keyboard.press(key);
  }
  await page.getByText("same: [T1] { T1 => T1 }").waitFor();

  await write("Source §1", "// chapter=3\nlet a = 1;");
  assert.equal(await role("combobox", "Language").inputValue(), "source3");
});

onPage("a link carries the program and does not run it, and a draft survives", async ({ page, role, program, output, write }) => {
  const shared = 'display("a+b & 100% #한");';
  await write("Source §2", shared);
  await role("button", "Copy link").click();
  const link = page.url();
  await write("Flang", "1 + 1");
  await page.reload();
  assert.equal(await program.textContent(), "1 + 1");

  await role("tab", "Steps").click();
  await page.goto(link);
  await role("tabpanel", "Bytecode").getByText("display").waitFor();
  assert.deepEqual([await program.textContent(), await output.textContent()], [shared, ""]);
  assert.equal(await role("combobox", "Language").inputValue(), "source2");
  await page.goto(`${site.url}#broken%`);
  await page.reload();
  assert.equal(await program.textContent(), "1 + 1");
});

onPage("source and bytecode highlight each other", async ({ page, program, write, marked }) => {
  await write("TIFAE", "val a = 6; /* 😀 */ (a * 7) % 5");
  await page.getByRole("option", { name: /mul/ }).hover();
  assert.equal((await marked.allTextContents()).join(""), "(a * 7)");
  await page.mouse.move(0, 0);
  await program.press("Control+End");
  await program.press("ArrowLeft");
  assert.match((await page.locator("#bytecode .marked").allTextContents()).join(), /rem/);
  await page.getByLabel("Optimised").check();
  await page.getByRole("option", { name: /mul/ }).waitFor({ state: "detached" });
});

onPage("steps go forwards and back, with the frames drawn", async ({ page, role, write, marked }) => {
  await write("Source §1", "function twice(n) { return n + n; }\n1 + twice(display(4));");
  await role("tab", "Steps").click();
  await role("tabpanel", "Steps").getByText("display").waitFor();
  while (!(await page.locator("#steps-caption").textContent()).startsWith("Next: add")) {
    await role("button", "Forward").click();
  }
  const values = (frame) => page.locator(`${frame} .value`).allTextContents();
  assert.deepEqual([await values(".running"), (await values(".waiting"))[0]], [["4", "4", "4"], "1"]);
  assert.equal((await marked.allTextContents()).join(""), "n + n");
  await page.keyboard.press("ArrowLeft");
  assert.deepEqual(await values(".running"), ["4", "4"]);
  await role("button", "Last").click();
  assert.deepEqual(await page.locator("#frames pre").allTextContents(), ["9", "4\n"]);

  await write("TIFAE", "def spin(n) = spin(n); spin(0)");
  await page.getByText("step 1 of 5000").waitFor();
});

onPage("a derivation has its premises over a line", async ({ page, role, write }) => {
  await write("TIFAE", "x => x + true");
  await role("tab", "Derivation").click();
  const [premise, conclusion] = ["Γ ⊢ true : Boolean", "Γ, x: T1 ⊢ x + true : ?"].map((name) => role("button", name));
  assert.ok((await premise.boundingBox()).y < (await conclusion.boundingBox()).y);
  assert.equal(await page.locator(".fails > .rule").textContent(), "τ-Add ✗");
  await conclusion.click();
  assert.equal(await premise.count(), 0);
  await write("Source §2", "null;");
  await page.getByText("have no types").waitFor();
});

onPage("the keyboard alone runs a program and changes the view", async ({ page, role, program, output }) => {
  await role("button", "Copy link").focus();
  for (const key of ["Tab", "Tab", "Control+a", "7", "Control+Enter"]) {
    await page.keyboard.press(key);
  }
  await output.getByText("7: Number").waitFor();
  assert.equal(await program.textContent(), "7");
  for (const key of ["Tab", "Tab", "ArrowRight"]) {
    await page.keyboard.press(key);
  }
  await page.getByText("step 1 of 2").waitFor();
});

async function checkEveryView({ page, role, output }) {
  await role("button", "Run").click();
  await output.getByText("Number").waitFor();
  await page.evaluate(axe.source);
  for (const [view, content] of [["Bytecode", ".instruction"], ["Steps", ".card"], ["Derivation", ".judgement"]]) {
    await role("tab", view).click();
    await role("tabpanel", view).locator(content).first().waitFor();
    const { violations } = await page.evaluate(() => globalThis.axe.run());
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), []);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
}

for (const [colorScheme, width] of [["light", 1280], ["dark", 1280], ["light", 360]]) {
  const options = { colorScheme, viewport: { width, height: 800 } };
  onPage(`every view is accessible in ${colorScheme} at ${width} pixels`, checkEveryView, options);
}
