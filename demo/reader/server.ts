/** The reader on the server. */
import { html } from "marea";
import { renderWithData } from "marea/ssr";
import { placeOf } from "./module.js";
import "./page.js";

export { transport } from "../common/api.js";

export function renderPage(article: string | undefined, search: string): Promise<string> {
  const { slug, tag, from } = placeOf(article, search);
  return renderWithData(html`<reader-page slug=${slug} tag=${tag} from=${from}></reader-page>`);
}
