import type { SemanticTest, Settings, TestCall } from './format.ts';
import { writeValues } from './values.ts';

function settingLines({
  evmVersion,
  compileViaYul,
  compileViaSSACFG,
  revertStrings,
  allowNonExistingFunctions,
  abiCoderV1Only,
  targetContract,
}: Settings): string[] {
  return [
    evmVersion && `EVMVersion: ${evmVersion.comparator}${evmVersion.name}`,
    compileViaYul !== 'also' && `compileViaYul: ${compileViaYul}`,
    !compileViaSSACFG && 'compileViaSSACFG: false',
    revertStrings !== 'default' && `revertStrings: ${revertStrings}`,
    allowNonExistingFunctions && 'allowNonExistingFunctions: true',
    abiCoderV1Only && 'ABIEncoderV1Only: true',
    targetContract && `targetContract: ${targetContract}`,
  ].filter((line): line is string => Boolean(line));
}

export function printCall({ signature, value, args, resultText }: TestCall): string {
  const written = args.map(writeValues).filter(Boolean);
  return `${signature}${value > 0n ? `, ${value} wei` : ''}${written.length > 0 ? `: ${written.join(', ')}` : ''} -> ${resultText}`.trimEnd();
}

/** A program's only source, or its first, needs none if it has no name. */
export function sourceHeader(name: string, index: number): string {
  return name || index > 0 ? `==== Source: ${name} ====\n` : '';
}

export function printSources({ sources }: Pick<SemanticTest, 'sources'>): string {
  return sources
    .map(({ name, content }, index) => `${sourceHeader(name, index)}${content.trimEnd()}\n`)
    .join('');
}

/** External sources must already be among `sources`. */
export function printSemanticTest(test: SemanticTest): string {
  const settings = settingLines(test.settings);
  const lines = [
    ...(settings.length > 0 ? ['====', ...settings] : []),
    '----',
    ...test.errors.map(({ type, text }) => `${type}: ${text}`),
    ...test.libraries.map(({ file, name }) => `library: ${file ? `"${file}":` : ''}${name}`),
    ...test.calls.flatMap((call) => [printCall(call), ...call.effects.map(({ text }) => `~ ${text}`)]),
  ];
  return `${printSources(test)}${lines.map((line) => `// ${line}\n`).join('')}`;
}
