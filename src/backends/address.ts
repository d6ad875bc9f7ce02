/** Makes the address of a list, with the parameters that a server knows. */

type Parameters = Readonly<Record<string, unknown>>;

/** Adds parameters to an address, and leaves out those that are `undefined`. A list has commas between. */
export function withParameters(url: string, parameters: Parameters): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return query ? `${url}${url.includes("?") ? "&" : "?"}${query}` : url;
}

/** Puts the parameters of these names under others. */
export function renameParameters(url: string, rename: (name: string) => string): string {
  const [path, query = ""] = url.split("?");
  const renamed = [...new URLSearchParams(query)].map(([name, value]) => [rename(name), value]);
  return renamed.length ? `${path}?${new URLSearchParams(renamed)}` : url;
}
