import { create, each, html, utils } from "marea";
import { submit } from "marea/forms";
import { persist } from "marea/persist";
import { collection } from "marea/query";
import { syncStatus } from "marea/shoelace";
import { offline, rest, sync } from "marea/sync";
import { loadNotice } from "../common/load-notice.js";

type Note = { id: number; owner: string; text: string };
type Session = { Model: { user: string | null }; Actions: ["set", string | null] };

// This store stands in for a session cookie, which every tab has too.
const session = create.store<Session>({
  model: { user: null },
  controller: create.controller<Session>(() => ({ set: utils.set("user") })),
});
persist(session, { key: "marea-demo-session", version: 1 });

/** Each user has a `db` of their own, stored under their own key. */
const openDb = (user: string) =>
  sync(
    { notes: { rows: collection<Note>(), server: rest("/api/notes"), idType: Number } },
    { storage: offline({ key: `notes:${user}`, version: 1 }) },
  );

let current: { user: string; db: ReturnType<typeof openDb> } | undefined;
function followSession(): void {
  const { user } = session.model;
  if (user !== current?.user) current = user ? { user, db: openDb(user) } : undefined;
}
session.subscribe(followSession);
followSession();

function notesOf({ user, db }: NonNullable<typeof current>) {
  const notes = db.notes.list({ where: { owner: user } });
  const add = submit<Note>(({ text }, form) => {
    db.notes.create({ owner: user, text });
    form.reset();
  });
  async function signOut(): Promise<void> {
    const unsaved = db.waiting.length + db.refused.length;
    if (unsaved && !confirm("Some changes have not been saved. Sign out and lose them?")) return;
    // This forgets the user's notes and edits: in memory, in storage, and in every tab.
    await db.end();
    session.dispatch(["set", null]);
  }
  return html`
    <p>
      Signed in as <b>${user}</b> <sl-button size="small" @click=${signOut}>Sign out</sl-button>
    </p>
    <form @submit=${add}><sl-input name="text" label="New note" required></sl-input></form>
    <ul>
      ${each(
        notes.data ?? [],
        (note) => note.id,
        (note) => html`<li>${note.text}</li>`,
      )}
    </ul>
    ${loadNotice("the notes", notes)} ${syncStatus(db)}
  `;
}

const signInButton = (user: string) =>
  html`<sl-button @click=${() => session.dispatch(["set", user])}>Sign in as ${user}</sl-button> `;

/** One user's notes. Signing out leaves nothing of them behind, in any tab. */
create.element<{ Model: object }>("x-notes", {
  model: {},
  view: () =>
    session.model.user && current?.db.status !== "ended"
      ? notesOf(current!)
      : html`${["skipper", "cook"].map(signInButton)}`,
});

export const markup = html`<x-notes></x-notes>`;
