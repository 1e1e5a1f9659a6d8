import type { Reach } from '../syntax/case.ts';
import type { Opcode } from '../syntax/yul/opcodes.ts';
import { atLeast, type EvmVersion, evmAtLeast, type Target, usesIr } from './targets.ts';

interface Availability {
  /** The first release that compiles the construct. */
  since?: string;
  /** The first release that no longer does. */
  until?: string;
  evm?: EvmVersion;
  irOnly?: true;
}

/** What some releases lack. Anything not listed is in every release from 0.4.21 on. */
const constructs = {
  constructorKeyword: { since: '0.4.22' },
  revertReasons: { since: '0.4.22' },
  leadingLiterals: { since: '0.4.22' },
  externalLibraryFunctions: { since: '0.4.22' },
  abiEncode: { since: '0.4.22' },
  dynamicReturnData: { since: '0.4.22' },
  multipleDeclarations: { since: '0.4.24' },
  abiDecode: { since: '0.5.0' },
  pop: { since: '0.5.0' },
  textCasts: { since: '0.5.0' },
  packedStorageInCoderV2: { since: '0.5.0' },
  calldataKeyword: { since: '0.5.0' },
  blockScopes: { since: '0.5.0' },
  lowLevelReturnData: { since: '0.5.0' },
  mappingParameters: { since: '0.5.1' },
  packedV2Types: { since: '0.5.4' },
  namedArgumentsOfOverloads: { since: '0.5.7' },
  nestedCalldata: { since: '0.5.8' },
  yulLoopJumps: { since: '0.5.8' },
  standaloneYul: { since: '0.5.8' },
  fileLevelTypes: { since: '0.6.0' },
  emptyPush: { since: '0.6.0' },
  virtualKeyword: { since: '0.6.0' },
  receive: { since: '0.6.0' },
  tryCatch: { since: '0.6.0' },
  slices: { since: '0.6.0' },
  signedPower: { since: '0.6.0' },
  functionAddress: { since: '0.6.0' },
  yulLeave: { since: '0.6.0' },
  libraryConstants: { since: '0.6.2' },
  callOptions: { since: '0.6.2' },
  yulBooleans: { since: '0.6.2' },
  enumKeys: { since: '0.6.2' },
  immutables: { since: '0.6.5' },
  abstractModifiers: { since: '0.6.7' },
  typeLimits: { since: '0.6.8' },
  freeLocations: { since: '0.6.9' },
  assignableExternalParameters: { since: '0.6.12' },
  unicodeLiterals: { since: '0.7.0' },
  yulDotSuffixes: { since: '0.7.0' },
  implicitConstructorVisibility: { since: '0.7.0' },
  freeFunctions: { since: '0.7.1' },
  memoryGuard: { since: '0.7.2' },
  fileLevelConstants: { since: '0.7.4' },
  abiCoderPragma: { since: '0.7.5' },
  slicesAsValues: { since: '0.7.6' },
  nestedCalldataCopies: { since: '0.8.0' },
  unchecked: { since: '0.8.0' },
  // Parts of the language that older releases have too, but with other rules that the generator does not keep to.
  seriesEight: { since: '0.8.0' },
  yulImmutables: { since: '0.8.0' },
  plainAddresses: { since: '0.8.0' },
  catchPanic: { since: '0.8.1' },
  customErrors: { since: '0.8.4' },
  bytesConcat: { since: '0.8.4' },
  yulHexStrings: { since: '0.8.4' },
  bytesToFixed: { since: '0.8.5' },
  userTypes: { since: '0.8.8' },
  enumLimits: { since: '0.8.8' },
  functionParts: { since: '0.8.10' },
  encodeCall: { since: '0.8.12' },
  stringConcat: { since: '0.8.12' },
  externalFunctionEquality: { since: '0.8.12' },
  memorySafeAssembly: { since: '0.8.13' },
  attachedFunctions: { since: '0.8.13' },
  signalSelectors: { since: '0.8.15' },
  fileLevelEvents: { since: '0.8.22' },
  userOperators: { since: '0.8.19' },
  immutablesInConstruction: { since: '0.8.21' },
  requireWithError: { since: '0.8.27' },
  // Earlier releases give no code for a Yul object that draws a warning.
  yulWarnings: { since: '0.8.27' },
  layoutAt: { since: '0.8.29' },
  constantinopleOpcodes: { evm: 'constantinople' },
  istanbulOpcodes: { since: '0.5.12', evm: 'istanbul' },
  londonOpcodes: { since: '0.8.7', evm: 'london' },
  parisOpcodes: { since: '0.8.18', evm: 'paris' },
  cancunOpcodes: { since: '0.8.25', evm: 'cancun' },
  osakaOpcodes: { since: '0.8.31', evm: 'osaka' },
  transientVariables: { since: '0.8.28', evm: 'cancun' },
  deepCopiesToStorage: { since: '0.8.13', irOnly: true },
  manyLocals: { since: '0.8.21', irOnly: true },
  lengthAssignment: { until: '0.6.0' },
  unsignedNegation: { until: '0.8.0' },
  looseConversions: { until: '0.8.0' },
  // 0.8.39 warns that these are to be removed, which can happen no sooner than in the next series.
  coderV1: { until: '0.9.0' },
  sendAndTransfer: { until: '0.9.0' },
  contractComparison: { until: '0.9.0' },
  internalFunctionComparison: { until: '0.9.0' },
  virtualModifiers: { until: '0.9.0' },
} satisfies Record<string, Availability>;

