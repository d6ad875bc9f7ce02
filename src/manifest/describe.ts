import type TS from "typescript";
import { attributeName } from "../element/attributes.js";
import { CONTROL_MEMBERS, CONTROL_PROPS } from "./form-control.js";
import type { Doc, Syntax } from "./syntax.js";

type Named = { name: string; description?: string; default?: string; type?: { text: string } };

const TYPES: Record<string, string> = {
  String: "string",
  Number: "number",
  Boolean: "boolean",
  Array: "unknown[]",
  Object: "object",
  Date: "Date",
};

/** The manifest's declaration for one call of `create.element`. */
export function describe(syntax: Syntax, call: TS.CallExpression, doc: Doc): object {
  const options = syntax.members(call.arguments[1]);
  const module = syntax.members(call.typeArguments?.[0]);
  const part = (from: typeof options, name: string) =>
    syntax.members(syntax.valueOf(from.get(name)));
  const own = describeProps(syntax, part(options, "props"), part(module, "Props"));
  const methods = describeMethods(syntax, part(options, "methods"), part(module, "Methods"));
  const ofControl = <T extends Named>(members: T[]): T[] =>
    members.filter(
      ({ name }) => options.has("form") && ![...own, ...methods].some((one) => one.name === name),
    );
  const props = [...own, ...ofControl(CONTROL_PROPS)];
  const template = syntax.reach(syntax.valueOf(options.get("view")));

  const events = [...part(module, "Emits")].map(([name, member]) => ({
    name,
    type: { text: `CustomEvent<${syntax.valueOf(member)?.getText() ?? "unknown"}>` },
    description: syntax.doc(member).description,
    deprecated: deprecation(syntax.doc(member)),
  }));

  const named = (names: string[]): Named[] => names.map((name) => ({ name }));

  return {
    description: doc.description,
    summary: doc.tags.find(([name]) => name === "summary")?.[1],
    deprecated: deprecation(doc),
    members: [
      ...props.map((prop) => ({ kind: "field", ...prop })),
      ...methods,
      ...ofControl(CONTROL_MEMBERS),
    ],
    attributes: props
      .filter(({ attribute }) => attribute)
      .map(({ attribute, name, type, default: initial, description, deprecated }) => ({
        deprecated,
        name: attribute,
        fieldName: name,
        type,
        default: initial,
        description,
      })),
    events: documented(events, doc, ["fires", "event"]),
    slots: documented(named(slotsIn(template)), doc, ["slot"]),
    cssParts: documented(named(partsIn(template)), doc, ["csspart", "part"]),
    cssProperties: documented([], doc, ["cssprop", "cssproperty"]),
    cssStates: documented(
      [
        { name: "pending", description: "An action is in flight." },
        ...named([
          ...syntax.members(syntax.resultOf(syntax.valueOf(options.get("states")))).keys(),
        ]),
      ],
      doc,
      ["cssstate", "state"],
    ),
  };
}

/** The names of the slots in a template's text, but for those that are computed. */
function slotsIn(template: string): string[] {
  return [...template.matchAll(/<slot(\s[^>]*)?>/g)]
    .map(([, attributes = ""]) => /\sname=["']?([^"'\s>]*)/.exec(attributes)?.[1] ?? "")
    .filter((name) => !name.includes("${"));
}

/** The names of the parts in a template's text, up to the first that is computed. */
function partsIn(template: string): string[] {
  return [...template.matchAll(/\spart=(?:"([^"]*)"|'([^']*)'|([\w-]+))/g)].flatMap(
    ([, double, single, bare]) =>
      (double ?? single ?? bare)!.replace(/\S*\$\{[^]*/, "").match(/\S+/g) ?? [],
  );
}

function describeProps(
  syntax: Syntax,
  declared: Map<string, TS.Node>,
  types: Map<string, TS.Node>,
) {
  return [...declared].map(([name, member]) => {
    const options = syntax.members(syntax.valueOf(member));
    const text = (key: string) => syntax.resolve(syntax.valueOf(options.get(key)))?.getText();
    const attribute = text("attribute") ?? "true";
    const values = syntax.resolve(syntax.valueOf(options.get("values")));
    return {
      name,
      type: {
        text:
          (values && syntax.ts.isArrayLiteralExpression(values)
            ? values.elements.map((value) => value.getText()).join(" | ")
            : undefined) ??
          syntax.valueOf(types.get(name))?.getText() ??
          TYPES[text("type") ?? typeOfLiteral(text("default"))] ??
          "unknown",
      },
      default: text("default"),
      description: syntax.doc(member).description ?? syntax.doc(types.get(name)).description,
      deprecated: deprecation(syntax.doc(member), syntax.doc(types.get(name))),
      attribute: attributeName(
        name,
        /^(true|false)$/.test(attribute) ? attribute === "true" : attribute.slice(1, -1),
      ),
      reflects: text("reflect") === "true" || undefined,
      // Marea's own addition: the element writes it too, so a framework can bind it both ways.
      model: text("model") === "true" || undefined,
    };
  });
}

function describeMethods(
  syntax: Syntax,
  declared: Map<string, TS.Node>,
  types: Map<string, TS.Node>,
) {
  const typeOf = (node?: TS.Node) => node && { text: node.getText() };
  return [...declared].map(([name, member]) => {
    const typed = types.get(name);
    const found = syntax.resolve(syntax.valueOf(typed ?? member));
    const signature = found && syntax.ts.isFunctionLike(found) ? found : undefined;
    return {
      kind: "method",
      name,
      description: syntax.doc(member).description ?? syntax.doc(typed).description,
      deprecated: deprecation(syntax.doc(member), syntax.doc(typed)),
      // Callers do not pass `self`.
      parameters: signature?.parameters.slice(typed ? 0 : 1).map((parameter) => ({
        name: parameter.name.getText(),
        type: typeOf(parameter.type),
        optional: !!(parameter.questionToken ?? parameter.initializer) || undefined,
      })),
      return: signature?.type && { type: typeOf(signature.type) },
    };
  });
}

/** What `@deprecated` says, or `true` if that is nothing. */
function deprecation(...docs: Doc[]): string | true | undefined {
  const tag = docs.flatMap(({ tags }) => tags).find(([name]) => name === "deprecated");
  return tag && (tag[1] || true);
}

/** A prop with no `type` takes that of its default. */
function typeOfLiteral(text = '""'): string {
  if (/^(true|false)$/.test(text)) return "Boolean";
  if (text.startsWith("new Date")) return "Date";
  if (/^[-\d.]/.test(text)) return "Number";
  return { "[": "Array", "{": "Object" }[text[0]!] ?? "String";
}

/** Adds what tags such as `@slot name - Description` say to what the code shows. */
function documented(found: Named[], doc: Doc, tags: string[]): Named[] {
  const all = new Map(found.map((item) => [item.name, item]));
  for (const [tag, text] of doc.tags) {
    if (!tags.includes(tag)) continue;
    const [, type, optional, initial, plain = "", description] =
      /^(?:\{([^]*?)\}\s+)?(?:\[([^=\]]+)(?:=([^]*?))?\](?=\s|$)|(?!-\s|-$)(\S+))?\s*(?:-\s*)?([^]*)$/.exec(
        text,
      )!;
    const name = optional ?? plain;
    all.set(name, {
      name,
      ...all.get(name),
      ...(type && { type: { text: type } }),
      ...(initial && { default: initial }),
      ...(description && { description }),
    });
  }
  return [...all.values()];
}
