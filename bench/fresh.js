/** One operation of the table as a user meets it: in a new page and profile, after three warm-ups and no more. */
export async function inFreshPage(browser, url, name) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  await page.goto(url);
  return page
    .evaluate((name) => globalThis.bench.tableOperation(name, [15, 3]), name)
    .finally(() => context.close());
}
