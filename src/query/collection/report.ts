import type { QueryBridge } from "../resource/query-bridge.js";

/** `problem` ends a sentence about the option that is at fault. */
export type ReportProblem = (problem: string, cause?: unknown) => void;

/** All the entries of a resource share their options, so a mistake in those is reported once. */
const reportedOptions = /* @__PURE__ */ new WeakSet<object>();

export function reporterFor(bridge: QueryBridge, options: object, subject: string): ReportProblem {
  return (problem, cause) => {
    if (reportedOptions.has(options)) return;
    reportedOptions.add(options);
    const message = `collection: in the resource ${bridge.spec.hash}, ${subject} ${problem}.`;
    queueMicrotask(() => bridge.store.report("marea/collection", new Error(message, { cause })));
  };
}
