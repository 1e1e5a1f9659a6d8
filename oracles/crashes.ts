/** Tells crashes of a compiler apart by their cause, wherever in a message that stands. */

export interface CrashCause {
  /** Of solc's source, from its library's folder on: `libsolidity/ast/Types.h`. */
  file?: string;
  line?: number;
  /** Newer releases name it: `UserDefinedValueType::signatureInExternalFunction`. */
  function?: string;
  /** What the failed assertion says, or else how the message starts. */
  assertion: string;
}

const place = /(?:\b(?:lib\w+|solc)\/[\w/.-]*|\b[\w.-]+)\.(?:cpp|h|hpp)[(:](\d+)\)/;
const thrower = /Throw in function .*?((?:\w+::)?(?:operator\(\)|~?\w+))\(/;
/** An assertion that quotes the whole IR gives its reason after that. */
const reasonAfterCode = /^(?:Invalid IR generated|Expected valid Yul.*|-+ Errors: -+):?\n+(.*)/m;

/** Each build of solc-js has its own words for this. */
const nullCall = /^(RuntimeError: null function|TypeError: \S+ is not a function|abort\(\d+\))/;

/** The first lines, without the excerpt of the program that a refusal quotes. */
function headOf(message: string): string {
  return message
    .replace(/\n\s*--> [\s\S]*/, '')
    .split('\n')
    .slice(0, 4)
    .join(' ');
}

export function causeOf(message: string): CrashCause {
  if (nullCall.test(message)) return { assertion: 'A call through a null pointer' };
  const where = place.exec(message);
  const name = thrower.exec(message.replace(/\(anonymous \w+\)::/g, ''))?.[1];
  const rest = where ? message.slice(where.index + where[0].length + 1) : '';
  const said =
    /^std::exception::what: (.*)/m.exec(message)?.[1] ??
    (where && !name ? (rest.split('\n')[0] as string) : headOf(message));
  const assertion = [said, reasonAfterCode.exec(message)?.[1]].filter(Boolean).join(' ').trim();
  return {
    ...(where && { file: where[0].replace(/[(:]\d+\)$/, ''), line: Number(where[1]) }),
    ...(name && { function: name }),
    assertion,
  };
}

/** The assertion has no words of its own. */
export function isMute(assertion: string): boolean {
  return /^((Solidity|Yul) assertion failed)?$/.test(assertion);
}

function wordsOf(assertion: string): string {
  return assertion
    .replace(/"[^"]*"|\b(0x[0-9a-f]+|[A-Za-z_]*\d[\w$]*)/g, '#')
    .replace(/\s+/g, ' ')
    .slice(0, 200);
}

/**
 * The same for the same crash, whatever the program. Lines move between releases, so one counts only where
 * the message names no function and the assertion has no words of its own.
 */
export function crashKey(message: string): string {
  const { file = '', line, function: name, assertion } = causeOf(message);
  const words = wordsOf(assertion);
  return [file, name ?? (isMute(words) ? line : ''), words].join(' ').trim();
}

/**
 * The same where two builds crash alike on one input. It has no line: any edit moves that, and for an assertion of
 * several lines GCC names the first and Clang the last. Each C++ library has its own words for its own exceptions.
 */
export function crashOnOneInput(message: string): string {
  const { file = '', function: name = '', assertion } = causeOf(message);
  const standard = /Dynamic exception type: (std::\w+)/.exec(message)?.[1];
  return [file, name, standard ?? wordsOf(assertion)].join(' ').trim();
}

/** Within one build the line tells crashes apart too, such as two assertions without words in one function. */
export function crashSite(message: string): string {
  return `${crashKey(message)} ${causeOf(message).line ?? ''}`.trim();
}

const [keptAtStart, keptAtEnd] = [1500, 2000];
const quotedIr = /^(?:\/\/\/ .*\n)?object ".*" \{\n[\s\S]*?\n\}\n+/gm;

/** Some messages quote the whole IR, which goes. Of what is still too long both ends stay, and the lines that give the cause. */
export function shortenedMessage(whole: string): string {
  const message = whole.replace(quotedIr, '[...]\n');
  if (message.length <= keptAtStart + keptAtEnd + 500) return message;
  const cause = [place, /^std::exception::what: /m, reasonAfterCode]
    .flatMap((pattern) => pattern.exec(message)?.index ?? [])
    .filter((index) => index > keptAtStart - 500 && index < message.length - keptAtEnd)
    .sort((a, b) => a - b)
    .map((index) =>
      message
        .slice(index, index + 600)
        .split('\n')
        .slice(0, 3)
        .join('\n'),
    );
  return [message.slice(0, keptAtStart), ...cause, message.slice(-keptAtEnd)].join('\n[...]\n');
}
