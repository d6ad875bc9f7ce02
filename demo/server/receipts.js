const KEPT = 10_000;

/**
 * Gives a function that carries out the work for an idempotency key once, and answers a repeat as
 * it did the first time. A refusal is not kept: it changed nothing, and the user may try again.
 */
export function createReceipts() {
  const answers = new Map();
  return (key, work) => {
    if (!key) return work();
    if (!answers.has(key)) answers.set(key, work());
    if (answers.size > KEPT) answers.delete(answers.keys().next().value);
    return answers.get(key);
  };
}
