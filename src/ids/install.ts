import { type Ids, seams } from "../action/seams.js";
import { tracked } from "../reads/reads.js";
import { revive } from "./create.js";
import { identification } from "./identify.js";
import { enclose, isHeld, lastNaming, meet, watch } from "./meet.js";
import { idsIn, rekey, translate, translateKey } from "./search.js";
import { Stage, type Temp, census } from "./temp.js";

export const isOpen = (temp: Temp): boolean => tracked(temp, () => temp.stage !== Stage.Named);

/** The edition at which each map last had its keys renamed. */
const rekeyed = new WeakMap<object, number>();

const ids: Ids = {
  enclose(run) {
    revive(run);
    enclose(run);
  },
  watch,
  meet,
  translate,
  isHeld,
  key: translateKey,
  identify: identification,

  rekey(map) {
    if (lastNaming.run && rekeyed.get(map) !== census.edition) rekey(map);
    rekeyed.set(map, census.edition);
  },

  isUnnamed: (value) => census.open > 0 && [...idsIn(value).keys()].filter(isOpen).length > 0,

  whenNamed(value, named, fallen) {
    const temp = [...idsIn(value).keys()].find(({ stage }) => stage !== Stage.Named);
    if (!temp) return named();
    if (temp.stage === Stage.Fallen && fallen) {
      return fallen(new Error(`The creation of ${temp.id} was taken back.`));
    }
    const stop = temp.subscribe(() => (stop(), ids.whenNamed(value, named, fallen)));
  },
};

/** Until this is called, the engine looks for no ids. */
export function installIds(): void {
  seams.ids = ids;
}
