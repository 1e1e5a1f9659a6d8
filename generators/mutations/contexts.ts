/** The statements in which an expression can stand. What receives it has its type, or one that it converts to. */
import { needed } from '../arbitraries/dice.ts';
import {
  declared,
  isDeclarable,
  listOf,
  located,
  locationOf,
  nameOf,
  type Type,
} from '../syntax/type-strings.ts';
import type { Term } from './names.ts';
import type { Site } from './site.ts';
import { anyTerm, argumentsFor, called, condition, termFor, termOf, tight } from './terms.ts';
import { convertible, storable } from './types.ts';

/** Gives statements, and may leave definitions at the site. */
type Context = (site: Site, term: Term) => string;

function receiver({ dice }: Site, { type }: Term): Type {
  needed(isDeclarable(type));
  return dice.chance(0.6) ? convertible(dice, type, true) : type;
}

/** One for each component of a tuple. */
function receivers(site: Site, term: Term): Type[] {
  const types = term.type.is === 'tuple' ? term.type.parts : [term.type];
  return types.map((type) => receiver(site, { text: '', type }));
}

const maybe = ({ dice }: Site, ...words: string[]): string => dice.pick(['', ...words]);

const valueContexts: Record<string, [weight: number, Context]> = {
  alone: [2, (_, { text }) => `${text};`],
  tuple: [0.7, (site, { text }) => `(${site.dice.shuffled([text, anyTerm(site, 0).text]).join(', ')});`],
  local: [
    2,
    (site, term) => {
      const variables = receivers(site, term).map((type) => `${declared(type)} ${site.context.fresh('v')}`);
      const gap = site.dice.int(0, 2 * variables.length);
      return `${variables.length === 1 ? variables : `(${variables.map((each, index) => (index === gap ? '' : each)).join(', ')})`} = ${term.text};`;
    },
  ],
  stored: [
    3,
    (site, term) => {
      const types = term.type.is === 'tuple' ? term.type.parts : [term.type];
      const places = types.map(
        (type) =>
          site.state(
            storable(site.dice, type, true),
            locationOf(type) ? maybe(site, '', 'public') : maybe(site, 'public', 'transient'),
          ).text,
      );
      return `${places.length === 1 ? places : `(${places.join(', ')})`} = ${term.text};`;
    },
  ],
  element: [
    1.5,
    (site, term) => {
      const type = receiver(site, term);
      const holder = (pattern: string): string => site.state({ is: 'user', name: pattern }).text;
      return site.dice.choose([
        [1, () => `${holder(`${nameOf(type)}[]`)}.push(${term.text});`],
        [1, () => `${holder(`${nameOf(type)}[]`)}.push() = ${term.text};`],
        [1, () => `${holder(`mapping(uint256 => ${nameOf(type)})`)}[1] = ${term.text};`],
        [1, () => `${holder(`mapping(${nameOf(type)} => uint256)`)}[${term.text}]++;`],
      ]);
    },
  ],
  field: [
    1,
    (site, term) => {
      const name = site.defineAnywhere(
        'S',
        (struct) => `struct ${struct} { ${nameOf(receiver(site, term))} a; }`,
      );
      const made = `${name}(${site.dice.pick([term.text, `{a: ${term.text}}`])})`;
      return site.dice.chance(0.5) ? `${made};` : `${site.state({ is: 'user', name }).text} = ${made};`;
    },
  ],
  argument: [
    2,
    (site, term) => {
      const type = receiver(site, term);
      const head = (name: string): string => `function ${name}(${declared(type)} a)`;
      const inLibrary = (): string =>
        site.define(
          'L',
          (name) => `library ${name} { ${head('f')} ${site.dice.pick(['internal', 'public'])} {} }`,
          { global: true },
        );
      return site.dice.choose([
        [
          1,
          () =>
            `${site.routine((name, visibility) => `${head(name)} ${visibility} {}`)}(${site.dice.pick([term.text, `{a: ${term.text}}`])});`,
        ],
        [1, () => `this.${site.define('f', (name) => `${head(name)} external {}`)}(${term.text});`],
        [0.7, () => `${inLibrary()}.f(${term.text});`],
        [
          1,
          () => {
            site.bring(
              `using ${inLibrary()} for ${site.contract && site.dice.chance(0.3) ? '*' : nameOf(type)};`,
              { global: false },
            );
            return `${tight(term.text)}.f${site.dice.pick(['()', '()', '()', '', '.selector'])};`;
          },
        ],
      ]);
    },
  ],
  result: [
    1,
    (site, term) => {
      needed(site.contract);
      const visibility = site.dice.pick(['public', 'external']);
      const results = listOf(receivers(site, term));
      const used = site.locals.filter(({ text }) => term.text.split(/[^\w$]/).includes(text));
      const parameters = used.map(({ text, type }) => `${declared(type)} ${text}`).join(', ');
      site.define(
        'f',
        (name) =>
          `function ${name}(${parameters}) ${visibility} returns (${results}) { return ${term.text}; }`,
      );
      return '';
    },
  ],
  event: [
    2.5,
    (site, term) => {
      const parameter = `${nameOf(receiver(site, term))} ${maybe(site, 'indexed')}`;
      return `emit ${site.defineAnywhere('E', (name) => `event ${name}(${parameter}) ${maybe(site, '', 'anonymous')};`)}(${term.text});`;
    },
  ],
  error: [
    1,
    (site, term) => {
      const error = `${site.defineAnywhere('X', (name) => `error ${name}(${nameOf(receiver(site, term))});`)}(${term.text})`;
      return site.dice.pick([
        `if (${condition(site)}) revert ${error};`,
        `require(${condition(site)}, ${error});`,
      ]);
    },
  ],
  constant: [
    1.2,
    (site, term) => {
      const write = (name: string): string =>
        `${nameOf(receiver(site, term))} constant ${name} = ${term.text};`;
      const name = site.defineAnywhere('K', write);
      return site.dice.pick([
        `${name};`,
        `abi.encode(${name});`,
        `assembly { pop(${name}) }`,
        `uint256[${name}] memory ${site.context.fresh('v')};`,
      ]);
    },
  ],
  initialiser: [
    0.8,
    (site, term) => {
      const qualifiers = maybe(site, 'public', 'immutable');
      return `${site.define('s', (name) => `${nameOf(receiver(site, term))} ${qualifiers} ${name} = ${term.text};`)};`;
    },
  ],
  modifier: [
    0.8,
    (site, term) => {
      site.modify(
        `${site.define('m', (name) => `modifier ${name}(${declared(receiver(site, term))} a) { _; a; }`)}(${term.text})`,
      );
      return '';
    },
  ],
  creation: [
    0.8,
    (site, term) => {
      const write = (name: string): string =>
        `contract ${name} { constructor(${declared(located(receiver(site, term), 'memory'))} a) {} }`;
      return `new ${site.define('C', write, { global: true })}(${term.text});`;
    },
  ],
  heading: [
    0.6,
    (site, term) => {
      const base = (): string =>
        site.define(
          'B',
          (name) =>
            `contract ${name} { constructor(${declared(located(receiver(site, term), 'memory'))} a) {} }`,
          { global: true },
        );
      const heading = site.dice.choose([
        [1, () => `layout at ${term.text}`],
        [1, () => `is ${base()}(${term.text})`],
      ]);
      site.define('C', (name) => `contract ${name} ${heading} {}`, { global: true });
      return '';
    },
  ],
  encoded: [
    3,
    (site, { text }) =>
      site.dice.pick([
        `abi.encode(${text});`,
        `abi.encode(1, ${text});`,
        `abi.encodePacked(${text});`,
        `abi.encodePacked(${text});`,
        `abi.encodeWithSelector(0x12345678, ${text});`,
        `abi.encodeWithSignature("f()", ${text});`,
      ]),
  ],
  'encoded-call': [
    1,
    (site, term) => {
      const callee = site.define(
        'f',
        (name) =>
          `function ${name}(${listOf(receivers(site, term).map((type) => located(type, 'memory')))}) external {}`,
      );
      return `abi.encodeCall(this.${callee}, ${term.text});`;
    },
  ],
};

