/** The queries whose data may hold a write that is still in flight. No later page could tell, so it is not stored. */
export const doubtful: WeakSet<object> = /* @__PURE__ */ new WeakSet();
