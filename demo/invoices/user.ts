/** Django has put the signed-in user into the page. */
export const userName = document.querySelector<HTMLMetaElement>("meta[name=user]")!.content;

export const SIGN_IN_URL = "/accounts/login/";

/** Ends the session on the server, which then shows its sign-in page. */
export function endSession(): void {
  const form = document.querySelector<HTMLFormElement>("#sign-out")!;
  // Signing in again in another tab has given a new token.
  const token = /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1];
  if (token) form.csrfmiddlewaretoken.value = token;
  form.submit();
}
