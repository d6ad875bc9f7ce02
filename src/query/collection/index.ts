import { currentFrame, outside } from "../../action/ambient.js";
import { seams } from "../../action/seams.js";
import type { Snapshot } from "../../model/apply.js";
import { unmarked } from "../../model/line.js";
import { answer } from "../../model/marks/answer.js";
import { validator } from "../../model/marks/validate.js";
import { type Tree, isObject } from "../../model/tree.js";
import { firstDraw } from "../../reads/first-draw.js";
import { tracked } from "../../reads/reads.js";
import { introduce } from "../../scope/witness.js";
import { DEFINITION, type Definition } from "../resource/define.js";
import type { Slot } from "../resource/slot.js";
import { isServer, server } from "../served.js";
import { Lining } from "./lining.js";
import type { Rules } from "./list.js";
import * as mutations from "./mutations.js";
import { type Binding, servedRow } from "./served.js";
import { Site } from "./site.js";
import { Table } from "./table.js";
import type { Collection, CollectionOptions } from "./types.js";

function checkId(id: unknown, what: string): void {
  if (id == null || isObject(id))
    throw new TypeError(`collection: ${what}, and got ${String(id)}.`);
}

function handleOf(table: Table, bindings: readonly Binding[], given: unknown): unknown {
  const id = (): unknown => seams.ids?.meet(given) ?? given;
  const snapshot = (): Snapshot => {
    if (firstDraw || server.request?.()) return unmarked({ row: servedRow(bindings, id()) });
    const row = table.find(given);
    return row?.line?.timeline.state ?? unmarked({ row: row?.value });
  };
  const read = <T>(value: () => T): T => {
    // This has a view run again when the id turns real.
    seams.ids?.isUnnamed(given);
    return tracked(table.sourceOf(String(id())), value);
  };
  const checked = (): unknown => (checkId(given, `pass the row's ${table.key}`), id());
  id();
  return {
    get data() {
      return read(() => {
        // An action that has changed it reads it as of its own place.
        const [frame, line] = [currentFrame(), table.find(given)?.line];
        const place = line && frame?.run.places.in(line.timeline);
        const model =
          (frame?.kind === "effect" ? place?.beneath : place?.model) ?? snapshot().model;
        return (seams.ids?.watch(model) ?? model).row ?? undefined;
      });
    },
    validate: validator((asked) =>
      read(() =>
        answer(snapshot(), asked.item ? asked : { ...asked, path: ["row", ...asked.path] }),
      ),
    ),
    produce: (recipe: (row: Tree) => unknown) => mutations.produce(table, checked(), recipe),
    remove: () => mutations.remove(table, checked()),
    confirm: (saved: Tree) => mutations.confirm(table, checked(), saved),
  };
}

function bind(table: Table, definition: Definition, rules: Rules): void {
  const greet = (slot: Slot): void => {
    // A request only renders, and what it has must not be there for the next.
    if (!server.request?.())
      ((slot.layer ??= new Lining(slot)) as Lining).add(new Site(table, slot, rules));
  };
  definition.greeters.push(greet);
  outside(() => definition.ledger().slots.forEach(greet));
}

/**
 * Makes the copies of a row, in whichever entries, one row. An edit shows in all of them and moves
 * it between lists, and news of all else keeps coming while it is on its way.
 *
 * @example
 * const issues = collection<Issue>()
 *   .in(list, { path: "items", where: (row, status) => row.status === status })
 *   .in(detail);
 * yield issues(id).produce((row) => (row.status = pending("closed")));
 */
export function collection<Row extends object>(
  options: CollectionOptions<Row> = {},
): Collection<Row> {
  const { key = "id", version } = options;
  if (![key, version ?? key].every((name) => typeof name === "string"))
    throw new TypeError("collection: key and version are the names of fields.");
  const table = new Table(key, version);
  const bindings: Binding[] = [];
  const keyed = (row: Tree, method: string): Tree => {
    checkId(row?.[key], `${method}() takes a row with its ${key}`);
    return seams.ids?.meet(row) ?? row;
  };
  const push = (id: unknown, news: Tree | null): void =>
    outside(() => server.request?.() || table.receive(table.open(id), news)) as void;
  if (!isServer()) introduce(table);

  const self: unknown = Object.assign((id: unknown) => handleOf(table, bindings, id), {
    in(
      resource: { [DEFINITION]?: Definition },
      { path, where, order, grows }: Partial<Rules> & { path?: string } = {},
    ) {
      const definition = resource?.[DEFINITION];
      if (!definition)
        throw new TypeError("collection: in() takes a resource, and not one of its entries.");
      if (
        typeof (path ?? "") !== "string" ||
        ![where, order, grows].every((rule) => !rule || typeof rule === "function")
      )
        throw new TypeError(
          "collection: path is a text, and where, order and grows are functions.",
        );
      const keys = path ? path.split(".") : definition.isInfinite ? ["pages"] : [];
      if (
        bindings.some(
          (one) => one.definition === definition && one.rules.keys.join() === keys.join(),
        )
      )
        return self;
      const rules = { key, keys, where, order, grows };
      bindings.push({ definition, rules });
      bind(table, definition, rules);
      return self;
    },
    add: (row: Tree) => mutations.add(table, keyed(row, "add")),
    receive: (row: Tree) => push(keyed(row, "receive")[key], row),
    forget: (id: unknown) => (checkId(id, `forget() takes a row's ${key}`), push(id, null)),
  });
  return self as Collection<Row>;
}
