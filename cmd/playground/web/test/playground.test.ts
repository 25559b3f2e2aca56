import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { deflateSync, gzipSync } from "node:zlib";
import { editor, pick, press, sees, solve, status, text, valueOf, write } from "./actions";
import { Site } from "./site";

const site = await Site.start();
after(() => site.stop());

/** A market split, which branch and bound does not finish in hours. */
const hard = `set I := 1..6; set J := 1..50;
param a {I, J} := floor(Uniform(0, 100));
var x {J} binary; var over {I} >= 0; var under {I} >= 0;
minimize miss: sum {i in I} (over[i] + under[i]);
s.t. half {i in I}: sum {j in J} a[i, j] * x[j] + under[i] - over[i] = floor(sum {j in J} a[i, j] / 2);
`;

void test("the whole site is at most 6 MB compressed", (t) => {
  const files = readdirSync(site.folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const size = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(file.parentPath, file.name))).length, 0);
  t.diagnostic(`${size} bytes in ${files.length} files`);
  assert.ok(size > 1e6 && size <= 6e6, `it is ${size} bytes`);
});

void test("an example is picked, solved, drawn and differentiated", () =>
  site.stay(async (page) => {
    await pick(page, "ellipse");
    await press(page, "Solve");
    await status(page, "optimal");
    await sees(page, "#headline", "kelley");
    assert.ok(Math.abs((await valueOf(page, "x[2]")) - 1) < 0.01);
    await page.locator("#map path.cut").waitFor();
    await page.locator("#charts path.bound").first().waitFor();

    await page.getByLabel("Method").selectOption("ipm");
    await solve(page);
    await status(page, "optimal");
    await sees(page, "#headline", "ipm");

    await page.getByRole("tab", { name: "Derivatives" }).click();
    await sees(page, "#formulas", "Hessian of ellipse");
    await page.getByLabel("Expression to differentiate").fill("sin(x[1])");
    await sees(page, ".formula .katex-html", "cos");
    await page.getByRole("tab", { name: "Typeset" }).click();
    await sees(page, "#paper .katex-html", "minimize");
  }));

void test("errors show at their places, and names are completed", () =>
  site.stay(async (page) => {
    await write(page, "var girth;\n/* 😀 é */ minimize f: girth^2 + wide;\ns.t. c: girth >= tall;\n");
    await sees(page, "#problems", "2 errors");
    assert.deepEqual(await page.locator(".cm-lintRange-error").allTextContents(), ["wide", "tall"]);
    await page.keyboard.type("display gir");
    await sees(page, ".cm-tooltip-autocomplete", "girth");

    await solve(page);
    await status(page, "error");
    await press(page, "line 2");
    await page.keyboard.insertText("|");
    assert.match(await text(page), /\+ \|wide/);

    await write(page, "var x {1..2}; minimize f: sum {i in 1..3} x[i];");
    await sees(page, "#problems", "1 warning");
  }));

void test("a long solve is followed live, and stops with its best point", () =>
  site.stay(async (page) => {
    await write(page, hard);
    await solve(page);
    await sees(page, "#headline", "best so far");
    await page.locator("#charts path.objective").waitFor({ state: "attached" });
    await page.keyboard.insertText("display nothing;");
    await sees(page, "#problems", "1 error");
    await status(page, "solving");
    await press(page, "Stop");
    await status(page, "stopped");
    assert.ok([0, 1].includes(await valueOf(page, "x[1]")));
    assert.ok(await page.locator("#charts").isVisible());

    await write(page, `${hard}option nadir_options "time_limit=0.3";`);
    await solve(page);
    await status(page, "limit");
  }));

void test("an endless script is ended with its worker, and everything works afterwards", () =>
  site.stay(async (page) => {
    await write(page, 'param n default 0;\nprint "begun";\nrepeat { let n := 1 - n; }');
    await solve(page);
    await sees(page, "#output", "begun");
    const ended = Promise.race(page.workers().map((worker) => worker.waitForEvent("close")));
    await press(page, "Stop");
    await Promise.all([ended, status(page, "stopped")]);
    await sees(page, "#output", "begun");

    await write(page, "func f(n) = f(n + 1) + 1;\nprint f(0);");
    await solve(page);
    await sees(page, ".message", "limit");
    await write(page, "var x; minimize f: (x - 3)^2;");
    await solve(page);
    await status(page, "optimal");
    await page.keyboard.insertText("display none; display nor; display never;");
    await sees(page, "#problems", "3 errors");
  }));

