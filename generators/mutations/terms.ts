/** Writes expressions: of any type at all, or of a wanted one. Types, modules and uncalled functions are among them. */
import { needed } from '../arbitraries/dice.ts';
import {
  attributesOf,
  declared,
  elementary,
  type FunctionType,
  isDeclarable,
  listOf,
  located,
  locationOf,
  nameOf,
  readType,
  type Type,
} from '../syntax/type-strings.ts';
import { builtIns, definitionOf, fieldsOf, membersOf, signatureOf, type Term } from './names.ts';
import type { Site } from './site.ts';
import { anyType, convertible } from './types.ts';

const [word, bool] = [elementary('uint256'), elementary('bool')];

export const numbers = ['0', '1', '2', '31', '32', '255', '256', '0xffff', '2**64', '2**255', '2**256 - 1'];

const oddLiterals: [string, string][] = [
  ['1.5', 'ufixed'],
  ['(1 / 3)', 'ufixed'],
  ['(2.5 * 2)', 'uint8'],
  ['(-1)', 'int8'],
  ['1e18', 'uint256'],
  ['1 ether', 'uint256'],
  ['(2**256)', 'uint256'],
  ['""', 'string'],
  [`"${'a'.repeat(33)}"`, 'string'],
  ['hex"ff00"', 'bytes'],
  ['unicode"é"', 'string'],
  ['0x1111111111111111111111111111111111111111', 'address'],
];

export function condition(site: Site): string {
  return site.dice.pick(['true', 'false', 'msg.data.length > 4', 'msg.data.length > 4']);
}

function literalOf(site: Site, type: Type, depth: number): string {
  const { dice, program } = site;
  const name = nameOf(type);
  const inner = (part: Type): string => termOf(site, part, depth - 1).text;
  switch (type.is) {
    case 'elementary':
      if (name === 'bool') return dice.pick(['true', 'false']);
      if (name.startsWith('address')) return name === 'address' ? 'address(1)' : 'payable(0)';
      if (name.startsWith('bytes')) return dice.pick([`${name}("a")`, `${name}(0)`, '"a"', '0']);
      return dice.pick(['0', '1', '2', `${name}(1)`, `type(${name}).max`]);
    case 'bytes':
      needed(type.location === 'memory');
      return dice.pick(['""', '"abc"', `${name}("abc")`, `new ${name}(33)`]);
    case 'array':
      needed(type.location === 'memory' && /^\d?$/.test(type.length));
      return type.length
        ? `[${dice.list(+type.length, +type.length, () => inner(type.element))}]`
        : `new ${name}(2)`;
    case 'struct':
      needed(type.location === 'memory' && depth > 0);
      return `${name}(${fieldsOf(program, type)
        .map((field) => inner(field.type))
        .join(', ')})`;
    case 'contract':
      return `${name}(payable(0))`;
    case 'enum':
      return `${name}(0)`;
    case 'user':
      return called(site, needed(membersOf(program, typeNamed(type))[0]), 0).text;
    case 'function':
      return functionOf(site, type);
    case 'tuple':
      needed(type.parts.length > 1);
      return `(${type.parts.map(inner).join(', ')})`;
    default:
      return needed(undefined);
  }
}

/** Defines a function of that type. */
function functionOf(site: Site, type: FunctionType): string {
  const body = [...type.results].some((each) => /storage|calldata/.test(locationOf(each) ?? ''))
    ? '{ revert(); }'
    : '{}';
  const write = (name: string, visibility: string): string =>
    `function ${name}(${listOf(type.parameters)}) ${attributesOf(type, visibility)} ${body}`;
  if (!type.external) return site.routine(write);
  needed(site.contract);
  return `this.${site.define('f', (name) => write(name, site.dice.pick(['external', 'public'])))}`;
}

function typeNamed(of: Type): Term {
  return { text: nameOf(of), type: { is: 'type', of } };
}

/** Exactly of that type, or a literal that converts to it. */
export function termOf(site: Site, type: Type, depth = 2): Term {
  const { dice, visible, program } = site;
  const fits = (term: Term): boolean => declared(term.type) === declared(type);
  const term = dice.choose<Term>([
    [4, () => dice.pick(visible.filter(fits))],
    [1, () => dice.pick(membersOf(program, dice.pick(visible)).filter(fits))],
    [3, () => ({ text: literalOf(site, type, depth), type })],
    [1.5, () => site.variable(type)],
    [locationOf(type) === 'storage' ? 2 : locationOf(type) ? 0 : 0.4, () => site.state(type)],
  ]);
  return depth > 0 && dice.chance(0.12) ? disguised(site, term, depth - 1) : term;
}

