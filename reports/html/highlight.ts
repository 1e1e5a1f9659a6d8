import { type Token, tokensOf } from '../../generators/syntax/tokens.ts';
import { html, type Markup } from './markup.ts';

const keywords = new Set(
  `abstract anonymous assembly break calldata case catch constant constructor continue contract default delete do else emit enum error
  event external fallback for function if immutable import indexed interface internal is layout leave let library memory modifier new
  override payable pragma private public pure receive return returns revert storage struct switch transient try type unchecked using
  view virtual while`.split(/\s+/),
);

function classOf({ kind, text }: Token): string | undefined {
  if (kind === 'comment' || kind === 'string') return kind;
  if (keywords.has(text)) return 'keyword';
  if (/^(u?int\d*|bytes\d*|bool|address|string|mapping)$/.test(text)) return 'type';
  return /^(\d|true$|false$)/.test(text) ? 'number' : undefined;
}

export function highlighted(source: string): Markup {
  const pieces = tokensOf(source.trimEnd().replace(/\r\n?/g, '\n').replaceAll('\t', '    ')).map((token) => {
    const name = classOf(token);
    return name ? html`<span class="${name}">${token.text}</span>` : token.text;
  });
  return html`${pieces}`;
}