export type Construct = keyof typeof constructs;

/** The values and functions of Solidity that some targets lack. */
export const builtinNeeds: Record<string, Construct | undefined> = {
  'block.chainid': 'istanbulOpcodes',
  'block.basefee': 'londonOpcodes',
  'block.prevrandao': 'parisOpcodes',
  'block.blobbasefee': 'cancunOpcodes',
  blobhash: 'cancunOpcodes',
  codehash: 'constantinopleOpcodes',
  hashesCode: 'constantinopleOpcodes',
  landsAsSalted: 'constantinopleOpcodes',
  send: 'sendAndTransfer',
  transfer: 'sendAndTransfer',
};

/** The opcodes of assembly that some targets lack. */
export const opcodeNeeds: Partial<Record<Opcode, Construct>> = {
  shl: 'constantinopleOpcodes',
  shr: 'constantinopleOpcodes',
  sar: 'constantinopleOpcodes',
  create2: 'constantinopleOpcodes',
  extcodehash: 'constantinopleOpcodes',
  chainid: 'istanbulOpcodes',
  selfbalance: 'istanbulOpcodes',
  basefee: 'londonOpcodes',
  prevrandao: 'parisOpcodes',
  blobhash: 'cancunOpcodes',
  blobbasefee: 'cancunOpcodes',
  mcopy: 'cancunOpcodes',
  tload: 'cancunOpcodes',
  tstore: 'cancunOpcodes',
  clz: 'osakaOpcodes',
};

export function targetHas(target: Target, construct: Construct): boolean {
  const { since, until, evm, irOnly }: Availability = constructs[construct];
  return (
    (!since || atLeast(target.version, since)) &&
    (!until || !atLeast(target.version, until)) &&
    (!evm || evmAtLeast(target.evmVersion, evm)) &&
    (!irOnly || usesIr(target.pipeline))
  );
}

/** Whether every target within the reach has the construct. */
export function reachHas(reach: Reach, construct: Construct): boolean {
  const { until }: Availability = constructs[construct];
  const oldest: Target = {
    version: reach.from,
    evmVersion: reach.evmVersion,
    pipeline: reach.irOnly ? 'ir' : 'legacy',
  };
  return (
    targetHas(oldest, construct) && (!until || (reach.until !== undefined && atLeast(until, reach.until)))
  );
}

export function reaches(reach: Reach, target: Target): boolean {
  return (
    atLeast(target.version, reach.from) &&
    (!reach.until || !atLeast(target.version, reach.until)) &&
    evmAtLeast(target.evmVersion, reach.evmVersion) &&
    (!reach.irOnly || usesIr(target.pipeline))
  );
}

/** The releases that removed something, oldest first. */
export const removals: string[] = [
  ...new Set(Object.values<Availability>(constructs).flatMap(({ until }) => until ?? [])),
].sort();
