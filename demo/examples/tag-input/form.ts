import { html } from "marea";
import { submit } from "marea/forms";

const show = submit((data) => (document.querySelector("output")!.value = JSON.stringify(data)));

/** The tag input between two of Shoelace's fields. */
export const markup = html`
  <form class="split" @submit=${show}>
    <sl-input name="title" label="Title" value="Spring tides" required></sl-input>
    <x-tag-input name="tags" value="tides, moon" max="4" required>
      <span slot="label">Tags</span>
      <span slot="help-text">Up to four. Enter or a comma adds one, and ← goes back to them.</span>
    </x-tag-input>
    <sl-checkbox name="draft">Keep as a draft</sl-checkbox>
    <div>
      <sl-button type="submit" variant="primary">Save</sl-button>
      <sl-button type="reset">Reset</sl-button>
    </div>
    <output></output>
  </form>
`;
