import type { Snapshot } from "../../model/apply.js";
import { carry } from "../../model/marks/carry.js";
import { type Placed, addMarks } from "../../model/marks/marks.js";
import { share } from "../../model/share.js";
import { isObject } from "../../model/tree.js";
import { type Arrival, type Layer, OLD } from "../resource/layer.js";
import type { Slot } from "../resource/slot.js";
import type { Laid } from "./display.js";
import type { Site } from "./site.js";

/** All the sites of one entry, in whichever collections. A row may have rows inside it. */
export class Lining implements Layer {
  /** The outermost first. */
  readonly #sites: Site[] = [];
  readonly #shared = new WeakMap<Laid, unknown>();
  readonly #marked = new WeakMap<Snapshot, [edition: number, marked: Snapshot]>();
  #last: unknown;
  /** The arrival of what the entry had before a site was added. */
  #earlier?: Arrival;

  constructor(private readonly slot: Slot) {}

  get isBusy(): boolean {
    return this.#sites.some(({ writers }) => writers.size);
  }

  add(site: Site): void {
    const { data, arrived, debt } = this.slot;
    const depth = ({ list }: Site): number => list.rules.keys.length;
    this.#sites.push(site);
    this.#sites.sort((a, b) => depth(a) - depth(b));
    if (data === undefined) return;
    this.#earlier = arrived
      ? { began: Math.min(debt.began || arrived, arrived), came: arrived }
      : OLD;
    this.slot.relay();
  }

  contests(answer: unknown, arrival: Arrival): boolean {
    return this.#sites.some((site) => site.contests(answer, arrival));
  }

  absorb(data: unknown, arrival: Arrival | undefined, keep: (data: unknown) => void): void {
    const inward = this.#sites.toReversed();
    const earlier = this.#earlier;
    this.#earlier = undefined;
    for (const site of inward)
      data = site.absorb(data, site.filled === undefined ? (earlier ?? arrival) : arrival);
    // An outer row may have brought other inner ones.
    if (inward.length > 1) for (const site of inward) data = site.absorb(data, undefined);
    keep(data);
    for (const { table } of inward) table.flush();
  }

  lay(data: unknown): unknown {
    return this.#layAll(data).data;
  }

  mark(snapshot: Snapshot, hash: string): Snapshot {
    const { data, layers } = this.#layAll(snapshot.model[hash]);
    const edition = this.#sites.reduce((sum, { display }) => sum + display.edition, 0);
    const known = this.#marked.get(snapshot);
    if (known?.[0] === edition) return known[1];
    const model = { [hash]: data };
    const own = carry(snapshot.marks, {
      before: snapshot.model,
      after: model,
      originOf: (value) => value,
      moveOf() {},
    });
    const placed = layers
      .flatMap((laid, i) => this.#sites[i]!.display.marks(laid))
      .map(([path, mark]): Placed => [[hash, ...path], mark]);
    const marked = { model, marks: addMarks(own, placed), added: snapshot.added + placed.length };
    this.#marked.set(snapshot, [edition, marked]);
    return marked;
  }

  forget(isClosed: boolean): void {
    for (const site of this.#sites) {
      site.forget();
      if (isClosed) site.table.sites.delete(site);
      site.table.sweep();
    }
    this.#last = undefined;
  }

  #layAll(data: unknown): { data: unknown; layers: Laid[] } {
    const { slot } = this;
    const isEdited = data !== slot.data && slot.data !== undefined;
    const layers: Laid[] = [];
    // A subscriber may ask between a commit and its way into the cache.
    for (const { table } of this.#sites) table.settle();
    if (!isEdited && slot.data !== undefined) data = slot.data;
    for (const { display } of this.#sites) {
      if (!isObject(data)) break;
      data = layers[layers.push(display.lay(data, isEdited)) - 1]!.data;
    }
    if (layers.length < 2) return { data, layers };
    // Putting an inner row in makes a new outer one each time, which a list would draw again.
    const inner = layers.at(-1)!;
    if (!this.#shared.has(inner)) this.#shared.set(inner, (this.#last = share(this.#last, data)));
    return { data: this.#shared.get(inner), layers };
  }
}
