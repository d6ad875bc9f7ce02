import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Scene, historyOf } from "./scene.js";
import { compileTracker } from "./schedule.js";

const runApp = await compileTracker();

const SLOW_ANSWER = { down: 5000 };
const laneOfRow = ([, payload]) => payload.id;
const likesOn = (page) => historyOf(page, "seed 3", ([row]) => row.likes);
const titlesOn = (page, name) =>
  historyOf(page, name, (rows) => rows.map((row) => row.title).join());
const rowNamed = (page, name) => page.frames.at(-1).find((row) => row.name === name);

describe("a like that is in flight", () => {
  it("counts once after a reload, though a tab that does not show it has stored it", async () => {
    const scene = new Scene(runApp, { share: false });
    const liker = await scene.open();
    const other = await scene.open();
    scene.delays = { POST: SLOW_ANSWER };
    await scene.edit(liker, "like", { id: 3 });
    await scene.wait(100);
    await scene.refetch(other);
    await scene.wait(500);
    await other.close();
    await liker.close();

    const next = await scene.open(10_000);
    assert.deepEqual(likesOn(next), [1]);
  });

  it("counts once after a reload, though a tab has loaded it on coming Back", async () => {
    const scene = new Scene(runApp);
    const liker = await scene.open();
    const other = await scene.open();
    await other.leave(500);
    scene.delays = { POST: SLOW_ANSWER, GET: { up: 0, down: 0 } };
    await scene.wait(100);
    await scene.edit(liker, "like", { id: 3 });
    other.window.addEventListener("pageshow", other.tracker.refetch);
    await scene.wait(1000);
    other.crash();
    liker.crash();

    const next = await scene.open(10_000);
    assert.deepEqual(likesOn(next), [1]);
  });

  it("shows in the first frame of a page that was left while it opened", async () => {
    for (let loadTime = 0; loadTime < 20; loadTime++) {
      const scene = new Scene(runApp);
      const liker = await scene.open();
      scene.delays = { POST: { down: 1000 }, GET: { down: 100 } };
      await scene.edit(liker, "like", { id: 3 });
      await scene.wait(50);
      const late = await scene.open(loadTime);
      await late.leave(9000);
      await scene.wait(20_000);
      assert.deepEqual(likesOn(late), [1], `left after ${loadTime} ms`);
    }
  });
});

it("keeps showing a like that waited its turn while the page was left", async () => {
  const scene = new Scene(runApp, { keepsCache: false });
  const first = await scene.open();
  scene.delays = { PATCH: SLOW_ANSWER };
  await scene.edit(first, "change", { id: 1, fields: { title: 1 } });
  await scene.edit(first, "like", { id: 3 });
  await scene.wait(100);
  await first.close();

  const page = await scene.open(3000);
  await page.leave(500);
  await scene.wait(20_000);
  assert.deepEqual(likesOn(page), [1]);
});

it("takes over a frozen tab's edit that is queued between two edits of this tab", async () => {
  const scene = new Scene(runApp, { share: false });
  const page = await scene.open();
  const other = await scene.open();
  scene.delays = { POST: { down: 1000 } };
  for (const tab of [page, other, page]) {
    await scene.edit(tab, "like", { id: 3 });
    await scene.wait(100);
  }
  await other.freeze(60_000);
  await scene.wait(20_000);
  assert.deepEqual(scene.server.saved, [1, 2, 3]);
});

it("sends its edits after Back, though it has missed the ending of another tab's", async () => {
  for (let delay = 0; delay < 10; delay++) {
    const scene = new Scene(runApp, { share: false });
    const page = await scene.open();
    const other = await scene.open();
    await scene.edit(other, "like", { id: 3 });
    await scene.wait(delay);
    await page.leave(2000);
    await scene.wait(3000);
    await scene.edit(page, "like", { id: 3 });
    await scene.wait(20_000);
    assert.deepEqual(scene.server.saved, [1, 2], `left after ${delay} ms`);
  }
});

