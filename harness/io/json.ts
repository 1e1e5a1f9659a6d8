/** Reads JSON that someone else wrote. */
import { tokensOf } from '../../generators/syntax/tokens.ts';
import { UsageError } from './errors.ts';

/** What checks and copies a value recurses, and must not run out of stack. */
const deepestNesting = 400;
/** Only what people write has comments, and that is small. */
const longestLooseText = 2 ** 23;

function refusal(text: string, path: string, { message }: Error): UsageError {
  const position = /at position (\d+)/.exec(message)?.[1];
  const line = position ? `:${text.slice(0, Number(position)).split('\n').length}` : '';
  return new UsageError(
    `${path}${line} is not JSON: ${text.trim() ? message.split('\n')[0] : 'it is empty'}`,
  );
}

/** Comments and trailing commas become blanks, so that positions hold. */
function withoutLiberties(text: string): string {
  const tokens = tokensOf(text).map((token) =>
    token.kind === 'comment' ? { kind: 'space', text: token.text.replace(/\S/g, ' ') } : token,
  );
  let comma: { text: string } | undefined;
  for (const token of tokens.filter(({ kind }) => kind !== 'space')) {
    if (comma && (token.text === '}' || token.text === ']')) comma.text = ' ';
    comma = token.text === ',' ? token : undefined;
  }
  return tokens.map((token) => token.text).join('');
}

/** It may have comments and trailing commas, as people keep it. */
export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (strict) {
    if (text.length > longestLooseText) throw refusal(text, path, strict as Error);
  }
  const plain = withoutLiberties(text);
  try {
    return JSON.parse(plain);
  } catch (error) {
    throw refusal(plain, path, error as Error);
  }
}

export function checkNesting(json: unknown, path: string): void {
  let level = [json];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > deepestNesting) throw new UsageError(`${path} nests deeper than ${deepestNesting} levels.`);
    level = level.flatMap((value) =>
      typeof value === 'object' && value !== null ? Object.values(value) : [],
    );
  }
}
