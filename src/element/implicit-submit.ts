function isTypedInto(element: unknown): element is HTMLInputElement {
  const { localName, type } = (element ?? {}) as HTMLInputElement;
  return (
    localName === "input" &&
    !/^(button|checkbox|color|file|hidden|image|radio|range|reset|submit)$/.test(type)
  );
}

/** Whether the browser keeps its text for when the user comes back. */
export function isTextField(element: unknown): element is HTMLInputElement {
  return isTypedInto(element)
    ? element.type !== "password"
    : (element as Element)?.localName === "textarea";
}

/**
 * Submits the form on Enter in an input inside a shadow root, as the browser does for an input in
 * the form itself.
 */
export function submitImplicitly(event: Event, form: HTMLFormElement | null): void {
  const [field] = event.composedPath();
  if (!form || !isTypedInto(field) || field.form) return;
  afterListeners(event, () => {
    if (!event.defaultPrevented) submit(form);
  });
}

/** Calls `then` when an event has stopped bubbling, which is when the browser would act on it. */
function afterListeners(event: Event, then: () => void): void {
  const path = event.composedPath();
  const above = path.slice(path.indexOf(event.currentTarget!) + 1);
  const done = new AbortController();
  const finish = (): void => {
    if (done.signal.aborted) return;
    done.abort();
    then();
  };
  for (const target of above) {
    const finishIfLast = (): void => {
      if (event.cancelBubble || target === above.at(-1)) finish();
    };
    target.addEventListener(event.type, finishIfLast, { signal: done.signal });
  }
  // A listener on the control itself, or `stopImmediatePropagation`, may keep the event from those.
  setTimeout(finish);
}

function submit(form: HTMLFormElement): void {
  const controls = [
    ...Reflect.get(HTMLFormElement.prototype, "elements", form),
  ] as HTMLInputElement[];
  // A library's button may not be among the controls.
  const button =
    controls.find(({ type }) => type === "submit") ??
    form.querySelector<HTMLElement>("[type=submit]");
  if (button) button.click();
  else if (!controls.some(isTypedInto)) form.requestSubmit();
}
