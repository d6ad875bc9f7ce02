import { render } from "lit";
import { AsyncDirective, directive } from "lit/async-directive.js";
import { each, html, nothing } from "marea";
import { fc } from "../support/peers.bundle.js";
import {
  drive,
  expect,
  itInDevelopment,
  mount,
  place,
  playground,
  text,
  tick,
  warnings,
} from "../support/index.js";

const same = (item) => item;
const item = (key) => html`<li>${key}</li>`;
const list = (keys, row = item) =>
  html`<ul>
    ${each(keys, same, row)}
  </ul>`;
const range = (length) => [...Array(length).keys()];
const markup = (box) => box.innerHTML.replace(/lit\$\d+\$/g, "");

/** Renders one list over another. `placed` counts the rows that were inserted or moved. */
function change(from, to) {
  const box = document.createElement("div");
  render(list(from), box);
  const observer = new MutationObserver(() => {});
  observer.observe(box, { childList: true, subtree: true });
  render(list(to), box);
  const added = observer.takeRecords().flatMap((record) => [...record.addedNodes]);
  return { box, placed: added.filter((node) => node.localName).length };
}

describe("each", () => {
  for (const [where, template] of [
    ["alone in its parent", list],
    [
      "between other elements",
      (keys) =>
        html`<p>first</p>
          ${each(keys, same, item)}
          <p>last</p>`,
    ],
    [
      "among text",
      (keys) =>
        html`<ul>
          first ${each(keys, same, item)} last
        </ul>`,
    ],
  ]) {
    it(`${where} gives the DOM of a fresh render, markers included, and keeps nodes`, () => {
      const keys = fc.oneof(fc.uniqueArray(fc.nat(14), { maxLength: 12 }), fc.array(fc.nat(3)));
      const property = fc.property(fc.array(keys, { minLength: 2, maxLength: 8 }), (lists) => {
        const box = document.createElement("div");
        let nodes = new Map();
        for (const keys of lists) {
          const fresh = document.createElement("div");
          render(template(keys), box);
          render(template(keys), fresh);
          expect(markup(box)).to.equal(markup(fresh));
          const items = [...box.querySelectorAll("li")];
          expect(items.map((node) => +node.textContent)).to.eql(keys);
          const unique = new Set(keys).size === keys.length;
          if (unique)
            keys.forEach((key, i) => expect(nodes.get(key) ?? items[i]).to.equal(items[i]));
          nodes = new Map(unique ? keys.map((key, i) => [key, items[i]]) : []);
        }
      });
      fc.assert(property, { seed: 11, numRuns: 300 });
    });
  }

  it("moves as few rows as it can", () => {
    const moves = (keys) => change(range(8), keys).placed;
    const orders = ["06234517", "12345670", "70123456", "01356742", "76543210", "0246"];
    expect(orders.map((order) => moves([...order].map(Number)))).to.eql([2, 1, 1, 2, 7, 0]);
  });

  it("moves no more rows than it must after any swaps, removals and insertions", () => {
    const longestRise = (values) => {
      const lengths = [];
      for (const value of values) {
        lengths.push(1 + Math.max(0, ...lengths.filter((_, i) => values[i] < value)));
      }
      return Math.max(0, ...lengths);
    };
    const edit = fc.tuple(fc.constantFrom("swap", "swap", "remove", "add"), fc.nat(99), fc.nat(99));
    const property = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const keys = range(9);
      edits.forEach(([kind, ...places], n) => {
        const [i, j] = places.map((place) => place % keys.length);
        if (kind === "swap") [keys[i], keys[j]] = [keys[j], keys[i]];
        else if (kind === "remove") keys.splice(i, 1);
        else keys.splice(i, 0, 100 + n);
      });
      const { box, placed } = change(range(9), keys);
      expect([...box.querySelectorAll("li")].map((node) => +node.textContent)).to.eql(keys);
      expect(placed).to.equal(keys.length - longestRise(keys.filter((key) => key < 100)));
    });
    fc.assert(property, { seed: 5, numRuns: 1000 });
  });

  it("tells async directives when their row goes, whichever way it goes", () => {
    const live = new Set();
    const watch = directive(
      class extends AsyncDirective {
        render(key) {
          live.add((this.key = key));
        }
        disconnected() {
          live.delete(this.key);
        }
        reconnected() {
          live.add(this.key);
        }
      },
    );
    const row = (key) => html`<li>${watch(key)}</li>`;
    const box = document.createElement("div");
    for (const keys of [[1, 2, 3], [3, 1], [4, 5], [], [6, 7]]) {
      render(list(keys, row), box);
      expect([...live]).to.have.members(keys);
    }
    const part = render(list([6, 7], row), box);
    part.setConnected(false);
    expect(live.size).to.equal(0);
    part.setConnected(true);
    expect(live.size).to.equal(2);
    render(nothing, box);
    expect(live.size).to.equal(0);
  });

  it("takes any iterable, and takes turns with other values in its place", () => {
    const box = document.createElement("div");
    const shown = [
      each(new Set([1, 2]), same, item),
      ["a", "b"],
      each([3], same, item),
      "c",
      each(null, same, item),
    ].map((value) => {
      render(
        html`<ul>
          ${value}
        </ul>`,
        box,
      );
      return box.textContent.trim();
    });
    expect(shown).to.eql(["12", "ab", "3", "c", ""]);
  });

  itInDevelopment("warns of a duplicate key", () => {
    render(list(["twin", "twin"]), place("<div></div>"));
    expect(warnings("duplicate-key").join()).to.include("twin");
  });
});

