import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { expect } from "vitest";
import { browserTest } from "./harness";

const test = browserTest();
const FOLDER = "build/bundled";

test("the library works through a bundler", async ({ app, site }) => {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, "index.html"), '<script type="module" src="./main.js"></script>');
  writeFileSync(
    join(FOLDER, "main.js"),
    `import { openCapture } from "baleen";
    const capture = await openCapture(await (await fetch("sample.pcapng")).blob());
    for await (const { fields } of capture.packets({ filter: "dns", fields: ["dns.qry.name"] })) document.title = fields["dns.qry.name"][0];`,
  );
  await build({
    configFile: false,
    root: FOLDER,
    base: "./",
    logLevel: "error",
    build: { target: "esnext", assetsDir: "", minify: false },
  });
  for (const name of readdirSync(join(FOLDER, "dist"))) {
    const type = name.endsWith(".js") ? "text/javascript" : "text/html";
    site.routes[name] = (_, response) =>
      response.setHeader("Content-Type", type).end(readFileSync(join(FOLDER, "dist", name)));
  }
  await app.page.goto(site.url);
  await app.page.waitForFunction(() => document.title !== "");
  expect(await app.page.title()).toContain("example");
});
