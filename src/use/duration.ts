/** `setTimeout` fires at once when it is given more than this. */
export const LONGEST = 2 ** 31 - 1;

export function checkDuration(where: string, ms: number): void {
  if (typeof ms !== "number" || !(ms >= 0 && ms <= LONGEST)) {
    const given = typeof ms === "string" ? `the text "${ms}"` : String(ms);
    throw new RangeError(`${where} takes milliseconds from 0 to ${LONGEST}, not ${given}.`);
  }
}
