/** The one place where the versions of two copies of a row are compared. */

/**
 * How one version stands to another. A version that is neither a number nor a date is opaque, as
 * an entity tag is, and is only ever `"same"` or `"different"`. A missing one is `"unknown"`.
 */
export type VersionOrder = "older" | "same" | "newer" | "different" | "unknown";

const DECIMAL = /^(-?\d+)(?:\.(\d+))?$/;
const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.(\d+))? ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?)?$/;
const HTTP_DATE = /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT$/;

/** Fractions are kept to this many digits, which is a nanosecond. `Date` keeps only three. */
const FRACTION_DIGITS = 9;

export function compareVersions(version: unknown, other: unknown): VersionOrder {
  if (version == null || other == null) return "unknown";
  if (version === other) return "same";
  if (typeof version === "number" && typeof other === "number") return orderOf(version, other);

  const text = asText(version);
  const otherText = asText(other);
  for (const parse of [parseNumber, parseDate]) {
    const value = parse(text);
    const otherValue = parse(otherText);
    if (value !== undefined && otherValue !== undefined) return orderOf(value, otherValue);
  }
  return text === otherText ? "same" : "different";
}

function orderOf<T>(value: T, other: T): VersionOrder {
  if (value < other) return "older";
  return value > other ? "newer" : "same";
}

const asText = (version: unknown): string =>
  String(version instanceof Date ? version.toJSON() : version).trim();

function exactValue(whole: string | number, fraction = ""): bigint {
  return BigInt(whole + fraction.padEnd(FRACTION_DIGITS, "0").slice(0, FRACTION_DIGITS));
}

function parseNumber(text: string): bigint | undefined {
  const [, whole, fraction] = DECIMAL.exec(text) ?? [];
  return whole ? exactValue(whole, fraction) : undefined;
}

/** `Date.parse` alone will not do, since it finds a date in nearly any text that has a digit. */
function parseDate(text: string): bigint | undefined {
  const [, day, time = "00:00", fraction, hours = "+00", minutes = "00"] =
    ISO_DATE.exec(text) ?? [];
  if (!day && !HTTP_DATE.test(text)) return undefined;
  const ms = Date.parse(day ? `${day}T${time}${hours}:${minutes}` : text);
  return Number.isNaN(ms) ? undefined : exactValue(ms / 1000, fraction);
}
