import { rest } from "marea/sync";
import { expect } from "../support/index.js";

/** A `rest` whose `fetch` gives these answers in turn. An answer may be an error to reject with. */
function setUpRest(answers, options, url = "/notes") {
  const sent = [];
  async function fetch(address, { method, headers, body }) {
    sent.push({ line: `${method} ${address}`, headers, body: body && JSON.parse(body) });
    const answer = answers.shift();
    if (answer instanceof Error) throw answer;
    return answer instanceof Response ? answer : Response.json(answer);
  }
  const lines = () => sent.map(({ line }) => line);
  return { server: rest(url, { ...options, fetch }), sent, lines };
}

const request = (extra) => ({ id: 1, fields: { title: "new" }, uuid: "key", ...extra });
const errorOf = (promise) => promise.then(expect.fail, (error) => error);

describe("rest", () => {
  it("sends each kind of request to its conventional address", async () => {
    const { server, lines } = setUpRest([{}, {}, {}, new Response(null, { status: 204 })]);
    for (const kind of ["create", "update", "read", "remove"]) await server[kind](request());
    expect(lines()).to.eql(["POST /notes", "PATCH /notes/1", "GET /notes/1", "DELETE /notes/1"]);
  });

  it("encodes the id, and puts it before the address's query", async () => {
    const { server, lines } = setUpRest([{}], {}, "/notes/?team=1");
    await server.read(request({ id: "a/b $&" }));
    expect(lines()).to.eql(["GET /notes/a%2Fb%20%24%26?team=1"]);
  });

  it("sends the idempotency key and the version with a write, and not with a read", async () => {
    const { server, sent } = setUpRest([{}, {}]);
    await server.update(request({ version: 0 }));
    await server.read(request({ version: 0 }));
    const guards = sent.map(({ headers }) => [
      headers.get("Idempotency-Key"),
      headers.get("If-Match"),
    ]);
    expect(guards).to.eql([
      ["key", '"0"'],
      [null, null],
    ]);
  });

  it("lets an async function replace and remove headers", async () => {
    const headers = async ({ version }) => ({
      "if-match": `W/"${version}"`,
      "Idempotency-Key": undefined,
    });
    const { server, sent } = setUpRest([{}], { headers });
    await server.update(request({ version: 3 }));
    expect(sent[0].headers.get("If-Match")).to.equal('W/"3"');
    expect(sent[0].headers.has("Idempotency-Key")).to.equal(false);
  });

  it("unwraps an answer, and passes over an empty one", async () => {
    const answers = [{ data: { id: 1 } }, new Response(null, { status: 204 })];
    const { server } = setUpRest(answers, { unwrap: (body) => body.data });
    expect(await server.update(request())).to.eql({ id: 1 });
    expect(await server.update(request())).to.equal(undefined);
  });

  it("puts the whole row, with fields that a list may lack", async () => {
    const { server, sent, lines } = setUpRest([{ id: 1, title: "old", text: "long" }, {}], {
      method: "PUT",
    });
    await server.update(request());
    expect(lines()).to.eql(["GET /notes/1", "PUT /notes/1"]);
    expect(sent[1].body).to.eql({ id: 1, title: "new", text: "long" });
  });

  it("loads a new row from its Location, and does not post again when that load fails", async () => {
    const created = new Response(null, { status: 201, headers: { Location: "/notes/7" } });
    const { server, lines } = setUpRest([created, new TypeError("Failed to fetch"), { id: 7 }]);
    await errorOf(server.create(request()));
    expect(await server.create(request())).to.eql({ id: 7 });
    expect(lines()).to.eql(["POST /notes", "GET /notes/7", "GET /notes/7"]);
  });

  it("names a field that JSON cannot hold, and sends nothing", async () => {
    const { server, sent } = setUpRest([]);
    const error = await errorOf(server.update(request({ fields: { tags: new Set(["a"]) } })));
    expect(error.message).to.match(/Set in "tags"/);
    expect(sent).to.eql([]);
  });
});
