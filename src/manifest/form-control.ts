/** What the `form` option gives an element, as the manifest has it. */

const field = (
  name: string,
  text: string,
  description: string,
  more: object = { readonly: true },
) => ({
  kind: "field",
  name,
  type: { text },
  description,
  ...more,
});
const method = (name: string, text: string, description: string, parameters: object[] = []) => ({
  kind: "method",
  name,
  description,
  parameters,
  return: { type: { text } },
});

export const CONTROL_PROPS = [
  {
    name: "name",
    type: { text: "string" },
    description: "The name that its value is submitted under.",
  },
  {
    name: "disabled",
    type: { text: "boolean" },
    description: "Whether it is left out of its form.",
  },
].map((prop) => ({
  ...prop,
  attribute: prop.name,
  reflects: true,
  default: undefined,
  deprecated: undefined,
}));

export const CONTROL_MEMBERS = [
  field("form", "HTMLFormElement | null", "The form that it belongs to."),
  field("labels", "NodeList", "Its labels."),
  field("validity", "ValidityState", "In which ways its value is not valid."),
  field("validationMessage", "string", "Why its value is not valid."),
  field("willValidate", "boolean", "Whether its form checks it."),
  method("checkValidity", "boolean", "Whether its value is valid."),
  method("reportValidity", "boolean", "Like checkValidity, and shows the user why not."),
  method(
    "setCustomValidity",
    "void",
    "Makes it invalid with this message, or with an empty one takes that back.",
    [{ name: "message", type: { text: "string" } }],
  ),
];