it("asks only once more for a list that is invalidated while its first load waits", async () => {
  const scene = new Scene(runApp, { keepsCache: false });
  const first = await scene.open();
  scene.delays = { POST: SLOW_ANSWER };
  await scene.edit(first, "like", { id: 3 });
  await scene.wait(100);
  await first.close();
  const page = await scene.open(200);

  scene.server.urls = [];
  await scene.refetch(page);
  await scene.wait(1000);
  assert.equal(scene.server.urls.filter((url) => url === "/issues?status=open").length, 1);
});

it("shows a new row in one list when a colleague has moved it before the answer", async () => {
  const scene = new Scene(runApp);
  const page = await scene.open();
  scene.delays = { GET: { up: 300 }, POST: SLOW_ANSWER };
  await scene.refetch(page);
  await scene.edit(page, "add", { name: "new" });
  await scene.wait(100);
  scene.server.update(scene.server.rows[0], { status: "closed" });
  await scene.wait(1000);
  const framesBeforeAnswer = page.frames.length;
  await scene.wait(20_000);

  const lastFrames = page.frames.slice(framesBeforeAnswer);
  const openCopies = lastFrames.map(
    (rows) => rows.filter(({ name, status }) => name === "new" && status === "open").length,
  );
  assert.equal(Math.max(...openCopies), 1);
  assert.equal(rowNamed(page, "new").status, "closed");
});

describe("a row that another tab has created, and that a push has brought", () => {
  async function createInOtherTab(options) {
    const scene = new Scene(runApp, { share: false, hasPushes: true, ...options });
    const creator = await scene.open();
    const page = await scene.open();
    scene.delays = { POST: SLOW_ANSWER };
    await scene.edit(creator, "add", { name: "new" });
    await scene.wait(100);
    return { scene, creator, page };
  }

  it("is saved in the order of its edits, with a lane for each row", async () => {
    const { scene, creator, page } = await createInOtherTab({ lane: laneOfRow });
    const rename = (tab, title) =>
      scene.edit(tab, "change", { id: rowNamed(tab, "new").id, fields: { title } });
    await rename(creator, 1);
    await scene.wait(100);
    await rename(page, 2);
    await scene.wait(20_000);
    assert.equal(scene.server.rows[0].title, 2);
  });

  it("keeps this tab's edit when this tab takes the creation over", async () => {
    const { scene, creator, page } = await createInOtherTab();
    await scene.edit(page, "change", { id: rowNamed(page, "new").id, fields: { title: 7 } });
    await scene.wait(100);
    await creator.close();
    await scene.wait(20_000);
    assert.deepEqual(titlesOn(page, "new"), ["", "0", "7"]);
  });

  it("stays removed when this tab takes the creation over", async () => {
    const { scene, creator, page } = await createInOtherTab({ lane: laneOfRow });
    await scene.edit(page, "remove", { id: rowNamed(page, "new").id });
    await scene.wait(100);
    await creator.close();
    await scene.wait(20_000);
    assert.deepEqual(titlesOn(page, "new"), ["", "0", ""]);
  });
});

describe("an edit that is saved before an older first load has arrived", () => {
  async function reloadWithWaitingEdit(action, payload) {
    const scene = new Scene(runApp, { keepsCache: false });
    const first = await scene.open();
    scene.profile.setOnline(false);
    await scene.edit(first, action, { id: 3, ...payload });
    await scene.wait(100);
    await first.close();
    scene.profile.setOnline(true);
    scene.delays = { GET: { up: 0, down: 3000 }, PATCH: { up: 100 } };
    return scene.open(20_000);
  }

  it("shows its new value from the first frame", async () => {
    const page = await reloadWithWaitingEdit("renameWithoutAnswer", { title: 7 });
    assert.deepEqual(titlesOn(page, "seed 3"), ["7"]);
  });

  it("shows its row in the list that it has moved to", async () => {
    const page = await reloadWithWaitingEdit("change", { fields: { status: "closed" } });
    const statuses = historyOf(page, "seed 3", (rows) => rows.map((row) => row.status).join());
    assert.deepEqual(statuses, ["closed"]);
  });
});