/** Of that type, or of one that converts to it. */
export function termFor(site: Site, type: Type, depth = 1): Term {
  return termOf(site, site.dice.chance(0.4) ? convertible(site.dice, type, false) : type, depth);
}

export function argumentsFor(
  site: Site,
  { parameters }: Pick<FunctionType, 'parameters'>,
  depth = 1,
): string {
  return parameters.map((each) => termFor(site, each, depth).text).join(', ');
}

export function called(site: Site, { text, type }: Term, depth: number): Term {
  if (type.is !== 'function') return needed(undefined);
  const [only, second] = type.results;
  return {
    text: `${text}(${argumentsFor(site, type, depth)})`,
    type: only && !second ? only : { is: 'tuple', parts: type.results },
  };
}

/** Brackets where a postfix operator would bind to a part of the text. */
export function tight(text: string): string {
  return /^[\w$.]+$|^[\w$]+(\.[\w$]+|\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\})*$|^\([^()]*\)$/.test(text) &&
    !/^\d/.test(text)
    ? text
    : `(${text})`;
}

/** The same value by a longer way. */
export function disguised(site: Site, term: Term, depth = 1): Term {
  const { dice } = site;
  const { text, type } = term;
  const other = (): string =>
    dice.choose([
      [1, () => text],
      [2, () => termOf(site, convertible(dice, type, dice.chance(0.5)), depth).text],
    ]);
  const either = (): string => dice.shuffled([text, other()]).join(' : ');
  const isCallable = type.is === 'function' && (type.external || /^new |call$/.test(text));
  const written = dice.choose<string>([
    [2, () => `(${text})`],
    [isDeclarable(type) || type.is === 'tuple' ? 4 : 1, () => `(${condition(site)} ? ${either()})`],
    [1, () => `[${dice.pick([text, `${text}, ${text}`])}][0]`],
    [
      isCallable ? 6 : 0,
      () =>
        `${tight(text)}{${text.startsWith('new ') ? 'salt: 0' : dice.pick(['gas: 100000', 'gas: 100000', 'value: 0'])}}`,
    ],
    [1, () => `(${site.variable(type).text} = ${text})`],
    [0.7, () => `(${site.state(type).text} = ${text})`],
    [
      1,
      () =>
        (needed(isDeclarable(type) && type.is !== 'function' && type.is !== 'mapping') &&
          `${nameOf(type)}(${text})`) as string,
    ],
    [0.7, () => `abi.decode(abi.encode(${text}), (${nameOf(type)}))`],
    [
      1,
      () => {
        needed(isDeclarable(type));
        const head = (visibility: string): string =>
          `(${declared(type)} a) ${visibility} pure returns (${declared(type)})`;
        return `${site.routine((name, visibility) => `function ${name}${head(visibility)} { return a; }`)}(${text})`;
      },
    ],
  ]);
  return { text: written, type, place: term.place && written === `(${text})` };
}

function indexed(site: Site, { text, type }: Term): Term {
  const { dice } = site;
  const at = (key: Type, result: Type): Term => ({
    text: `${tight(text)}[${key === word && dice.chance(0.7) ? '0' : termFor(site, key, 0).text}]`,
    type: result,
    place: true,
  });
  if (type.is === 'mapping') return at(located(type.key, 'memory'), located(type.value, 'storage'));
  if (type.is === 'type')
    return typeNamed({ is: 'array', element: type.of, length: dice.pick(['', '2']), location: 'memory' });
  if (locationOf(type) === 'calldata' && dice.chance(0.4))
    return { text: `${tight(text)}[${dice.pick([':', '1:', ':1', '1:2'])}]`, type };
  if (type.is === 'array') return at(word, located(type.element, type.location));
  needed(nameOf(type).startsWith('bytes'));
  return at(word, elementary('bytes1'));
}

function operated(site: Site, { text, type }: Term): Term {
  const { dice } = site;
  const name = nameOf(type);
  needed(/elementary|user|enum|function|contract/.test(type.is));
  const other = (): string => tight(termFor(site, type, 0).text);
  const isNumber = /int|fixed/.test(name) && type.is === 'elementary';
  const operators = isNumber ? '+ - * / % ** & | ^ << >>' : name === 'bool' ? '&& ||' : '& | ^';
  return dice.choose<Term>([
    [1, () => ({ text: `(${tight(text)} ${dice.pick(['==', '==', '!=', '<'])} ${other()})`, type: bool })],
    [
      isNumber ? 3 : 0.5,
      () => ({ text: `(${tight(text)} ${dice.pick(operators.split(' '))} ${other()})`, type }),
    ],
    [
      isNumber ? 1 : 0.2,
      () => ({ text: `(${name === 'bool' ? '!' : dice.pick(['-', '~'])}${tight(text)})`, type }),
    ],
  ]);
}