/** Those that only some types fit. */
function fittingContexts(site: Site, term: Term): [weight: number, () => string][] {
  const { dice } = site;
  const { text, type } = term;
  const contexts: [number, () => string][] = [];
  if (term.place)
    contexts.push(
      [1.5, () => `delete ${text};`],
      [
        3,
        () =>
          `${text} = ${termOf(site, locationOf(type) === 'storage' ? storable(dice, type, false) : convertible(dice, type, false)).text};`,
      ],
      [1, () => `(${text}, ${dice.pick(['', text])}) = (${termFor(site, type).text}, ${text});`],
      [
        type.is === 'elementary' ? 1 : 0,
        () =>
          dice.pick([`${text}++;`, `--${text};`, `${text} ${dice.pick(['+', '|', '<<', '%'])}= ${text};`]),
      ],
    );
  if (isDeclarable(type)) contexts.push([type.is === 'elementary' ? 1 : 3, () => inAssembly(site, term)]);
  if (type.is === 'function') {
    const call = (): string => called(site, term, 1).text;
    const results = type.results.map((each) => `${declared(each)} ${site.context.fresh('v')}`).join(', ');
    const clauses = dice
      .shuffled(['catch {}', 'catch Error(string memory) {}', 'catch Panic(uint256) {}'])
      .slice(0, dice.int(1, 2));
    const isMessage = type.external || text.startsWith('new ');
    contexts.push(
      [
        type.sort ? 25 : 4,
        () => `${{ event: 'emit ', error: 'revert ', none: '' }[type.sort ?? 'none']}${call()};`,
      ],
      [type.sort === 'error' ? 8 : 0, () => `require(${condition(site)}, ${call()});`],
      [isMessage ? 4 : 0.5, () => `abi.encodeCall(${text}, (${argumentsFor(site, type)}));`],
      [
        isMessage ? 4 : 0.3,
        () => `try ${call()} ${results && `returns (${results})`} {} ${clauses.join(' ')}`,
      ],
    );
  }
  if (type.is === 'type')
    contexts.push(
      [15, () => `abi.decode(msg.data, ${dice.pick([`(${text})`, `(${text}, uint256)`, text])});`],
      [2, () => `type(${text});`],
    );
  if (/^(bytes\d*|string)$/.test(nameOf(type)))
    contexts.push([
      5,
      () =>
        dice
          .pick([
            'keccak256(#);',
            'sha256(#);',
            'bytes.concat(#, #);',
            'string.concat(#);',
            'require(false, #);',
            'revert(#);',
            'abi.decode(#, (uint256));',
            'address(1).call(#);',
            'abi.encodeWithSignature(#);',
          ])
          .replaceAll('#', () => (nameOf(type) === 'string' && dice.chance(0.5) ? `bytes(${text})` : text)),
    ]);
  if (type.is === 'elementary' && type.name.includes('int'))
    contexts.push([
      2,
      () =>
        dice.pick([
          `new bytes(${text});`,
          `msg.data[${text}:];`,
          `address(1).call{value: ${text}}("");`,
          `uint256[${text}] memory ${site.context.fresh('v')};`,
        ]),
    ]);
  return contexts;
}

