/** The consumers that compute: each operator on either side, with checks and without, and each conversion. */

import { attempt, needed } from '../arbitraries/dice.ts';
import {
  arithmeticOperators,
  type BinaryOperator,
  binaryOperators,
  comparisonOperators,
  isScaling,
} from '../syntax/expressions.ts';
import {
  at,
  bool,
  bytesInMemory,
  elementOf,
  fixedBytes,
  isReference,
  isValue,
  locationOf,
  type Type,
  uint,
  uint256,
} from '../syntax/types.ts';
import { type Consumer, own } from './consumers.ts';
import { kindredOf } from './producers.ts';
import { arrayOf, enumeration, isInternalFunction, resized } from './types.ts';
import { tight, type Writer } from './writer.ts';

const isAmong = (list: readonly string[], operator: string): boolean => list.includes(operator);

function admit(w: Writer, operator: BinaryOperator): void {
  const { type } = w;
  const kinds = /^[=!]=$/.test(operator)
    ? /^(int|fixedBytes|bool|address|enum|function)$/
    : isAmong(comparisonOperators, operator)
      ? /^(int|fixedBytes|address|enum)$/
      : isAmong([...arithmeticOperators, '**'], operator)
        ? /^int$/
        : /^(int|fixedBytes)$/;
  w.only(kinds.test(type.kind));
  if (type.kind === 'function' && type.external) w.need('externalFunctionEquality');
  if (operator === '**' && type.kind === 'int' && type.signed) w.need('signedPower');
}

/** Distinct internal functions may compare either way, so the other operand is one that is unset. */
function otherFor(w: Writer, operator: BinaryOperator): string {
  // An operand of another type is converted, and so cleaned.
  const bits = operator === '**' && w.type.kind === 'int' && w.type.bits < 256 ? w.type.bits : 8;
  if (isScaling(operator)) return w.truncated(uint(bits));
  return isInternalFunction(w.type) ? w.local(w.type) : (attempt(() => w.truncated()) ?? w.input().text);
}

function resultOf(w: Writer, operator: BinaryOperator): Type {
  return isAmong(comparisonOperators, operator) ? bool : w.type;
}

function rowsOf(operator: BinaryOperator): [string, Consumer][] {
  const left: Consumer = (w, value) => {
    admit(w, operator);
    w.only(!value.differs || (w.type.kind === 'int' && !isScaling(operator)));
    return w.shows(`${tight(value)} ${operator} ${otherFor(w, operator)}`, resultOf(w, operator));
  };
  const right: Consumer = (w, value) => {
    admit(w, operator);
    w.only(
      value.differs !== 'literal' ||
        (w.type.kind === 'int' && !(/^[/%]$/.test(operator) && value.text === '0')),
    );
    if (isScaling(operator)) w.only(w.type.kind === 'int' && !w.type.signed);
    return w.shows(
      `${isScaling(operator) ? w.input().text : otherFor(w, operator)} ${operator} ${tight(value)}`,
      resultOf(w, operator),
    );
  };
  const compound: Consumer = (w, { text, isPlace }) => {
    admit(w, operator);
    w.only(isPlace);
    return `${text} ${operator}= ${otherFor(w, operator)}; ${w.shows(text)}`;
  };
  const isCompounded = operator !== '**' && !isAmong(comparisonOperators, operator);
  return [
    [`left of ${operator}`, left],
    [`right of ${operator}`, right],
    ...(isCompounded ? [[`left of ${operator}=`, compound] as [string, Consumer]] : []),
  ];
}

function unary(
  kinds: RegExp,
  make: (operand: string, w: Writer) => string,
  resultFor = (w: Writer): Type => w.type,
): Consumer {
  return (w, value) => {
    w.only(kinds.test(w.type.kind));
    return w.shows(make(own(w, value), w), resultFor(w));
  };
}

function step(make: (place: string) => string): Consumer {
  return (w, { text, isPlace }) => {
    w.only(isPlace, w.type.kind === 'int');
    return `${w.state()} = ${make(text)}; ${w.shows(text)}`;
  };
}

