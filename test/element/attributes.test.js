import { define, expect, faults, place, tick } from "../support/index.js";

/** Gives the value of a prop whose attribute says `text`, and the faults' messages. */
async function read(options, text) {
  const element = document.createElement(define({ props: { value: options } }));
  element.setAttribute("value", text);
  place(element);
  await tick();
  return [element.value, ...faults.splice(0).map(({ message }) => message)];
}

const tone = { values: ["calm", "loud"], default: "calm" };

describe("an attribute", () => {
  for (const [options, text, value] of [
    [{ type: Array }, '\uFEFF ["a"]\r\n', ["a"]],
    [{ type: Object }, '\n{ "a": 1 }\u00A0', { a: 1 }],
    [{ type: Number }, " 7 ", 7],
    [{ type: String }, " a ", " a "],
    [tone, " LOUD ", "loud"],
    [{ values: [1, 2] }, "2", 2],
    [{ type: Date }, " 2026-05-01 ", new Date(Date.UTC(2026, 4, 1))],
    [{ type: Date }, "2026-05-01T09:30+02:00", new Date(Date.UTC(2026, 4, 1, 7, 30))],
    [{ converter: (text) => text.split(",") }, "a,b", ["a", "b"]],
  ]) {
    it(`reads ${JSON.stringify(text)}`, async () => {
      expect(await read(options, text)).to.eql([value]);
    });
  }

  const refuses = () => {
    throw new Error("No commas.");
  };
  for (const [options, text, cause] of [
    [{ type: Date }, "05/01/2026", "is not an ISO 8601 date"],
    [{ type: Date }, "2026-02-30", "is not an ISO 8601 date"],
    [{ type: Date }, "May 1", "is not an ISO 8601 date"],
    [{ type: Number, default: 1 }, "1,5", "is not a number"],
    [tone, "shrill", "is not one of calm, loud"],
    [{ converter: refuses, default: "x" }, "a,b", "No commas."],
  ]) {
    it(`keeps the default for ${text}, and names the cause`, async () => {
      const [value, ...messages] = await read(options, text);
      expect([value, messages.length]).to.eql([options.default, 1]);
      expect(messages[0]).to.include(`value="${text}"`).and.include(cause);
    });
  }

  it("quotes an excerpt of broken JSON, with the parser's reason", async () => {
    const text = `[${'"row", '.repeat(500)}]`;
    const [, message] = await read({ type: Array }, text);
    expect(() => JSON.parse(text)).to.throw(/is not a JSON array \((.+)\), so/s.exec(message)[1]);
    expect(message.length).to.be.below(300);
  });

  it("reflects a date as ISO 8601, and another value through its converter", async () => {
    const tag = define({
      props: {
        due: { type: Date, reflect: true },
        tags: { reflect: true, converter: { toAttribute: (tags) => tags?.join(" ") } },
      },
    });
    const element = Object.assign(place(`<${tag}></${tag}>`), { due: new Date(0), tags: [1, 2] });
    await tick();
    expect(["due", "tags"].map((name) => element.getAttribute(name))).to.eql([
      "1970-01-01T00:00:00.000Z",
      "1 2",
    ]);
  });
});