function converted(site: Site, { text, type }: Term): Term {
  const { dice } = site;
  const targets: Partial<Record<Type['is'], string[]>> = {
    bytes: nameOf(type) === 'string' ? ['bytes'] : ['bytes', 'string', 'bytes4', 'bytes32'],
    contract: ['address'],
    type: ['address'],
    enum: ['uint8', 'uint256'],
    elementary: /^address/.test(nameOf(type))
      ? ['uint160', 'bytes20', 'payable']
      : ['uint256', 'int256', 'uint8', 'bytes32', 'bytes1'],
  };
  needed(nameOf(type) !== 'bool');
  const isLegal = (name: string): boolean =>
    type.is !== 'elementary' ||
    /^address/.test(type.name) ||
    (/256|32/.test(type.name) && /256|32/.test(name)) ||
    name[0] === type.name[0];
  const name = dice.pick((targets[type.is] ?? []).filter(isLegal));
  return {
    text: `${name}(${text})`,
    type: located(readType(name === 'payable' ? 'address payable' : name), locationOf(type) ?? 'memory'),
  };
}

function creating(site: Site, { text, type }: Term): Term {
  const made = type.is === 'type' ? type.of : needed(undefined);
  const definition = made.is === 'contract' ? definitionOf(site.program, made) : undefined;
  if (made.is === 'struct') return { text: literalOf(site, located(made, 'memory'), 1), type: made };
  needed(
    made.is === 'array' ||
      made.is === 'bytes' ||
      (definition?.node.contractKind === 'contract' && definition !== site.contract),
  );
  const creation = definition?.children.find(({ node }) => node.kind === 'constructor');
  const parameters = creation ? signatureOf(creation.node).parameters : definition ? [] : [word];
  return {
    text: `new ${text}`,
    type: { is: 'function', parameters, results: [made], external: false, mutability: '' },
  };
}

/** Something that is made from the term. */
export function derived(site: Site, term: Term): Term {
  const { dice, program } = site;
  const isNameOnly = term.type.is === 'other' || term.type.is === 'type';
  return dice.choose<Term>([
    [isNameOnly ? 12 : 2, () => dice.pick(membersOf(program, { ...term, text: tight(term.text) }))],
    [3, () => called(site, term, 1)],
    [isNameOnly ? 0.5 : 3, () => indexed(site, term)],
    [1, () => operated(site, term)],
    [1, () => converted(site, term)],
    [2, () => creating(site, term)],
    [term.type.is === 'tuple' ? 6 : 2, () => disguised(site, term)],
  ]);
}

/** The generator covers plain numbers well, and the compiler has few cases for them. */
export function interestIn({ is }: Type): number {
  return is === 'elementary' ? 0.2 : is === 'type' ? 0.6 : 1;
}

export function anyTerm(site: Site, depth = 1): Term {
  const { dice, named, visible } = site;
  const several = (): Term[] => dice.list(2, dice.pick([2, 2, 3]), () => anyTerm(site, depth - 1));
  let term = dice.choose<Term>([
    [4, () => dice.weighted(visible, ({ type }) => interestIn(type))],
    [6, () => termOf(site, dice.weighted([anyType(dice, named), anyType(dice, named)], interestIn))],
    [1, () => dice.pick(builtIns)],
    [0.5, () => typeNamed(anyType(dice, named, 1))],
    [0.6, () => (([text, type]) => ({ text, type: readType(type) }))(dice.pick(oddLiterals))],
    [
      1.2 * depth,
      () => {
        const parts = several();
        return {
          text: `(${parts.map(({ text }) => text).join(', ')})`,
          type: { is: 'tuple', parts: parts.map(({ type }) => type) },
        };
      },
    ],
    [
      0.6 * depth,
      () => {
        const { text, type } = anyTerm(site, 0);
        return {
          text: `[${text}]`,
          type: located({ is: 'array', element: type, length: '1', location: 'memory' }, 'memory'),
        };
      },
    ],
  ]);
  while (dice.chance(/other|type|contract|tuple/.test(term.type.is) ? 0.7 : 0.35) && term.text.length < 120)
    term = derived(site, term);
  return term;
}