function modular(name: string): Consumer {
  return (w, { text }) => {
    w.only(w.type.kind === 'int' && !w.type.signed);
    return w.shows(`${name}(${text}, ${w.input().text}, ${w.input().text})`, uint256);
  };
}

/** A place that takes an unsigned number. */
function counting(make: (w: Writer, number: string) => string): Consumer {
  return (w, { text, differs }) => {
    w.only(w.type.kind === 'int' && !w.type.signed, differs !== 'literal');
    return make(w, text);
  };
}

function indexInto(container: Type): Consumer {
  return counting((w, number) => w.shows(`${w.input(container).text}[${number}]`, elementOf(container)));
}

function conversion(targetOf: (w: Writer) => Type | undefined | false): Consumer {
  return (w, value) => {
    const target = needed(targetOf(w));
    w.only(!value.differs || (value.differs === 'slice' && isReference(w.type)));
    return w.shows(
      `${w.type.kind === 'user' ? `${w.text()}.unwrap` : w.text(target)}(${value.text})`,
      target,
    );
  };
}

const checked: [string, Consumer][] = [
  ...binaryOperators.flatMap(rowsOf),
  [
    'negated',
    unary(/^int$/, (operand, w) =>
      w.type.kind === 'int' && w.type.signed ? `-${operand}` : needed(undefined),
    ),
  ],
  ['incremented', step((place) => `${place}++`)],
  ['decremented', step((place) => `--${place}`)],
];

function withoutChecks([name, consumer]: [string, Consumer]): [string, Consumer] {
  return [
    `${name}, unchecked`,
    (w, value) => {
      w.need('unchecked');
      w.isUnchecked = true;
      return consumer(w, value);
    },
  ];
}

export const operators: Record<string, Consumer> = {
  ...Object.fromEntries([
    ...checked,
    ...checked.filter(([name]) => /ed$|of [-+*/]/.test(name)).map(withoutChecks),
  ]),
  complemented: unary(/^(int|fixedBytes)$/, (operand) => `~${operand}`),
  'logically negated': unary(/^bool$/, (operand) => `!${operand}`),
  'left of &&': unary(/^bool$/, (operand, w) => `${operand} && ${w.input().text}`),
  'right of ||': unary(/^bool$/, (operand, w) => `${w.input().text} || ${operand}`),
  condition: unary(
    /^bool$/,
    (operand) => `${operand} ? 1 : 2`,
    () => uint256,
  ),
  index: indexInto(at(arrayOf(uint(8)), 'memory')),
  'index into calldata': indexInto(at(arrayOf(uint(8)), 'calldata')),
  'index into fixed bytes': indexInto(fixedBytes(32)),
  'index into storage': counting((w, number) => `${w.state(arrayOf(uint(8), 300))}[${number}] += 1;`),
  'end of a slice': counting((w, number) => {
    w.need('slicesAsValues');
    return w.shows(`${w.input(at(bytesInMemory, 'calldata')).text}[:${number}]`, bytesInMemory);
  }),
  'length of new bytes': counting((w, number) => w.shows(`new bytes(${number})`, bytesInMemory)),
  'in addmod': modular('addmod'),
  'in mulmod': modular('mulmod'),
};

export const conversions: Record<string, Consumer> = {
  narrowed: conversion(({ type }) => isValue(type) && resized(type, -1)),
  widened: conversion(({ type }) => isValue(type) && resized(type, 1)),
  'converted to its kin': conversion((w) => {
    if (locationOf(w.type) === 'calldata') w.need('seriesEight');
    return w.type.kind === 'user' ? w.type.underlying : kindredOf(w);
  }),
  'converted to fixed bytes': conversion((w) => {
    if (w.type.kind === 'int') return !w.type.signed && fixedBytes(w.type.bits / 8);
    w.need('bytesToFixed');
    return w.type.kind === 'bytes' && !w.type.text && fixedBytes(20);
  }),
  'converted to an enum': conversion(({ type }) => type.kind === 'int' && enumeration),
};
