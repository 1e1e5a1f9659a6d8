/** The table of names: each sort of declaration, in each home from which it can be reached, with each use. */

import { needed } from '../arbitraries/dice.ts';
import type { Construct } from '../dialect/constructs.ts';
import { fixedBytes, uint256 } from '../syntax/types.ts';
import type { Consumer } from './consumers.ts';
import type { Producer } from './producers.ts';
import { moduleSource, type Writer } from './writer.ts';

type Place = 'file' | 'contract' | 'library' | 'interface';
type Use = (path: string, w: Writer) => string;

interface Sort {
  places: Place[];
  needs?: Construct;
  /** Two declarations with another `salt` behave differently. */
  declare(name: string, salt: number, place: Place): string;
  /** An expression of type `uint256` that depends on the declaration. */
  value?(path: string, x: string): string;
  /** What only this sort, or a few, can do. */
  uses: Record<string, Use>;
}

const anywhere: Place[] = ['file', 'contract', 'library', 'interface'];
const withCode: Place[] = ['file', 'contract', 'library'];
const number = (w: Writer, text: string): string => w.shows(text, uint256);
const lastName = (path: string): string => path.split('.').at(-1) as string;

function routine(name: string, words: string, parameter: string, value: string): string {
  return `function ${name}(${parameter} p) ${words && `${words} `}pure returns (uint256) { return ${value}; }`;
}

function bare(path: string, w: Writer): string {
  w.only(!path.includes('.'));
  return path;
}

function attached(directive: string, method: string, w: Writer): string {
  w.homes.contract.push(`using ${directive} for uint256;`);
  return number(w, `${w.index}.${method}()`);
}

const called: Pick<Sort, 'value' | 'uses'> = {
  value: (path, x) => `${path}(${x})`,
  uses: { 'called with names': (path, w) => number(w, `${path}({p: ${w.index}})`) },
};

/** `sample` is a value of the type. */
function typeUses(sample: (path: string) => string, location = ''): Record<string, Use> {
  const shown = (w: Writer, text: string): string => number(w, `uint256(keccak256(abi.encode(${text})))`);
  return {
    'type of a getter': (path, w) => {
      const name = w.define('contract', 's', (each) => `mapping(uint256 => ${path}) public ${each};`);
      return `${name}[1] = ${sample(path)}; this.${name}(1);`;
    },
    'type of an external parameter': (path, w) => {
      const parameter = `${path}${location}`;
      const name = w.define('contract', 'take', (each) =>
        routine(each, 'external', parameter, 'uint256(keccak256(msg.data))'),
      );
      return number(w, `this.${name}(${sample(path)})`);
    },
    'type that is decoded': (path, w) => shown(w, `abi.decode(abi.encode(${sample(path)}), (${path}))`),
    'type of a new array': (path, w) => shown(w, `new ${path}[](2)`),
    'array type that is discarded': (path) => `${path}[2][];`,
  };
}

function signal(keyword: 'event' | 'error', raise: string, needs: Construct): Sort {
  return {
    places: anywhere,
    needs,
    declare: (name, salt) => `${keyword} ${name}(uint${8 * salt} p);`,
    value: (path) => `uint256(bytes32(${path}.selector))`,
    uses: {
      raised: (path, w) => `${raise} ${path}(uint8(${w.index}));`,
      'called with names': (path, w) => `${raise} ${path}({p: uint8(${w.index})});`,
    },
  };
}

const address = (path: string): string => `${path}(address(7))`;
const typeName: Use = (path, w) => number(w, `bytes(type(${path}).name).length`);

