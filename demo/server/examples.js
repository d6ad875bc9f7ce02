import { Refusal, requireText } from "./refusal.js";

const PLACES = Intl.supportedValuesOf("timeZone").map((zone) =>
  zone.split("/").at(-1).replaceAll("_", " "),
);

/** The routes of the small examples. */
export function exampleRoutes() {
  const profile = { name: "Harbour office" };
  const emails = new Set(["taken@example.com"]);
  let provisions = ["Fresh water", "Ship's biscuits"].map((name, id) => ({ id, name }));
  let ids = provisions.length;
  const notes = [
    { id: 1, owner: "skipper", text: "High water is at noon" },
    { id: 2, owner: "cook", text: "We are out of limes" },
  ];

  return {
    "GET /api/profile": () => profile,

    "PUT /api/profile": ({ body }) => {
      const name = requireText(body.name, "name", 40);
      if (name.toLowerCase() === "admin") throw new Refusal(409, "That name is reserved.");
      return Object.assign(profile, { name });
    },

    "GET /api/places": ({ query }) => {
      const wanted = (query.get("q") ?? "").toLowerCase();
      return PLACES.filter((place) => place.toLowerCase().includes(wanted)).slice(0, 8);
    },

    // The bytes are read and thrown away.
    "POST /api/uploads": () => ({}),

    "GET /api/time": () => ({ time: new Date().toISOString() }),

    "GET /api/provisions": () => provisions,

    "POST /api/provisions": ({ body }) => {
      const name = requireText(body.name, "name", 40);
      if (/banana/i.test(name)) throw new Refusal(422, "Bananas on board are bad luck.");
      provisions.push({ id: ids++, name });
      return provisions.at(-1);
    },

    "DELETE /api/provisions/*": ({ part }) => {
      provisions = provisions.filter(({ id }) => String(id) !== part);
      return {};
    },

    "GET /api/notes": ({ query }) => notes.filter(({ owner }) => owner === query.get("owner")),
    "POST /api/notes": ({ body }) => {
      const text = requireText(body.text, "text", 200);
      notes.push({ id: notes.length + 1, owner: String(body.owner), text });
      return notes.at(-1);
    },
    "POST /api/accounts": ({ body }) => {
      const email = requireText(body.email, "email", 200);
      if (emails.has(email))
        throw new Refusal(409, "That address has an account already.", "email");
      emails.add(email);
      return { email };
    },
  };
}
