import type { Turn } from "../model/turn.js";
import { Mutation, type Recipe } from "../model/mutation.js";
import type { Timeline } from "../model/timeline.js";
import { type Tree, ensure } from "../model/tree.js";
import type { Venue } from "./engine.js";
import type { Run } from "./run.js";

/** A mutation that names its store, so that any handler may yield it. */
export class StoreMutation extends Mutation {
  constructor(
    /** The store, or what finds it and makes it ready each time that a run writes this. */
    readonly target: Venue | ((run: Run) => Venue),
    recipe: Recipe,
    source?: unknown,
  ) {
    super(recipe, source);
  }
}

/** A run's place in the line of one store. */
export class Place {
  turn?: Turn;
  /** The model when the run first took it. */
  model?: Tree;

  constructor(
    readonly engine: Venue,
    private readonly run: Run,
  ) {}

  take(): Turn {
    const { timeline } = this.engine;
    const { run } = this;
    const turnOf = (other: Run): Turn | undefined => other.places.in(timeline)?.turn;
    if (!this.turn) {
      const next = run.identity?.origin?.later.find(turnOf);
      this.turn = timeline.open(run, next && turnOf(next));
      this.model ??= this.beneath;
    }
    return this.turn;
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

/** A run's places in all the stores that it changes. They have one fate. */
export class Places {
  readonly home: Place;
  readonly away: Place[] = [];
  /** An action may change thousands of rows, each of which has a line. */
  #byTimeline?: Map<Timeline, Place>;

  constructor(private readonly run: Run) {
    this.home = new Place(run.engine, run);
  }

  in(timeline: Timeline): Place | undefined {
    return timeline === this.home.engine.timeline ? this.home : this.#byTimeline?.get(timeline);
  }

  /** Hands each mutation to its store. `shown` replaces the progress. If a recipe throws, so does this. */
  write(change: Mutation | Mutation[] | undefined, final?: boolean, shown?: Mutation): void {
    const replaces = Array.isArray(change);
    const isPlain =
      !shown && !this.away.length && !(replaces ? change.some(namesStore) : namesStore(change));
    if (isPlain) return this.home.write(change, final);

    const shares = this.share([change ?? []].flat());
    const showing = shown && this.#placeFor(shown);
    const all = [this.home, ...this.away];
    for (const place of all) {
      const own = shares.get(place) ?? [];
      if (this.run.outcome || !(place.turn || own.length || place === showing)) continue;
      if (shown) place.take().shown = place === showing ? shown : undefined;
      place.write(replaces ? own : own[0]);
    }
    // Only now that no recipe has thrown can any be final.
    if (final) for (const place of all) if (place.turn) place.write(undefined, true);
  }

  /** Sorts mutations by the place that each is for. */
  share(mutations: Mutation[]): Map<Place | undefined, Mutation[]> {
    const shares = new Map<Place | undefined, Mutation[]>();
    for (const mutation of mutations)
      ensure(shares, this.#placeFor(mutation), () => []).push(mutation);
    return shares;
  }

  /** Takes back what is not final. */
  leave(): void {
    this.home.leave();
    for (const place of this.away) place.leave();
  }

  #placeFor(mutation: Mutation): Place | undefined {
    const { run } = this;
    if (!namesStore(mutation) || mutation.target === run.engine) return this.home;
    // On a server, a store outlives the request.
    if (run.engine.inert) return;
    const { target } = mutation;
    const engine = typeof target === "function" ? target(run) : target;
    let place = this.in(engine.timeline);
    if (!place) {
      engine.welcome(run);
      this.away.push((place = new Place(engine, run)));
      (this.#byTimeline ??= new Map()).set(engine.timeline, place);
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
