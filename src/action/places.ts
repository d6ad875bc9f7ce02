import { DEV } from "../dev.js";
import { Mutation, type Recipe } from "../model/mutation.js";
import type { Timeline } from "../model/timeline.js";
import { type Tree, ensure } from "../model/tree.js";
import type { Turn } from "../model/turn.js";
import { currentFrame } from "./call-context.js";
import type { MutationTarget } from "./engine.js";
import type { Run } from "./run.js";
import { watchForUse } from "./unused.js";

/** A mutation that names the store or row that it edits, so that any handler may yield it. */
export class TargetedMutation extends Mutation {
  constructor(
    /**
     * The target, or a function that finds and prepares it each time that a run writes this
     * mutation.
     */
    readonly target: MutationTarget | ((run: Run) => MutationTarget),
    recipe: Recipe,
    source?: unknown,
  ) {
    super(recipe, source);
    if (DEV) watchForUse(currentFrame()?.run.engine, this);
  }
}

export interface WriteOptions {
  /** Commits: the mutations can no longer be rolled back, and the run gives up its turns. */
  readonly final?: boolean;
  /** Replaces the progress that `task.show` has put on top of the mutations. */
  readonly shown?: Mutation;
}

/** A run's part in one store or row. It holds the run's turn in that timeline. */
export class Place {
  turn?: Turn;
  /** The model as it was when the run first took a turn here. */
  model?: Tree;

  constructor(
    readonly engine: MutationTarget,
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

  /** A list replaces the turn's mutations. A single mutation is added to them. */
  write(change: Mutation | Mutation[] | undefined, { final }: WriteOptions = {}): void {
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

const isTargeted = (mutation: unknown): mutation is TargetedMutation =>
  mutation instanceof TargetedMutation;

/** A run's places in all the stores and rows that it edits. They commit or roll back together. */
export class Places {
  readonly home: Place;
  readonly away: Place[] = [];
  /** An index of `away`, since an action may edit thousands of rows. */
  #byTimeline?: Map<Timeline, Place>;

  constructor(private readonly run: Run) {
    this.home = new Place(run.engine, run);
  }

  get all(): Place[] {
    return [this.home, ...this.away];
  }

  in(timeline: Timeline): Place | undefined {
    return timeline === this.home.engine.timeline ? this.home : this.#byTimeline?.get(timeline);
  }

  /** Writes each mutation to its target. If a recipe throws, so does this. */
  write(change: Mutation | Mutation[] | undefined, options: WriteOptions = {}): void {
    const { final, shown } = options;
    const replaces = Array.isArray(change);
    const isPlain =
      !shown && !this.away.length && !(replaces ? change.some(isTargeted) : isTargeted(change));
    if (isPlain) return this.home.write(change, options);

    const shares = this.groupByPlace([change ?? []].flat());
    const showing = shown && this.#placeFor(shown);
    const { all } = this;
    for (const place of all) {
      const own = shares.get(place) ?? [];
      if (this.run.outcome || !(place.turn || own.length || place === showing)) continue;
      if (shown) place.take().shown = place === showing ? shown : undefined;
      place.write(replaces ? own : own[0]);
    }
    // No place commits until the recipes of all places have run without an error.
    if (final) for (const place of all) if (place.turn) place.write(undefined, options);
  }

  /** Sorts mutations by the place that each is for. */
  groupByPlace(mutations: Mutation[]): Map<Place | undefined, Mutation[]> {
    const shares = new Map<Place | undefined, Mutation[]>();
    for (const mutation of mutations)
      ensure(shares, this.#placeFor(mutation), () => []).push(mutation);
    return shares;
  }

  /** Rolls back all that has not been committed. */
  leave(): void {
    this.home.leave();
    for (const place of this.away) place.leave();
  }

  #placeFor(mutation: Mutation): Place | undefined {
    const { run } = this;
    if (!isTargeted(mutation) || mutation.target === run.engine) return this.home;
    // On a server, a shared store outlives the request, so a request must not edit it.
    if (run.engine.inert) return;
    const { target } = mutation;
    const engine = typeof target === "function" ? target(run) : target;
    let place = this.in(engine.timeline);
    if (!place) {
      engine.welcome(run);
      place = new Place(engine, run);
      this.away.push(place);
      (this.#byTimeline ??= new Map()).set(engine.timeline, place);
    }
    return place;
  }
}

/**
 * The runs whose recipes threw in a replay. The first `withdrawn` of them have been rolled back
 * everywhere.
 */
const broken: { run: Run; error: unknown }[] = [];
let withdrawn = 0;

export function noteBroken(run: Run, error: unknown): void {
  broken.push({ run, error });
}

/**
 * Rolls the broken runs back. Call it before notifying, so that no listener sees a run in only some
 * of its stores.
 */
export function withdrawBroken(): void {
  while (withdrawn < broken.length) {
    const { run } = broken[withdrawn]!;
    withdrawn++;
    run.places.leave();
  }
}

export function failBroken(): void {
  while (broken.length) {
    withdrawBroken();
    withdrawn--;
    const { run, error } = broken.shift()!;
    run.fail(error);
  }
}
