import { utils } from "marea";
import { rails } from "marea/backends";
import { collection } from "marea/query";
import { rest, sync } from "marea/sync";
import { afterTest, expect } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { setUpNotes } from "./support.js";

/** A `rest` whose `fetch` is answered by a function. */
function setUpRest(answer, options) {
  const sent = [];
  async function fetch(url, init) {
    sent.push({ url, ...init });
    return answer(init, url);
  }
  return { server: rest("/notes", { ...options, fetch }), sent };
}

const request = (more) => ({ id: 1, fields: { title: "new" }, uuid: crypto.randomUUID(), ...more });
const errorOf = (promise) => promise.then(expect.fail, (error) => error);
const ok = () => Response.json({ id: 1 });

describe("a server's words", () => {
  const BODIES = {
    Rails: [{ title: ["can't be blank"] }, /can't be blank/, { title: ["can't be blank"] }],
    Django: [{ detail: "Not allowed." }, /^Not allowed\.$/, {}],
    OData: [{ error: { code: "400", message: "Too long." } }, /^Too long\.$/, {}],
    "ASP.NET": [
      { title: "Invalid.", errors: { Title: ["Required."] } },
      /Invalid|Required/,
      { Title: ["Required."] },
    ],
    "RFC 9457": [
      { type: "about:blank", title: "Out of credit", detail: "You have 30." },
      /You have 30/,
      {},
    ],
  };
  for (const [name, [body, message, fields]] of Object.entries(BODIES)) {
    it(`are read from an error of ${name}`, async () => {
      const error = await errorOf(
        setUpRest(() => Response.json(body, { status: 400 })).server.update(request()),
      );
      expect(error.message).to.match(message);
      expect(error.fields).to.eql(fields);
    });
  }

  for (const [name, answer] of [
    ["GraphQL", { data: null, errors: [{ message: "Denied." }] }],
    ["Supabase", { data: null, error: { message: "Denied." } }],
  ]) {
    it(`are a refusal when a function returns them as ${name} does`, async () => {
      const { db, titles } = await setUpNotes({ server: { update: async () => answer } });
      await db.notes.update(1, { title: "x" }).outcome;
      expect([db.refused[0].error.message, titles()]).to.eql(["Denied.", "note 1, note 2"]);
    });
  }

  it("are no success if they are labelled JSON and are not", async () => {
    const response = new Response('Warning: slow\n{"id":1}', {
      headers: { "content-type": "application/json" },
    });
    expect((await errorOf(utils.json(response))).message).to.match(/not JSON/);
  });
});

describe("the hooks of rest", () => {
  it("replace parts of a request, and read its answer", async () => {
    const encode = ({ kind }, { body }) => ({ url: `/${kind}`, body: { note: body } });
    const decode = (body, { kind }, { status }) => ({ ...body, kind, status });
    const { server, sent } = setUpRest(ok, { encode, decode, credentials: "include" });
    expect(await server.update(request())).to.eql({ id: 1, kind: "update", status: 200 });
    expect(sent[0]).to.include({
      url: "/update",
      method: "PATCH",
      body: '{"note":{"title":"new"}}',
      credentials: "include",
    });
  });

  it("can turn a refusal into a 401", async () => {
    const { server } = setUpRest(() => Response.json({}, { status: 419 }), {
      decodeError: async () => ({ status: 401, message: "Expired." }),
    });
    expect(await errorOf(server.remove(request()))).to.include({ type: 401, message: "Expired." });
  });
});

describe("rest, with what servers really need", () => {
  const file = new File(["text"], "a.pdf");

  it("sends a file in a form, and then what a form cannot hold", async () => {
    const { server, sent } = setUpRest(ok);
    await server.create(request({ fields: { file, tags: [1, 2], due: null, extras: {} } }));
    expect([sent[0].body.get("file").name, sent[0].body.getAll("tags")]).to.eql([
      "a.pdf",
      ["1", "2"],
    ]);
    expect(sent[1]).to.include({
      url: "/notes/1",
      method: "PATCH",
      body: '{"due":null,"extras":{}}',
    });
  });

  it("puts a form's fields under the model's name for Rails", async () => {
    const { server, sent } = setUpRest(ok, rails);
    await server.update(request({ fields: { file, tags: [1] }, table: { name: "companies" } }));
    expect([...sent[0].body.keys()]).to.eql(["company[file]", "company[tags][]"]);
  });

  it("sends an entity tag as it is, and no precondition with a read", async () => {
    const plain = setUpRest(ok);
    await plain.server.update(request({ version: 'W/"1"' }));
    const custom = setUpRest(ok, { headers: () => ({ "If-Match": '"v1"' }) });
    await custom.server.read(request());
    expect([plain, custom].map(({ sent }) => sent[0].headers.get("If-Match"))).to.eql([
      'W/"1"',
      null,
    ]);
  });

  it("gives a PUT another key when its body is another", async () => {
    let count = 0;
    const { server, sent } = setUpRest(() => Response.json({ id: 1, count: count++ }), {
      method: "PUT",
    });
    const same = request();
    for (const copy of [same, same]) await server.update(copy);
    expect(sent[1].headers.get("Idempotency-Key")).not.to.equal(
      sent[3].headers.get("Idempotency-Key"),
    );
  });

  it("checks the row that a PUT reads, though it is given a copy of the request", async () => {
    const { server, sent } = setUpRest(() => Response.json({ id: 1, title: "theirs" }), {
      method: "PUT",
    });
    const { db } = await setUpNotes({
      hasVersions: false,
      server: { update: (given) => server.update({ ...given }) },
    });
    await db.notes.update(1, { title: "mine" }).outcome;
    expect([db.conflicts.length, sent.map(({ method }) => method)]).to.eql([1, ["GET"]]);
  });

  it("posts each of two overlapping creations once, and takes the id from a Location", async () => {
    let isDown = true;
    const { server, sent } = setUpRest(({ method, body }) => {
      if (method === "GET")
        return isDown
          ? Promise.reject(new TypeError("Failed to fetch"))
          : Response.json({}, { status: 403 });
      return Response.json(
        { ok: true },
        { status: 201, headers: { Location: `/notes/${JSON.parse(body).n}` } },
      );
    });
    const requests = [7, 8].map((n) => request({ fields: { n } }));
    await Promise.allSettled(requests.map(server.create));
    isDown = false;
    const rows = await Promise.all(requests.map(server.create));
    expect([
      rows.map(({ id }) => id),
      sent.filter(({ method }) => method === "POST").length,
    ]).to.eql([["7", "8"], 2]);
  });

  for (const id of ["", ".", ".."]) {
    it(`sends nothing for the id "${id}"`, async () => {
      const { server, sent } = setUpRest(ok);
      expect((await errorOf(server.remove(request({ id })))).message).to.match(
        /cannot be a part of an address/,
      );
      expect(sent).to.eql([]);
    });
  }

  it("makes no step of the history of a file that has left", async () => {
    const { server } = setUpRest(ok);
    const db = sync({ notes: { rows: collection(), server, cache: { client: freshClient() } } });
    afterTest(db.detach);
    await db.notes.get(1).load();
    await db.notes.update(1, { file }).outcome;
    expect(db.canUndo).to.equal(false);
  });
});