/** Assembly sees only names, so any other expression is given one first. */
function inAssembly(site: Site, { text, type }: Term): string {
  const { dice } = site;
  const name = /^[\w$]+$/.test(text) && dice.chance(0.5) ? text : site.context.fresh('v');
  const fitting = {
    storage: ['.slot', '.slot', '.offset'],
    calldata: ['.offset', '.length', ''],
    memory: [''],
  }[locationOf(type) ?? 'memory'];
  const ofFunction = type.is === 'function' && type.external ? ['.selector', '.address'] : undefined;
  const part =
    name + dice.pick(dice.chance(0.15) ? ['', '.slot', '.offset', '.length'] : (ofFunction ?? fitting));
  const use = dice.pick([`sstore(0, ${part})`, `${part} := ${dice.pick(['1', 'not(0)'])}`]);
  return `${name === text ? '' : `${declared(type)} ${name} = ${text}; `}assembly { ${use} }`;
}

/** Puts the expression to some use. */
export function anyUse(site: Site, term: Term): string {
  // Only a few places take what is no value, and the compiler refuses the others at once.
  const rarity = (name: string): number =>
    isDeclarable(term.type) || /alone|tuple|local|stored|result/.test(name) ? 1 : 0.15;
  return site.dice.choose([
    ...Object.entries(valueContexts).map(([name, [weight, write]]): [number, () => string] => [
      weight * rarity(name),
      () => write(site, term),
    ]),
    ...fittingContexts(site, term),
  ]);
}
