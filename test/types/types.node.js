import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { it } from "node:test";
import { compile } from "../support/compile.js";

const PRELUDE = `import { type Self, create, use, utils } from "marea"; import { outbox } from "marea/outbox";
import { type Count, Events, type Module, count, element, model, options, store, styles } from "./good.js"; import { article, feed, issues, list, menu } from "./add-ons.js"; import { db, notes, page, sum } from "./sync.js"; import { rest, sync } from "marea/sync"; import { billing, invoices, lines } from "./tables.js";
declare const self: Self<Module>;
`;

/** Each mistake, and words that its error must have in it. */
const MISTAKES = [
  [
    "a ref to an unknown table",
    `sync({ lines: { ...lines, refs: { invoice: "invoics" } } })`,
    '"invoics"',
  ],
  [
    "a ref from an unknown field",
    `sync({ lines: { ...lines, refs: { invoice: "lines", invoce: "lines" } } })`,
    "invoce",
  ],
  [
    "an unknown read-only field",
    `sync({ invoices: { ...invoices, readOnly: ["totl"] } })`,
    '"totl"',
  ],
  [
    "an unknown option of a table",
    `sync({ invoices: { ...invoices, readonly: ["total"] } })`,
    "readonly",
  ],
  ["an update of a read-only field", `billing.invoices.update(1, { total: "1" })`, "'total'"],
  ["a creation that lacks a field", `billing.invoices.create({})`, "ReadOnlyOrInDefaults"],
  ["an unknown field in a query", `billing.invoices.list({ where: { titel: "a" } })`, "'titel'"],
  ["an unknown order", `billing.invoices.list({ order: "-titel" })`, '"-titel"'],
  ["a field's wrong value", `billing.invoices.field(1, "title").set(7)`, "'number'"],
  ["a read-only field for a control", `billing.invoices.field(1, "total")`, '"total"'],
  ["an unknown command", `billing.invoices.run(1, "sned")`, '"sned"'],
  ["a command's wrong input", `billing.invoices.run(1, "remind", { days: "7" })`, "'string'"],
  ["a missing handler", `create.controller<Count>(() => ({}))`, "Property 'set' is missing"],
  [
    "a handler's wrong payload",
    `create.controller<Count>(() => ({ set(n: string) {} }))`,
    "'number' is not assignable to type 'string'",
  ],
  ["a wrong payload", `self.actions.dispatch([Events.Rename, 1])`, "number"],
  ["a missing payload", `self.actions.dispatch([Events.Rename])`, "Events.Rename"],
  ["a payload too many", `self.actions.dispatch([Events.Load, 1])`, "Events.Load"],
  [
    "an entry's wrong argument",
    `article(7)`,
    "'number' is not assignable to parameter of type 'string'",
  ],
  [
    "an unknown key of an entry's draft",
    `article("a").produce((draft) => draft.liks++)`,
    "Did you mean 'likes'",
  ],
  ["a path that leads to no row", `issues.in(list, { path: "total" })`, '"total"'],
  ["a row's wrong field", `issues(1).produce((row) => (row.status = "gone"))`, '"gone"'],
  ["a new row that lacks a field", `issues.add({ id: 1, status: "open" })`, "assignee"],
  ["data that may not have come", `feed("all").data.pages`, "possibly 'undefined'"],
  ["a next page of a plain entry", `article("a").more()`, "'more' does not exist"],
  [
    "an unknown action in an outbox",
    `outbox(store, { key: "a", version: 1, actions: ["nope"] })`,
    '"nope"',
  ],
  [
    "a method's wrong argument",
    `menu.show("1")`,
    "'string' is not assignable to parameter of type 'number'",
  ],
  ["a value that is not listed", `menu.tone = "shrill"`, '"shrill"'],
  ["an unknown action", `store.dispatch(["nope"])`, '"nope"'],
  ["a bound dispatcher's missing payload", `store.bound.set()`, "Expected 1 arguments"],
  ["an unknown key of the model", `self.model.nmae`, "'nmae' does not exist"],
  [
    "an unknown key of the draft",
    `self.actions.produce((draft) => draft.rows[0].titel)`,
    "Did you mean 'title'",
  ],
  [
    "an unknown path under validate",
    `self.validate.user.address.city.pending()`,
    "'city' does not exist",
  ],
  [
    "an unknown path under validate(item)",
    `self.validate(self.model.rows[0]).nope`,
    "'nope' does not exist",
  ],
  [
    "a marked value of the wrong type",
    `self.actions.produce((draft) => { draft.draft = self.actions.pending(null); })`,
    "'null' is not assignable",
  ],
  ["an unknown event", `self.actions.emit("nope", 1)`, '"name-change"'],
  ["an event's wrong detail", `self.actions.emit("name-change", 1)`, "'number' is not assignable"],
  [
    "a misread event",
    `element.addEventListener("name-change", (event) => event.detail.nope)`,
    "'nope' does not exist on type 'string'",
  ],
  ["an unknown prop", `self.props.user`, "'user' does not exist"],
  [
    "an undeclared prop",
    `create.element<Module>("x-a", { ...options, props: {} })`,
    "'userId' is missing",
  ],
  [
    "a prop's wrong type",
    `create.element<Module>("x-a", { ...options, props: { userId: { type: String } } })`,
    "NumberConstructor",
  ],
  ["an unknown style", `styles.crad`, "'crad' does not exist"],
  ["an assignment to the model", `self.model = self.model`, "read-only"],
  ["an assignment to a key", `self.model.name = ""`, "read-only"],
  ["an assignment deep inside", `self.model.rows[0].title = ""`, "read-only"],
  ["an async recipe", `self.actions.produce(async (draft) => {})`, "A recipe cannot be async"],
  ["a promise given to io", `self.actions.io(Promise.resolve())`, "Promise<void>"],
  ["a wrong key for utils.set", `create.controller<Count>(() => ({ set: utils.set("m") }))`, '"m"'],
  [
    "a reactive payload of the wrong type",
    `create.controller<Count>(() => ({ set() {} }), { use: { set: [use.reactive(() => [], () => "a")] } })`,
    "'string' is not assignable to type 'number'",
  ],
  [
    "another module's controller",
    `create.store<Module>({ model, controller: count })`,
    "Controller<Count>",
  ],
  [
    "an update's unknown field",
    `db.notes.update(1, { titel: "" })`,
    "Did you mean to write 'title'",
  ],
  [
    "an update's wrong value",
    `db.notes.update(1, { amount: "1" })`,
    "'string' is not assignable to type 'number'",
  ],
  ["an id of the wrong type", `db.notes.remove("1")`, "parameter of type 'number'"],
  ["an unknown table", `db.nots.remove(1)`, "'nots' does not exist"],
  ["a creation that lacks a field", `db.notes.create({ title: "" })`, "'amount' is missing"],
  ["an edit that the server has no function for", `db.tags.remove("a")`, "'remove' does not exist"],
  [
    "numeric ids with no idType",
    `sync({ notes: { rows: notes, server: rest("/") } })`,
    "'idType' is missing",
  ],
  ["a count that is no number", `notes.in(page, { count: "meta.next" })`, '"meta.total"'],
  [
    "a total's unknown field",
    `notes.totals(sum, (data) => data.amonut++)`,
    "Did you mean 'amount'",
  ],
  ["an incomplete model", `create.store<Count>({ model: {} })`, "n: number"],
];

