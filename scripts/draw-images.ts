// Draws the app's PNG icons from its SVG, and takes the README's screenshot. Build the app first.
import { App, launchBrowser, serveApp } from "../test/browser/harness";

const browser = await launchBrowser();
const site = await serveApp();
try {
  for (const size of [192, 512]) {
    const page = await browser.newPage({ viewport: { width: size, height: size } });
    await page.goto(`${site.url}icon.svg`);
    await page.screenshot({ path: `public/icon-${size}.png`, omitBackground: true });
  }

  const app = await App.visit(browser, site.url, { viewport: { width: 1400, height: 800 }, deviceScaleFactor: 1.5 });
  await app.open("public/sample.pcapng");
  await app.filter("ip.addr == 192.0.2.0/24 && !icmp");
  await app.select(12);
  await app.expand(/^Hypertext Transfer/);
  await app.field(/^Host:/).click();
  await app.page.screenshot({ path: "docs/screenshot.png" });
} finally {
  await browser.close();
  site.close();
}
