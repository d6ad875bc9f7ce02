import { afterTest, expect, tick } from "../support/index.js";
import { tab } from "./support.js";

describe("an action with no payload", () => {
  it("has none when it is restored from the journal", async () => {
    const payloads = [];
    const handlers = ({ send }) => ({
      *ping(payload) {
        payloads.push(payload);
        yield* send("ping");
      },
    });
    const first = tab({ handlers });
    await first.box.ready;
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("The page has gone.", "AbortError");
    };
    afterTest(() => (IDBObjectStore.prototype.put = put));
    first.bound.ping();
    dispatchEvent(new Event("pagehide"));
    first.box.detach();
    dispatchEvent(new Event("pageshow"));
    await tick();
    IDBObjectStore.prototype.put = put;
    await tab({ key: first.key, handlers }).request(0);
    expect(payloads.at(-1)).to.equal(undefined);
  });
});
