/** Markup in which whatever comes from a model or its data is text. */
import { printable } from "../core/base/text.ts";

/** Markup that is safe as it stands. */
export interface Html {
  readonly markup: string;
}

type Content = Html | string | number | false | undefined | readonly Content[];

/** A template tag that escapes every string, in text and in quoted attributes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return { markup: parts.map((part, i) => part + markupOf(values[i])).join("") };
}

function markupOf(content: Content): string {
  if (content === undefined || content === false) return "";
  if (typeof content !== "object") {
    return printable(String(content)).replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
  }
  return "markup" in content ? content.markup : content.map(markupOf).join("");
}

export function section(id: string, title: string, lead: Content, body?: Content): Html {
  return markup`<section id="${id}"><h2>${title}</h2><p>${lead}</p>${body}</section>\n`;
}

export function figure(title: string, drawing: Html, kind: "card" | "wide" = "card"): Html {
  return markup`<figure class="${kind}"><figcaption>${title}</figcaption>${drawing}</figure>\n`;
}

export function grid(figures: Content): Html {
  return markup`<div class="grid">${figures}</div>`;
}

/** The first cell of a row is its name. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): Html {
  const lines = rows.map(([name, ...cells]) =>
    markup`<tr><th>${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`
  );
  const names = head.map((name) => markup`<th>${name}</th>`);
  return markup`<table><thead><tr>${names}</tr></thead><tbody>${lines}</tbody></table>`;
}
