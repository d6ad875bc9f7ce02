/** The manual's switch and disclosure, beside the native elements that they are modelled on. */
import "/docs/how-to/components/disclosure.js";
import "/docs/how-to/components/switch.js";
import { expect, place, tick } from "../support/index.js";

const press = (key) => async (control) => {
  (control.querySelector("summary") ?? control).focus();
  await fetch(`/press/${key}`);
};

/** Runs the steps on one element, and gives what `look` sees at once after each. */
async function trace(markup, steps, events, look) {
  const root = place(markup);
  const control = root.querySelector("#it");
  const [seen, heard] = [[], []];
  root.addEventListener(events, () => heard.push(events));
  await tick();
  for (const [title, step] of steps) {
    await step(control, root);
    seen.push([title, ...look(control, root), heard.splice(0).length]);
    await tick();
  }
  root.remove();
  return seen;
}

describe("the manual's switch", () => {
  const click = ["click", (it) => it.click()];
  const reset = ["reset", (_, form) => form.reset()];
  const set = (name, value) => [`${name} = ${value}`, (it) => void (it[name] = value)];
  const attribute = (name, is) => [`[${name}] ${is}`, (it) => it.toggleAttribute(name, is)];
  const fieldset = (is) => [
    `fieldset ${is}`,
    (_, form) => void (form.firstElementChild.disabled = is),
  ];
  const label = ["label", (_, form) => form.querySelector("label").click()];
  const custom = (text) => [`custom ${text}`, (it) => it.setCustomValidity(text)];
  const submit = [
    "submit",
    (_, form) => {
      form.onsubmit = (event) => (
        event.preventDefault(),
        (form.submitted = (form.submitted ?? 0) + 1)
      );
      form.requestSubmit();
    },
  ];
  const steps = [
    ...[
      attribute("checked", true),
      attribute("checked", false),
      click,
      click,
      label,
      ["Space", press("Space")],
    ],
    ...[
      attribute("checked", true),
      reset,
      attribute("checked", false),
      set("checked", true),
      submit,
      set("value", "yes"),
    ],
    ...[
      set("required", true),
      reset,
      submit,
      label,
      custom("No."),
      submit,
      custom(""),
      submit,
      set("name", "other"),
    ],
    ...[
      fieldset(true),
      click,
      label,
      set("checked", false),
      fieldset(false),
      set("disabled", true),
      click,
    ],
    ...[set("disabled", false), click, attribute("checked", true), set("checked", false), reset],
  ];
  const look = (it, form) => [
    it.checked,
    String(new URLSearchParams(new FormData(form))),
    form.checkValidity(),
    form.submitted,
    it.willValidate && [it.validity.valueMissing, it.validity.customError],
  ];
  const around = (control) =>
    `<form><fieldset><label for="it">Alarm</label>${control}</fieldset></form>`;

  it("has the state, form data, validity and events of a checkbox at each step", async () => {
    const native = await trace(
      around('<input type="checkbox" id="it" name="alarm" />'),
      steps,
      "change",
      look,
    );
    expect(
      await trace(around('<x-switch id="it" name="alarm"></x-switch>'), steps, "change", look),
    ).to.eql(native);
    expect(native.filter((row) => row.at(-1)).map(([title]) => title)).to.eql([
      "click",
      "click",
      "label",
      "Space",
      "label",
      "click",
    ]);
  });
});

describe("the manual's disclosure", () => {
  const click = ["click", (it) => (it.shadowRoot ?? it).querySelector("button, summary").click()];
  const steps = [
    ...[
      click,
      ["Enter", press("Enter")],
      ["Space", press("Space")],
      ["property", (it) => void (it.open = false)],
    ],
    ["attribute", (it) => it.setAttribute("open", "")],
    ["both", (it) => ((it.open = false), (it.open = true), it.removeAttribute("open"))],
    click,
  ];
  const look = (it) => [it.open, it.hasAttribute("open")];

  it("has the state of <details> at each step, and events only where the user acted", async () => {
    const native = await trace(
      '<div><details id="it"><summary>More</summary></details></div>',
      steps,
      "click",
      look,
    );
    const own = '<div><x-disclosure id="it"><span slot="summary">More</span></x-disclosure></div>';
    expect(await trace(own, steps, "open-change", look)).to.eql(native);
    expect(native.map(([, open]) => +open).join("")).to.equal("1010101");
  });

  it("stays shut when a listener prevents that", async () => {
    const disclosure = place("<x-disclosure></x-disclosure>");
    disclosure.addEventListener("before-change", (event) => event.preventDefault());
    await disclosure.dispatch(["toggle"]);
    expect(disclosure.open).to.equal(false);
  });
});
