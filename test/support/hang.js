/**
 * Middleware for the test server. `/hang/ID` never answers. `/hang/ID/open` answers once that
 * request has arrived, and `/hang/ID/closed` once the client has closed it.
 */
export function hangingRequests() {
  const events = new Map();
  const event = (name) => {
    if (!events.has(name)) {
      let happen;
      events.set(name, Object.assign(new Promise((resolve) => (happen = resolve)), { happen }));
    }
    return events.get(name);
  };

  return async (context, next) => {
    const [, id, question] = /^\/hang\/([\w-]+)(?:\/(open|closed))?$/.exec(context.path) ?? [];
    if (!id) return next();
    if (question) {
      await event(`${id} ${question}`);
      context.body = question;
      return;
    }
    context.respond = false;
    context.status = 200;
    context.res.on("close", event(`${id} closed`).happen);
    event(`${id} open`).happen();
  };
}
