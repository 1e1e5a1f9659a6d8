/** HTML in which whatever is interpolated is text, unless it was itself made here. */
import { escapeXml } from '../formats/xml.ts';

export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | number | false | undefined | Content[];

function flattened(content: Content): string {
  if (Array.isArray(content)) return content.map(flattened).join('');
  if (content instanceof Markup) return content.text;
  return content === false || content === undefined ? '' : escapeXml(`${content}`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + flattened(contents[index])).join(''));
}

export function figure(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}
