import { fc, immer } from "../support/peers.bundle.js";
import { expect, playground } from "../support/index.js";

const initial = () => ({
  rows: Array.from({ length: 24 }, (_, id) => ({ id, n: id % 3, meta: { seen: 0 } })),
  out: [],
});

/** Honest searches, and every way we know for a callback to get at its item. */
const OPERATIONS = [
  (d, k) => (d.rows.find((row) => row.id === k) ?? {}).n++,
  (d, k) =>
    d.out.push(
      d.rows.findIndex((row) => row.id === k),
      d.rows.some((row) => row.n > k),
    ),
  (d, k) => d.rows.filter((row) => row.n === k % 3).forEach((row) => row.meta.seen++),
  (d, k) => (d.rows = d.rows.filter((row) => row.id !== k)),
  (d, k) => d.rows.find((row) => row.n++ > k),
  (d, k) => d.rows.find((row) => (row.n = k) < 0),
  (d, k) => d.rows.some((row) => ([row.n] = [k]) < 0),
  (d) => d.rows.some((row) => !delete row.meta.gone),
  (d, k) => d.rows.some((row) => !Object.assign(row, { n: k })),
  (d, k) => d.rows.some((row) => !Object.assign(row.meta, { seen: k })),
  (d, k) => d.rows.some((row) => !Object.assign(row.valueOf(), { n: k })),
  (d, k) => d.rows.some((row) => !Object.assign({ ...row }.meta, { seen: k })),
  (d, k) => d.rows.some((row) => !`${Object.assign(row, { n: k })}`),
  (d, k) => d.rows.some(({ meta }) => !Object.assign(meta, { seen: k })),
  (d, k) => d.rows.some((_, i, all) => !Object.assign(all[i], { n: k })),
  (d, k) =>
    d.rows.some(function () {
      return !Object.assign(arguments[0], { n: k });
    }),
  (d, k) => d.out.push(d.rows.findIndex((row) => row === d.rows[k])),
  (d, k) => d.out.push(d.rows.indexOf(d.rows.find((row) => row.id === k))),
  (d, k) => d.rows.splice(k, 2).forEach((row) => (row.n++, d.out.push(row))),
  (d, k) => d.rows.splice(k, 0, { id: 100 + k, n: 0, meta: d.rows[0].meta }),
  (d, k) => d.rows.splice(k % 5, 0, ...d.rows.splice(k, 1)),
  (d, k) => d.rows.splice(-k - 1, 1),
  (d, k) => (d.rows[k] ?? { meta: {} }).meta.seen++,
  (d) => d.rows.sort((a, b) => a.n - b.n || a.id - b.id),
  (d) => d.rows.concat().at(-1).n++,
  (d) => d.rows.pop().n++,
];

describe("the shortcuts for long arrays", () => {
  it("give what plain Immer gives, and never change the earlier state", () => {
    const operation = fc.tuple(fc.nat(OPERATIONS.length - 1), fc.nat(25));
    const plain = new immer.Immer({ autoFreeze: false });
    const property = fc.property(
      fc.array(operation, { minLength: 1, maxLength: 4 }),
      (operations) => {
        const recipe = (draft) => operations.forEach(([which, k]) => OPERATIONS[which](draft, k));
        const model = initial();
        const { store, now } = playground(model);
        now(recipe);
        const { errors, ...result } = store.model;
        expect(errors).to.eql([]);
        expect(model).to.eql(initial());
        expect(result).to.eql(plain.produce(initial(), recipe));
      },
    );
    fc.assert(property, { seed: 7, numRuns: 1500 });
  });

  it("keep the identity of the rows that were only passed over", () => {
    const model = initial();
    const { store, now } = playground(model);
    now((draft) =>
      draft.rows.splice(
        draft.rows.findIndex((row) => row.id === 3),
        1,
      ),
    );
    now((draft) => draft.rows.find((row) => row.id === 9).n++);
    expect(store.model.rows.filter((row) => !model.rows.includes(row)).map((row) => row.id)).to.eql(
      [9],
    );
  });

  it("are not affected by the page's own Immer, and do not affect it", () => {
    immer.enableArrayMethods();
    const { store, now } = playground(initial());
    now((draft) => (draft.out = [{}]));
    expect([
      Object.isFrozen(store.model.out),
      Object.isFrozen(immer.produce({}, (d) => void (d.a = 1))),
    ]).to.eql([false, true]);
  });
});
