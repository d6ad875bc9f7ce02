/** What the page around an element holds, where the bare tag would not show what the element is for. */
export const MARKUP = {
  "x-card": '<x-card user-id="7"></x-card>',
  "x-disclosure":
    '<x-disclosure><span slot="summary">When is high tide?</span><p>At ten past four.</p></x-disclosure>',
  "x-switch": "<label><x-switch></x-switch> Anchor light</label>",
  "x-user":
    "<x-user></x-user><p><button onclick=\"document.querySelector('x-user').userId++\">Next user</button></p>",
};
