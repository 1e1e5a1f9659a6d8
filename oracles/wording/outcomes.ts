/** What a transaction returned, raised and logged. Whatever a wording cannot decode is shown as words. */

import type { Data } from '../../generators/syntax/case.ts';
import { isValue, stringInMemory, type Type } from '../../generators/syntax/types.ts';
import { selectorOf, signatureOf } from '../model/abi-encode.ts';
import { type Digits, hexOf, numberOf, topicOfSignature } from '../model/bytes.ts';
import { type Failure, panicSelector } from '../model/signals.ts';
import type { Expectation } from '../model/simulation.ts';
import type { Hex, Log, Observation } from '../script.ts';
import type { Signal, Wording } from './glossary.ts';
import { decoded, describeData, describeList, type Notation } from './values.ts';

export function shortHex(word: bigint): string {
  return `0x${word.toString(16)}`;
}

/** Words without their leading zeros, and what is left over as it is. */
function describeWords(digits: Digits): string {
  const words = digits.match(/.{1,64}/g) ?? [];
  return (
    words.map((word) => (word.length === 64 ? shortHex(numberOf(word)) : `hex"${word}"`)).join(', ') ||
    'nothing'
  );
}

function describeEncoded(notation: Notation, types: Type[], digits: Digits): string | undefined {
  const values = decoded(notation.structs, types, digits);
  return values && describeList(notation, types, values);
}

function describeReturn(data: Hex, wording?: Wording): string {
  const types = wording?.results.get(wording.selector ?? '');
  const values = wording && types && describeEncoded(wording, types, data.slice(2));
  const remark = types && values === undefined ? ', which is not what the ABI encodes for the result' : '';
  return `return ${values || describeWords(data.slice(2))}${remark}`;
}

const reasonString: Signal = { name: 'Error', types: [stringInMemory] };

function describeRevert(digits: Digits, wording?: Wording): string {
  if (digits.startsWith(panicSelector) && digits.length === 72)
    return `Panic(${describeWords(digits.slice(8))})`;
  if (digits.length < 8 || digits.length % 64 === 0) return `revert with ${describeWords(digits)}`;
  const notation = wording ?? { structs: [] };
  const error = [reasonString, ...(wording?.errors ?? [])].find(({ name, types }) =>
    digits.startsWith(selectorOf(notation.structs, name, types)),
  );
  const args = error && describeEncoded(notation, error.types, digits.slice(8));
  if (error && args !== undefined) return `revert with ${error.name}(${args})`;
  const head = error ? signatureOf(notation.structs, error.name, error.types) : `0x${digits.slice(0, 8)}`;
  return `revert with ${head}: ${describeWords(digits.slice(8))}`;
}

function describeFailure(failure: Failure, wording?: Wording): string {
  if (failure.form === 'revert') return describeRevert(failure.data, wording);
  return failure.form === 'invalid' ? 'invalid opcode' : 'any failure';
}

export function describeExpectation(expectation: Expectation, wording?: Wording): string {
  if (expectation.status === 'return') return describeReturn(expectation.data, wording);
  return [...new Set(expectation.failures.map((failure) => describeFailure(failure, wording)))].join(' or ');
}

export function describeObservation({ status, data, error }: Observation, wording?: Wording): string {
  if (status === 'return') return describeReturn(data, wording);
  if (status === 'revert') return describeRevert(data.slice(2), wording);
  return status === 'invalid' ? 'invalid opcode' : (error ?? status);
}

/** An indexed argument that is no value stands as its hash. */
function describeEvent(
  wording: Wording,
  { name, types, indexed = [] }: Signal,
  log: Log,
): string | undefined {
  const { structs } = wording;
  const [first, ...topics] = log.topics.map((topic) => topic.slice(2));
  if (first !== topicOfSignature(signatureOf(structs, name, types)) || topics.length !== indexed.length)
    return undefined;
  const plain = decoded(
    structs,
    types.filter((_, index) => !indexed.includes(index)),
    log.data.slice(2),
  );
  const args = types.map((type, index) => {
    if (!indexed.includes(index)) return plain && describeData(wording, type, plain.shift() as Data);
    const topic = topics.shift() as Digits;
    return isValue(type) ? describeEncoded(wording, [type], topic) : `hash ${hexOf(topic)}`;
  });
  const from =
    log.address === wording.address ? '' : ` from ${wording.names?.get(BigInt(log.address)) ?? log.address}`;
  return plain && !args.includes(undefined) ? `emit ${name}(${args.join(', ')})${from}` : undefined;
}

export function describeLogs(logs: Log[], wording?: Wording): string {
  const one = (log: Log): string =>
    wording?.events.map((event) => describeEvent(wording, event, log)).find(Boolean) ??
    `log of ${log.address} with topics ${describeWords(log.topics.map((topic) => topic.slice(2)).join(''))} and data ${describeWords(log.data.slice(2))}`;
  return logs.map(one).join('; ') || 'no log';
}