void test("a link brings its model and method, runs nothing, and replaces nothing", async () => {
  const [shared, mine] = ["# naïve ✓\nvar x >= 2; minimize f: x^2;", "var mine;"];
  let link = "";
  await site.stay(async (page) => {
    await write(page, shared);
    await page.getByLabel("Method").selectOption("ipm");
    await press(page, "Share");
    link = await page.getByLabel("Link to this model").inputValue();
  });
  await site.visit(async (page) => {
    await write(page, mine);
    await page.goto(link);
    await sees(page, "#notice", "has not been run");
    assert.equal(await text(page), shared);
    await sees(page, "#problems", "No errors");
    assert.equal(await page.getByLabel("Method").inputValue(), "ipm");
    assert.equal(await page.locator(".status").count(), 0);

    await pick(page, "bakery");
    await page.goto("about:blank");
    await page.goto(link);
    await sees(page, "#problems", "No errors");
    assert.equal(await text(page), shared);
    assert.equal(await page.locator(".status").count(), 0);
    await solve(page);
    await status(page, "optimal");

    await pick(page, "my valleys");
    await page.reload();
    assert.equal(await text(page), mine);

    await page.goto(link.slice(0, -9));
    await sees(page, "#notice", "cut short");
    await page.goto(`${site.address}#model=${deflateSync(Buffer.alloc(3e6)).toString("base64url")}`);
    await sees(page, "#notice", "larger than 2 MB");
    assert.equal(await text(page), mine);
  });
});

void test("a model's text stays text", () =>
  site.stay(async (page) => {
    const markup = "<img src=x onerror=alert(1)>";
    await write(page, `set S := {"${markup}", "\\href{x}{y}"};\nvar x {S} >= 1;\nminimize f: sum {s in S} x[s]^2;\ns.t. c {s in S}: x[s] <= 5;\nsolve;\nprint S;\nprint x["<b>"];`);
    await solve(page);
    for (const region of ["#tables", "#output", "#map"]) await sees(page, region, markup);
    await sees(page, ".message", "<b>");
    await page.getByRole("tab", { name: "Derivatives" }).click();
    await page.getByLabel("Expression to differentiate").fill(`x["${markup}"]^3 * x["\\href{x}{y}"]`);
    await sees(page, ".formula", "onerror");
    assert.equal(await page.locator("main :is(img[src], a, b)").count(), 0);
  }));

void test("a large result is shown in pages", () =>
  site.stay(async (page) => {
    await write(page, "var x {i in 1..60000} >= i;\nminimize f: sum {i in 1..60000} x[i];\nsolve;\nprint {i in 1..60000}: x[i];");
    await solve(page);
    await status(page, "optimal");
    await sees(page, "#output", "left out");
    await sees(page, "#tables", "50,000 of 60,000");
    assert.ok((await page.getByRole("row").count()) < 100);
    await page.getByRole("searchbox").fill("[43210]");
    assert.equal(await valueOf(page, "x[43210]"), 43210);
  }));

void test("it fits a phone, and the keyboard reaches everything", () =>
  site.visit(
    async (page) => {
      await status(page, "optimal");
      await page.locator("#map svg").first().waitFor();
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      const reached: string[] = [];
      for (let k = 0; k < 8; k++) {
        await page.keyboard.press("Tab");
        reached.push(await page.evaluate(() => document.activeElement?.closest("[id]")?.id ?? ""));
      }
      assert.deepEqual(reached, ["share", "model", "method", "solve", "editor", "new", "result-tab", "result"]);
      await page.keyboard.press("Shift+Tab");
      await page.keyboard.press("ArrowRight");
      await sees(page, "#formulas", "Hessian");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      assert.ok(await editor(page).isVisible());
    },
    { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true },
  ));
