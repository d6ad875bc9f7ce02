import type { Turn } from "../model/turn.js";
import { Mutation, type Recipe } from "../model/mutation.js";
import type { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import type { Engine } from "./engine.js";
import type { Run } from "./run.js";

/** A mutation that names its store, so that any handler may yield it. */
export class StoreMutation extends Mutation {
  constructor(
    readonly engine: Engine,
    recipe: Recipe,
    source?: unknown,
    /** Called before each time that a run writes it. */
    readonly prepare?: (run: Run) => void,
  ) {
    super(recipe, source);
  }
}

/** A run's place in the line of one store. */
class Place {
  turn?: Turn;
  /** The model when the run first took it. */
  model?: Tree;

  constructor(
    readonly engine: Engine,
    private readonly run: Run,
  ) {}

  take(): Turn {
    const { timeline } = this.engine;
    this.model ??= timeline.state.model;
    return (this.turn ??= timeline.open(this.run));
  }

  /** What the earlier actions have made of the model. */
  get beneath(): Tree {
    return (this.turn?.before ?? this.engine.timeline.state).model;
  }

  /** A list replaces the mutations, and a single one is added. */
  write(change: Mutation | Mutation[] | undefined, final?: boolean): void {
    const turn = this.take();
    if (final) this.turn = undefined;
    if (Array.isArray(change)) this.engine.timeline.set(turn, change, final);
    else this.engine.timeline.add(turn, change, final);
  }

  leave(): void {
    const { turn } = this;
    this.turn = undefined;
    if (turn) this.engine.timeline.remove(turn);
  }
}

const namesStore = (mutation: unknown): mutation is StoreMutation =>
  mutation instanceof StoreMutation;

const NOWHERE: readonly Place[] = [];

/** A run's places in all the stores that it changes. They have one fate. */
export class Places {
  readonly home: Place;
  away = NOWHERE;

  constructor(private readonly run: Run) {
    this.home = new Place(run.engine, run);
  }

  in(timeline: Timeline): Place | undefined {
    return [this.home, ...this.away].find(({ engine }) => engine.timeline === timeline);
  }

  /** Hands each mutation to its store. `shown` replaces the progress. If a recipe throws, so does this. */
  write(change: Mutation | Mutation[] | undefined, final?: boolean, shown?: Mutation): void {
    const replaces = Array.isArray(change);
    const isPlain =
      !shown && !this.away.length && !(replaces ? change.some(namesStore) : namesStore(change));
    if (isPlain) return this.home.write(change, final);

    const mutations = [change ?? []].flat();
    const targets = mutations.map((mutation) => this.#placeFor(mutation));
    const showing = shown && this.#placeFor(shown);
    const all = [this.home, ...this.away];
    for (const place of all) {
      const own = mutations.filter((_, i) => targets[i] === place);
      if (this.run.outcome || !(place.turn || own.length || place === showing)) continue;
      if (shown) place.take().shown = place === showing ? shown : undefined;
      place.write(replaces ? own : own[0]);
    }
    // Only now that no recipe has thrown can any be final.
    if (final) for (const place of all) if (place.turn) place.write(undefined, true);
  }

  /** Leaves every line for now. Gives a function that joins them again, at their ends. */
  stepOut(): () => void {
    const { run } = this;
    const mutations = [this.home, ...this.away].flatMap(({ turn }) => turn?.mutations ?? []);
    this.leave();
    return () => run.write(mutations);
  }

  /** Takes back what is not final. */
  leave(): void {
    this.home.leave();
    for (const place of this.away) place.leave();
  }

  #placeFor(mutation: Mutation): Place | undefined {
    const { run } = this;
    if (!namesStore(mutation) || mutation.engine === run.engine) return this.home;
    // On a server, a store outlives the request.
    if (run.engine.inert) return;
    const { engine } = mutation;
    mutation.prepare?.(run);
    let place = this.in(engine.timeline);
    if (!place) {
      engine.welcome(run);
      this.away = [...this.away, (place = new Place(engine, run))];
    }
    return place;
  }
}

/** Runs whose recipes threw on replay. The first `withdrawn` of them have left all their stores. */
const broken: [Run, error: unknown][] = [];
let withdrawn = 0;

export function noteBroken(run: Run, error: unknown): void {
  broken.push([run, error]);
}

/** Called before anyone hears of a change, so that no one sees a run in only some of its stores. */
export function withdrawBroken(): void {
  while (withdrawn < broken.length) broken[withdrawn++]![0].places.leave();
}

export function failBroken(): void {
  while (broken.length) {
    withdrawBroken();
    withdrawn--;
    const [run, error] = broken.shift()!;
    run.fail(error);
  }
}
