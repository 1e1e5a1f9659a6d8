/** Sources that are compiled beside a program, and must not change a byte of its code. */
import { isCode, tokensOf } from '../../generators/syntax/tokens.ts';
import type { Mismatch } from '../outcome.ts';
import { type Contract, linked } from '../script.ts';
import { standInAddress } from './compare.ts';
import type { Sources } from './rewrites.ts';

/** The parser numbers nodes in the order of the sources' names, and no name but the empty one comes before this. */
const [first, last] = ['!unrelated.sol', '~unrelated.sol'];

/**
 * solc puts the ids of nodes into names, and sorts by names here and there. So the unrelated source is just long
 * enough to give the program's later nodes one digit more than its earlier ones.
 */
export function withUnrelated(sources: Sources): Sources {
  const tokens = Object.values(sources).flatMap(({ content }) => tokensOf(content).filter(isCode)).length;
  const nodes = Math.ceil(tokens / 2);
  const shift = 10 ** Math.min(4, `${nodes}`.length) - Math.ceil((nodes * (1 + (tokens % 9))) / 10);
  const members = Array.from({ length: Math.max(1, shift) }, (_, index) => `m${index}`);
  const enums = Array.from(
    { length: Math.ceil(members.length / 250) },
    (_, index) => `enum E${index} { ${members.slice(250 * index, 250 * index + 250)} }`,
  );
  return {
    [last]: {
      content:
        'contract UnrelatedLast { function f(uint256 a) public pure returns (uint256) { return a / 3; } }',
    },
    ...sources,
    [first]: { content: `contract UnrelatedFirst { ${enums.join(' ')} }` },
  };
}

/** Under these names the sources are parsed in the opposite order. The remappings keep their imports as they were. */
export function reversed(sources: Sources): { sources: Sources; remappings: string[] } {
  const renamed = Object.keys(sources)
    .sort()
    .map((name, rank) => [name, `${99_999 - rank}~${name}`] as const);
  return {
    sources: Object.fromEntries(renamed.map(([name, other]) => [other, sources[name] as Sources[string]])),
    remappings: renamed.map((names) => names.join('=')),
  };
}

const [embedding, embedder] = ['~embedding.sol', 'Embedder'];

/** With a contract that holds the creation code of one of the program's. */
export function withEmbedder(sources: Sources, { file, name }: Contract): Sources {
  const content = `import {${name} as Embedded} from ${JSON.stringify(file)};
    contract ${embedder} { function f(uint256 a) public pure returns (bytes memory, uint256) { return (type(Embedded).creationCode, a + 1); } }`;
  return { ...sources, [embedding]: { content } };
}

/** Takes the contracts of a compilation of `withEmbedder`. */
export function compareEmbedded(all: Contract[], { file, name }: Contract): Mismatch | undefined {
  const [own, outer] = [
    [file, name],
    [embedding, embedder],
  ].map(([inFile, named]) => all.find((each) => each.file === inFile && each.name === named));
  if (!own || !outer || linked(outer, standInAddress).includes(linked(own, standInAddress))) return undefined;
  return {
    kind: 'embedded-code-mismatch',
    expected: `type(${name}).creationCode is the ${own.bytecode.length / 2} bytes that solc gives for ${name}`,
    actual: 'a contract that returns it holds other bytes',
  };
}