export const sorts: Record<string, Sort> = {
  'a function': {
    places: withCode,
    declare: (name, salt, place) =>
      routine(name, place === 'file' ? '' : 'internal', 'uint256', `p ^ ${salt}`),
    value: called.value,
    uses: {
      ...called.uses,
      'kept as a pointer': (path, w) => {
        const name = w.define(
          'contract',
          's',
          (each) => `function(uint256) pure returns (uint256) ${each} = ${path};`,
        );
        return number(w, `${name}(${w.index})`);
      },
      'chosen by a conditional': (path, w) => number(w, `(${w.index} > 0 ? ${path} : ${path})(1)`),
      attached: (path, w) => {
        w.need('attachedFunctions');
        w.only(w.homes.contract.length + w.homes.base.length + w.bases.length === 0);
        return attached(`{${path}}`, lastName(path), w);
      },
    },
  },
  'an overloaded function': {
    places: withCode,
    declare: (name, salt, place) =>
      [
        ['bool', 'p ? 9 : 8'],
        ['uint256', `p ^ ${salt}`],
      ]
        .map(([type = '', value = '']) => routine(name, place === 'file' ? '' : 'internal', type, value))
        .join(' '),
    ...called,
  },
  'a public function': {
    places: ['contract', 'library'],
    declare: (name, salt) => routine(name, 'public', 'uint256', `p ^ ${salt}`),
    value: called.value,
    uses: {
      ...called.uses,
      'selector of the name': (path, w) =>
        w.shows(
          `${/^(Base|C|\w+_\d+$)/.test(path) ? `this.${lastName(path)}` : path}.selector`,
          fixedBytes(4),
        ),
    },
  },
  'a constant': {
    places: withCode,
    declare: (name, salt) => `uint256 constant ${name} = ${salt};`,
    value: (path, x) => `${path} + ${x}`,
    uses: {
      'chosen by a conditional': (path, w) => number(w, `${w.index} > 0 ? ${path} : 0`),
      'value of a constant': (path, w) => {
        if (path.includes('.')) w.need('seriesEight');
        return number(
          w,
          w.define('contract', 'K', (each) => `uint256 constant ${each} = ${path} << 1;`),
        );
      },
      'length of an array': (path, w) =>
        number(w, `${w.define('contract', 's', (each) => `uint8[${bare(path, w)}] ${each};`)}.length`),
      'named in assembly': (path, w) => {
        const result = w.local(uint256);
        return `assembly { ${result} := ${bare(path, w)} } ${number(w, result)}`;
      },
    },
  },
  'a text constant': {
    places: withCode,
    declare: (name, salt) => `string constant ${name} = "${'t'.repeat(16 * salt)}";`,
    value: (path) => `uint256(keccak256(bytes(${path})))`,
    uses: { raised: (path) => `revert(${path});` },
  },
  'a state variable': {
    places: ['contract'],
    declare: (name, salt) => `uint8 public ${name} = ${salt};`,
    value: (path, x) => `${path} + ${x}`,
    uses: {
      'assigned to': (path, w) => `(${path}, ) = (7, 1); ${path} += uint8(${w.index}); ${path}++;`,
      'deleted by name': (path) => `delete ${path};`,
    },
  },
  'an array in storage': {
    places: ['contract'],
    declare: (name, salt) => `uint8[] ${name} = [${salt}, 5];`,
    value: (path, x) => `${path}[${x} % 2]`,
    uses: {
      'assigned to': (path) => `${path} = [7, 8, 9]; ${path}.pop();`,
      'deleted by name': (path) => `delete ${path};`,
    },
  },
  'an immutable': {
    places: ['contract'],
    needs: 'immutablesInConstruction',
    declare: (name, salt) => `uint8 immutable ${name} = ${salt};`,
    value: (path, x) => `${path} + ${x}`,
    uses: {},
  },
  'a modifier': {
    places: ['contract'],
    declare: (name, salt) => `modifier ${name}(uint256 p) { require(p != ${salt}); _; }`,
    uses: {
      applied: (path, w) => {
        if (path.includes('.')) w.need('seriesEight');
        w.head = `${path}(${w.index})`;
        return number(w, '1');
      },
    },
  },
  'a struct': {
    places: anywhere,
    declare: (name, salt) => `struct ${name} { uint${8 * salt} p; }`,
    value: (path, x) => `~${path}(uint8(${x})).p`,
    uses: {
      ...typeUses((path) => `${path}(3)`, ' calldata'),
      'called with names': (path, w) => number(w, `${path}({p: 3}).p`),
    },
  },
  'an enum': {
    places: anywhere,
    declare: (name, salt) => `enum ${name} { ${salt > 1 ? 'Z, ' : ''}A, B }`,
    value: (path) => `uint256(${path}.B)`,
    uses: {
      ...typeUses((path) => `${path}.B`),
      'converted to': (path, w) => number(w, `uint256(${path}(${w.index}))`),
      'asked with type()': (path, w) => {
        w.need('enumLimits');
        return number(w, `uint256(type(${path}).max)`);
      },
    },
  },
  'a value type': {
    places: anywhere,
    needs: 'userTypes',
    declare: (name, salt) => `type ${name} is uint${8 * salt};`,
    value: (path, x) => `~${path}.unwrap(${path}.wrap(uint8(${x})))`,
    uses: typeUses((path) => `${path}.wrap(3)`),
  },
  'an error': signal('error', 'revert', 'signalSelectors'),
  'an event': signal('event', 'emit', 'fileLevelEvents'),
  'a contract': {
    places: ['file'],
    declare: (name, salt) =>
      `contract ${name} { ${routine(`${name}_`, 'public', 'uint256', `p ^ ${salt}`)} }`,
    uses: {
      ...typeUses(address),
      'asked with type()': typeName,
      created: (path) => `new ${path}();`,
      'derived from': (path, w) => {
        w.bases.push(path);
        return '';
      },
    },
  },
  'an interface': {
    places: ['file'],
    declare: (name, salt) => `interface ${name} { function g(uint${8 * salt}) external; }`,
    value: (path) => `uint32(${path}.g.selector)`,
    uses: {
      ...typeUses(address),
      'asked with type()': (path, w) => w.shows(`type(${path}).interfaceId`, fixedBytes(4)),
    },
  },
  'a library': {
    places: ['file'],
    declare: (name, salt) =>
      `library ${name} { ${routine(`${name}_`, 'internal', 'uint256', `p ^ ${salt}`)} ${routine('g', 'internal', 'uint256', `p + ${salt}`)} }`,
    value: (path, x) => `${path}.g(${x})`,
    uses: { 'asked with type()': typeName, attached: (path, w) => attached(path, `${w.declared}_`, w) },
  },
};

