/**
 * The queries whose data may already include a write that is still in flight. `keepCache` does not
 * store them, since the next page would apply that write a second time.
 */
export const uncertainQueries: WeakSet<object> = /* @__PURE__ */ new WeakSet();
