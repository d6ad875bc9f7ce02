type Entry = FormDataEntryValue;

/**
 * Makes a `submit` listener. It prevents the default and, if every field is valid, calls `handler`
 * with the form's fields, and the form. A name that comes more than once gives an array.
 *
 * @example
 * html`<form @submit=${submit((data) => self.actions.dispatch([Events.SignUp, data]))}>…</form>`;
 */
export function submit<Data extends object = Record<string, Entry | Entry[]>>(
  handler: (data: Data, form: HTMLFormElement) => unknown,
): (event: Event) => void {
  if (typeof handler !== "function") throw new TypeError("submit() takes a function of the data.");
  return (event) => {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const { submitter } = event as SubmitEvent;
    if (!submitter?.hasAttribute("formnovalidate") && !isValid(form)) return;
    const data = new FormData(form, submitter);
    const entries = [...new Set(data.keys())].map((name) => {
      const values = data.getAll(name);
      return [name, values.length > 1 ? values : values[0]];
    });
    handler(Object.fromEntries(entries) as Data, form);
  };
}

/** Shoelace's fields are not among a form's `elements`, so the browser has not checked them. */
function isValid(form: HTMLFormElement): boolean {
  // A field called "elements" would hide the property.
  const own = Reflect.get(HTMLFormElement.prototype, "elements", form);
  const isItsOwn = (field: Element): boolean =>
    [null, "", form.getAttribute("id")].includes(field.getAttribute("form"));
  const fields = new Set([...[...form.querySelectorAll("*")].filter(isItsOwn), ...own]) as Set<
    Partial<HTMLInputElement>
  >;
  const method = form.hasAttribute("novalidate") ? "checkValidity" : "reportValidity";
  return [...fields].every((field) => field[method]?.() ?? true);
}
