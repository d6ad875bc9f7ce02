import { after } from "node:test";
import { startInvoices } from "../../demo/invoices/start.js";
import { query } from "./sqlite.js";

/** The Django project of the invoicing application, for the tests of one file. */
export async function startDjango() {
  const { url, stop, python, database } = await startInvoices();
  after(stop);
  const sql = (...statements) => query(python, database, ...statements);
  return { url, sql, signIn };
}

/** Posts Django's own sign-in form, from a page of the same origin. */
function signIn(page, username) {
  return page.evaluate(async (username) => {
    await fetch("/accounts/login/");
    const [, csrfmiddlewaretoken] = /csrftoken=([^;]*)/.exec(document.cookie);
    const body = new URLSearchParams({ username, password: "demo", csrfmiddlewaretoken });
    await fetch("/accounts/login/", { method: "POST", body });
  }, username);
}