const errors = compile({
  "good.ts": readFileSync(new URL("good.ts", import.meta.url), "utf8"),
  "add-ons.ts": readFileSync(new URL("add-ons.ts", import.meta.url), "utf8"),
  "sync.ts": readFileSync(new URL("sync.ts", import.meta.url), "utf8"),
  "tables.ts": readFileSync(new URL("tables.ts", import.meta.url), "utf8"),
  ...Object.fromEntries(MISTAKES.map(([, code], i) => [`bad-${i}.ts`, PRELUDE + code])),
});

it("compiles good code, with exact types and no annotation but the Module", () => {
  assert.deepEqual(
    errors.filter(({ file }) => !file?.startsWith("bad-")),
    [],
  );
});

MISTAKES.forEach(([title, , words], i) => {
  it(`rejects ${title} with one short error that names it`, () => {
    const own = errors.filter(({ file }) => file === `bad-${i}.ts`);
    assert.deepEqual(
      own.map(({ line }) => line),
      [4],
      JSON.stringify(own),
    );
    assert.ok(own[0].message.includes(words) && own[0].message.length < 1000, own[0].message);
  });
});

it("declares `any` only for the value of a plain yield", () => {
  const lines = readdirSync("dist/types", { recursive: true })
    .filter((name) => name.endsWith(".d.ts"))
    .flatMap(
      (name) =>
        readFileSync(`dist/types/${name}`, "utf8")
          .replace(/\/\*[^]*?\*\//g, "")
          .match(/\w*<?[\w, ]*\bany\b/g) ?? [],
    );
  assert.deepEqual(lines, ["Generator<Step, unknown, any", "AsyncGenerator<Step, unknown, any"]);
});

it("compiles the demo", () => {
  const names = readdirSync("demo", { recursive: true }).filter((name) => name.endsWith(".ts"));
  assert.deepEqual(
    compile(
      Object.fromEntries(
        names.map((name) => [`demo/${name}`, readFileSync(`demo/${name}`, "utf8")]),
      ),
    ),
    [],
  );
});
