import "@shoelace-style/shoelace/dist/components/dialog/dialog.js";
import { html } from "marea";
import { toasts } from "marea/shoelace";
import { expect, mount, playground, tick } from "../support/index.js";

describe("toasts", () => {
  async function setUp() {
    const tries = [];
    const fail = (message) => {
      tries.push(message);
      throw new Error(message);
    };
    const element = await mount({
      handlers: () => ({ load: fail, pay: fail }),
      view: (self) => toasts(self, { retry: ["load"] }),
    });
    const region = element.shadowRoot.querySelector("[aria-live]");
    element.dispatch(["load", "<img src=x>"]);
    element.dispatch(["pay", "Declined."]);
    await tick();
    return { element, tries, region, alerts: [...element.shadowRoot.querySelectorAll("sl-alert")] };
  }

  it("show each fault as text, inside a live region that was there before", async () => {
    const { region, alerts } = await setUp();
    expect(alerts.map((alert) => alert.textContent.replace(/\s+/g, " ").trim())).to.eql([
      "<img src=x> Retry",
      "Declined.",
    ]);
    expect(alerts.map((alert) => alert.open && alert.parentNode === region)).to.eql([true, true]);
    expect(getComputedStyle(region).position).to.equal("fixed");
  });

  it("dismiss the one that is closed", async () => {
    const { element, alerts } = await setUp();
    alerts[0].shadowRoot.querySelector("sl-icon-button").click();
    await tick();
    expect([
      element.model.errors.map((fault) => fault.action),
      alerts.map((alert) => alert.isConnected),
    ]).to.eql([["pay"], [false, true]]);
  });

  it("show and dismiss the faults of a shared store too", async () => {
    const { store, slow } = playground({});
    const element = await mount({ view: () => toasts(store) });
    await slow().fail();
    element.shadowRoot.querySelector("sl-alert").hide();
    await tick();
    expect(store.model.errors).to.eql([]);
  });

  it("retry the action that is safe to offer again", async () => {
    const { element, tries, alerts } = await setUp();
    alerts[0].querySelector("sl-button").click();
    expect([tries.at(-1), element.model.errors.map((fault) => fault.action)]).to.eql([
      "<img src=x>",
      ["pay", "load"],
    ]);
  });

  it("stack above those of another element", async () => {
    const regions = [(await setUp()).region, (await setUp()).region];
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const [lower, upper] = regions.map((region) => region.getBoundingClientRect());
    expect(upper.height).to.be.above(0);
    expect(upper.bottom).to.be.at.most(lower.top);
  });

  it("keep their events from a dialog around them", async () => {
    const heard = [];
    const hear = ({ type }) => heard.push(type);
    const element = await mount({
      view: (self) =>
        html`<sl-dialog @sl-hide=${hear} @sl-after-hide=${hear}>${toasts(self)}</sl-dialog>`,
    });
    element.dispatch(["unknown"]);
    await tick();
    await element.shadowRoot.querySelector("sl-alert").hide();
    expect([heard, element.model.errors]).to.eql([[], []]);
  });
});
