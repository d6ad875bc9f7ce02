/** Immer's public flag for a class whose instances it should draft. */
const DRAFTABLE = Symbol.for("immer-draftable");

interface Methods<T> {
  /** Transforms a present value. Absence and faults pass through. */
  map<U>(fn: (value: T) => U): Maybe<U>;
  /** The value if it is present, else the fallback. */
  otherwise<U>(fallback: U): T | U;
  match<A, B, C>(cases: {
    present: (value: T) => A;
    absent: () => B;
    fault: (error: unknown) => C;
  }): A | B | C;
}

/** A value, its absence, or the reason why it could not be had. */
export type Maybe<T> = Methods<T> &
  (
    | { readonly kind: "present"; readonly value: T }
    | { readonly kind: "absent" }
    | { readonly kind: "fault"; readonly error: unknown }
  );

export class Variant<T> implements Methods<T> {
  declare readonly kind: Maybe<T>["kind"];
  declare readonly value: T;
  declare readonly error: unknown;

  // Immer looks inside, so a recipe can wrap a part of its draft.
  get [DRAFTABLE](): boolean {
    return true;
  }

  map<U>(fn: (value: T) => U): Maybe<U> {
    return this.kind === "present" ? Maybe.Present(fn(this.value)) : (this as unknown as Maybe<U>);
  }

  otherwise<U>(fallback: U): T | U {
    return this.kind === "present" ? this.value : fallback;
  }

  match<A, B, C>(cases: {
    present: (value: T) => A;
    absent: () => B;
    fault: (error: unknown) => C;
  }): A | B | C {
    if (this.kind === "present") return cases.present(this.value);
    return this.kind === "fault" ? cases.fault(this.error) : cases.absent();
  }
}

const variant = <T>(fields: object): Maybe<T> =>
  Object.assign(new Variant<T>(), fields) as Maybe<T>;

/**
 * Keeps a failure with the field that it concerns, instead of failing the whole action.
 *
 * @example
 * draft.avatar = response.ok ? Maybe.Present(url) : Maybe.Fault(response.status);
 * html`<img src=${self.model.avatar.otherwise("blank.svg")} />`;
 */
export const Maybe = {
  Present: <T>(value: T): Maybe<T> => variant({ kind: "present", value }),
  Absent: <T = never>(): Maybe<T> => variant({ kind: "absent" }),
  Fault: <T = never>(error: unknown): Maybe<T> => variant({ kind: "fault", error }),
};
