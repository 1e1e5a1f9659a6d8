import { evmVersions } from '../../dialect/targets.ts';
import { parseExpectations } from './expectations.ts';
import { MalformedTest, type SemanticTest, type Settings } from './format.ts';
import { tuningIn } from './tuning.ts';

/** Every EVM version that a test may name, oldest first. */
export const evmHistory = ['homestead', 'tangerineWhistle', 'spuriousDragon', ...evmVersions];

function choice<T extends string>(value: string, options: readonly T[]): T {
  const found = options.find((option) => option === value);
  if (!found) throw new Error(`expected ${options.join(' or ')}, found "${value}"`);
  return found;
}

function truth(value: string): boolean {
  return choice(value, ['true', 'false']) === 'true';
}

export function evmRestriction(value: string): Partial<Settings> {
  const [, comparator, name = ''] = /^(<=|>=|<|>|=)\s*(\S+)$/.exec(value) ?? [];
  if (!comparator) throw new Error(`expected a comparison such as >=cancun, found "${value}"`);
  if (name === 'current') return {};
  const restriction = { comparator, name } as Settings['evmVersion'];
  return evmHistory.includes(name)
    ? { evmVersion: restriction }
    : { unsupported: `it names the EVM version ${name}, which soldiff does not know` };
}

const settingReaders: Record<string, (value: string) => Partial<Settings>> = {
  EVMVersion: evmRestriction,
  compileViaYul: (value) => ({ compileViaYul: choice(value, ['also', 'true', 'false']) }),
  compileViaSSACFG: (value) => ({ compileViaSSACFG: truth(value) }),
  revertStrings: (value) => ({ revertStrings: choice(value, ['default', 'strip', 'debug', 'verboseDebug']) }),
  allowNonExistingFunctions: (value) => ({ allowNonExistingFunctions: truth(value) }),
  ABIEncoderV1Only: (value) => ({ abiCoderV1Only: truth(value) }),
  targetContract: (targetContract) => ({ targetContract }),
  knownBug: (knownBug) => ({ knownBug }),
  bytecodeFormat: (value) =>
    value.split(',').some((format) => format.trim() === 'legacy')
      ? {}
      : { unsupported: 'it needs the EOF bytecode format' },
  experimental: (value) => (truth(value) ? { unsupported: 'it needs experimental language features' } : {}),
  // These choose among runs that soldiff does not make, or tell isoltest when to retry.
  compileToEwasm: () => ({}),
  compileToEOF: () => ({}),
  requiresYulOptimizer: () => ({}),
};

function readSetting(text: string, line: number): Partial<Settings> {
  const [, prefix = '', key = '', value = ''] = /^(\/\/ *(\w+) *: *)(.*)$/.exec(text.trimEnd()) ?? [];
  if (!key)
    throw new MalformedTest('expected a setting such as "// EVMVersion: >=cancun", or "// ----"', {
      line,
      column: 1,
    });
  if (!Object.hasOwn(settingReaders, key)) {
    throw new MalformedTest(`unknown setting ${key}; there are ${Object.keys(settingReaders).join(', ')}`, {
      line,
      column: text.indexOf(key) + 1,
    });
  }
  try {
    return settingReaders[key]?.(value) ?? {};
  } catch (error) {
    throw new MalformedTest(`${key}: ${(error as Error).message}`, { line, column: prefix.length + 1 });
  }
}

function readSources(lines: string[]): Pick<SemanticTest, 'sources' | 'externals'> {
  const externals: SemanticTest['externals'] = [];
  const sources = [{ name: '', content: '', line: 1 }];
  const names = new Set<string>();
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    const [, kind, rest = ''] = /^==== (Source|ExternalSource):(.*)====$/.exec(text.trimEnd()) ?? [];
    const current = sources.at(-1) as SemanticTest['sources'][number];
    // A header leaves an empty line behind, so that the lines of a lone source keep their numbers.
    if (kind !== 'Source') current.content += kind ? '\n' : `${text}\n`;
    if (!kind) continue;
    const split = kind === 'Source' ? -1 : rest.indexOf('=');
    const name = (split < 0 ? rest : rest.slice(0, split)).trim();
    if (names.has(name))
      throw new MalformedTest(`there are two sources named "${name}"`, { line, column: 1 });
    names.add(name);
    if (kind === 'Source') sources.push({ name, content: '', line: line + 1 });
    else externals.push({ name, path: rest.slice(split + 1).trim(), line });
  }
  return {
    externals,
    sources: sources.filter(
      ({ content }, index) => index > 0 || sources.length === 1 || content.trim() !== '',
    ),
  };
}

/** Undefined for a file without `// ----`, which is a plain source. Throws `MalformedTest`. */
export function parseSemanticTest(text: string): SemanticTest | undefined {
  const lines = text.split(/\r\n|\n|\r/);
  const end = lines.findIndex((line) => line.startsWith('// ----'));
  if (end < 0) return undefined;
  const marker = lines.slice(0, end).findIndex((line) => line.startsWith('// ===='));
  // The comments that tune the compiler are read when the test runs, and a bad one must not wait until then.
  tuningIn(text);
  const settings: Settings = {
    compileViaYul: 'also',
    compileViaSSACFG: true,
    revertStrings: 'default',
    allowNonExistingFunctions: false,
    abiCoderV1Only: false,
  };
  for (let index = marker + 1; marker >= 0 && index < end; index++) {
    if (!['', '//'].includes((lines[index] as string).trim()))
      Object.assign(settings, readSetting(lines[index] as string, index + 1));
  }
  return {
    ...readSources(lines.slice(0, marker < 0 ? end : marker)),
    settings,
    ...parseExpectations(lines.slice(end + 1), end + 2),
  };
}

/** Reads what `printSources` writes. */
export function sourcesIn(text: string): SemanticTest['sources'] {
  return readSources(text.trimEnd().split('\n')).sources;
}