const sortOf = (w: Writer): Sort => sorts[w.row] as Sort;

/** The text of the cell's declaration. All that a cell makes have one name. */
function declaration(w: Writer, place: Place, salt = 1): string {
  const { places, needs, declare } = sortOf(w);
  w.need('fileLevelConstants', ...(needs ? [needs] : []));
  w.only(places.includes(place));
  return declare(w.declared, salt, place);
}

function unit(w: Writer, home: 'file' | 'module', keyword: Exclude<Place, 'file'>): string {
  return w.define(home, 'Unit', (name) => `${keyword} ${name} { ${declaration(w, keyword)} }`);
}

function put(w: Writer, home: keyof Writer['homes'], place: Place, salt = 1): string {
  w.homes[home].push(declaration(w, place, salt));
  return w.declared;
}

function imported(w: Writer, alias = ''): string {
  w.homes.file.push(`import {${put(w, 'module', 'file')}${alias && ` as ${alias}`}} from "${moduleSource}";`);
  return alias || w.declared;
}

function inherited(w: Writer, base: string): string {
  w.bases.push(base);
  return w.declared;
}

/** From outside, a contract shows only its types and signals. */
function outside(w: Writer, keyword: 'contract' | 'interface'): string {
  w.only(sortOf(w).places.includes('interface'));
  return `${unit(w, 'file', keyword)}.${w.declared}`;
}

/** Uses another declaration of the same name first. */
function beside(w: Writer, other: string, path: string): string {
  w.statements.push(`${w.state(uint256)} = ${needed(sortOf(w).value)(other, '1')};`);
  return path;
}

const paths: Record<string, (w: Writer) => string> = {
  'in the contract': (w) => put(w, 'contract', 'contract'),
  'qualified by its contract': (w) => `C.${put(w, 'contract', 'contract')}`,
  inherited: (w) => put(w, 'base', 'contract'),
  'qualified by its base': (w) => `Base.${put(w, 'base', 'contract')}`,
  'inherited from an interface': (w) => inherited(w, unit(w, 'file', 'interface')),
  'inherited from a module': (w) => inherited(w, `Module.${unit(w, 'module', 'contract')}`),
  'in a library': (w) =>
    w.row === 'a public function'
      ? `Linked.${put(w, 'linked', 'library')}`
      : `Inner.${put(w, 'library', 'library')}`,
  'in a library of a module': (w) => {
    needed(w.row !== 'a public function');
    return `Module.${unit(w, 'module', 'library')}.${w.declared}`;
  },
  'in another contract': (w) => outside(w, 'contract'),
  'in an interface': (w) => outside(w, 'interface'),
  'in the file': (w) => put(w, 'file', 'file'),
  imported: (w) => imported(w),
  'imported under another name': (w) => imported(w, w.name('alias')),
  'in a module': (w) => `Module.${put(w, 'module', 'file')}`,
  'in a module of a module': (w) => `Module.Again.${put(w, 'module', 'file')}`,
  'in a module, with a namesake in the file': (w) =>
    beside(w, put(w, 'file', 'file', 2), `Module.${put(w, 'module', 'file')}`),
  'in the contract, with a namesake in the file': (w) =>
    beside(w, `Self.${put(w, 'file', 'file', 2)}`, put(w, 'contract', 'contract')),
};

export const homes: Record<string, Producer> = Object.fromEntries(
  Object.entries(paths).map(([name, path]) => [name, (w: Writer) => ({ text: path(w) })]),
);

const valueFrom = (w: Writer, path: string, x: string): string => needed(sortOf(w).value)(path, x);

function mention(make: (path: string) => string): Consumer {
  return (w, { text }) => {
    w.only(!/overloaded|modifier/.test(w.row));
    return make(text);
  };
}

export const uses: Record<string, Consumer> = {
  used: (w, { text }) => number(w, valueFrom(w, text, w.index)),
  'used in parentheses': (w, { text }) => {
    w.only(!/overloaded/.test(w.row));
    return number(w, valueFrom(w, `(${text})`, w.index));
  },
  'used through a conditional': (w, { text }) => {
    w.only(text.startsWith('Module.'));
    const chosen = `(${w.state(uint256)}++ > 0 ? Module : Module).`;
    return number(w, valueFrom(w, text, '1').replace(/Module\.(?!.*Module\.)/, chosen));
  },
  'used in the constructor': (w, { text }) => number(w, w.state(uint256, '', valueFrom(w, text, '1'))),
  'named alone': mention((path) => `${path};`),
  'named in a tuple': mention((path) => `(${path}, 1);`),
  ...Object.fromEntries(
    Object.values(sorts)
      .flatMap((sort) => Object.keys(sort.uses))
      .map((name): [string, Consumer] => [name, (w, { text }) => needed(sortOf(w).uses[name])(text, w)]),
  ),
};