describe("a row of each", () => {
  async function setUp(content, inline) {
    const drawn = [];
    let pending;
    const row = (item, self, ...rest) => (
      drawn.push(item.id),
      html`<li>${content(item, self, ...rest)}</li>`
    );
    const element = await mount({
      model: { rows: range(4).map((id) => ({ id, n: 0 })), other: 0, argument: 0 },
      view: (self) => {
        pending = self.actions.pending;
        const { rows, argument, other } = self.model;
        return each(
          rows,
          (item) => item.id,
          inline ? (item) => row(item, self, other) : row,
          self,
          argument,
        );
      },
    });
    const after = async (change) => {
      drawn.length = 0;
      await change();
      await tick();
      return [...drawn];
    };
    return { element, after, pending, ...drive(element) };
  }

  it("is drawn only when its item, its marks or the arguments change", async () => {
    const { after, now, slow, pending } = await setUp((item, self) =>
      self.validate(item).n.pending(),
    );
    let first;
    expect(await after(() => now((draft) => draft.other++))).to.eql([]);
    expect(await after(() => now((draft) => draft.rows.reverse()))).to.eql([]);
    expect(
      await after(() => void (first = slow((draft) => (draft.rows[0].n = pending(1))))),
    ).to.eql([3]);
    expect(await after(() => void slow((draft) => (draft.rows[1].n = pending(1))))).to.eql([2]);
    expect(await after(() => first.open())).to.eql([3]);
    expect(await after(() => now((draft) => draft.argument++))).to.have.length(4);
  });

  it("is drawn when what it read of the model or a store changes, also after it was skipped", async () => {
    const shared = playground({ n: 0 });
    const readers = [(self) => self.model.other, () => shared.store.model.n];
    const { after, now } = await setUp((item, self) => readers[item.id]?.(self));
    expect(await after(() => now((draft) => draft.other++))).to.eql([0]);
    expect(await after(() => shared.now((draft) => draft.n++))).to.eql([1]);
    expect(await after(() => now((draft) => draft.other++))).to.eql([0]);
  });

  it("follows the reads of a list inside it", async () => {
    const cell = (key, self) => self.validate.rows[key].pending();
    const { element, slow, pending, after } = await setUp((item, self) =>
      each([item.id], same, cell, self),
    );
    expect(
      await after(() => void slow((draft) => (draft.rows[2] = pending(draft.rows[2])))),
    ).to.eql([2]);
    expect(text(element)).to.equal("falsefalsetruefalse");
  });

  it("is never stale as an inline closure", async () => {
    const { element, now, after } = await setUp((item, self, other) => other, true);
    await after(() => now((draft) => draft.other++));
    expect(text(element)).to.equal("1111");
  });
});

describe("a row of each that moves", () => {
  for (const order of ["cab", "bca", "cba"]) {
    it(`keeps the focus, from abc to ${order}`, async () => {
      for (const id of "abc") {
        const element = await mount({
          model: { ids: [..."abc"] },
          view: ({ model }) => html`${each(model.ids, String, (id) => html`<input id=${id} />`)}`,
        });
        const root = element.shadowRoot;
        root.getElementById(id).focus();
        drive(element).now((draft) => (draft.ids = [...order]));
        await tick();
        expect([
          [...root.children].map((input) => input.id).join(""),
          root.activeElement?.id,
        ]).to.eql([order, id]);
      }
    });
  }
});
