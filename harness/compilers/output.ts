import { z } from 'zod';
import type { AstNode } from '../../generators/syntax/solc-ast.ts';
import { shortenedMessage } from '../../oracles/crashes.ts';
import type { Code, Contract } from '../../oracles/script.ts';
import type { RefusalStatus } from '../../oracles/verdict.ts';

type Trees = Record<string, { id: number; ast?: AstNode }>;

export interface Refusal {
  status: RefusalStatus;
  message: string;
  /** A local build gave no code, and the newest release does for the same input. */
  isNew?: boolean;
  /** Every error that the compiler reported. */
  errors?: { type: string; message: string }[];
  /** Where the errors stand, in bytes. */
  places?: { file: string; start: number }[];
  /** Old releases generate code whatever is asked for, and give the syntax trees even when that crashes. */
  trees?: Trees;
}

/** What a compiler made of one input. `contracts` is keyed by name, which serves for a single source. */
export type CompilerOutput =
  | {
      status: 'compiled';
      contracts: Record<string, Contract>;
      all: Contract[];
      trees: Trees;
    }
  | Refusal;

/** `unseen` are the blocks that were asked for with `unseenBy`, if the compiler can count them. */
export type Compilation = { cpuSeconds: number; unseen?: number[] } & CompilerOutput;

const diagnosticSchema = z.object({
  severity: z.string().default('error'),
  type: z.string().default('Error'),
  message: z.string().default(''),
  formattedMessage: z.string().optional(),
  sourceLocation: z.object({ file: z.string(), start: z.number() }).optional().catch(undefined),
});
type Diagnostic = z.infer<typeof diagnosticSchema>;

const byFileAndName = <T extends z.ZodType>(item: T) => z.record(z.string(), z.record(z.string(), item));

const bytecodeSchema = z.object({
  object: z.string(),
  sourceMap: z.string().nullish(),
  functionDebugData: z.record(z.string(), z.object({ entryPoint: z.number().nullish() })).nullish(),
  linkReferences: byFileAndName(z.array(z.object({ start: z.number() }))).nullish(),
});

/** When code generation fails, the outputs that need none are still there. */
const evmSchema = z.object({
  bytecode: bytecodeSchema.default({ object: '' }),
  deployedBytecode: bytecodeSchema
    .extend({ immutableReferences: z.record(z.string(), z.object({ start: z.number() }).array()).nullish() })
    .optional(),
  methodIdentifiers: z.record(z.string(), z.string()).nullish(),
  assembly: z.string().nullish(),
});

const outputSchema = z.object({
  errors: z.array(diagnosticSchema).optional(),
  sources: z
    .record(z.string(), z.object({ id: z.number().default(0), ast: z.custom<AstNode>().optional() }))
    .nullish(),
  contracts: byFileAndName(
    z.object({
      evm: evmSchema.optional(),
      abi: z.unknown().array().optional(),
      metadata: z.string().optional(),
      ir: z.string().optional(),
      irOptimized: z.string().optional(),
    }),
  ).nullish(),
});

const invalidInput = new Set([
  'JSONError',
  'IOError',
  'ParserError',
  'DocstringParsingError',
  'SyntaxError',
  'DeclarationError',
  'TypeError',
  'CompilerError',
  'CodeGenerationError',
]);

// The type says little: by release and pipeline these arrive as CompilerError, InternalCompilerError,
// YulException or UnimplementedFeatureError.
const stackTooDeep = /stack ?too ?deep|too deep in(side)? (the )?stack/i;
const unimplemented = /unimplemented ?feature|not (yet )?implemented|buggy part of ABIEncoderV2/i;

const quotedInput = /-+ Input: -+\n[\s\S]*?-+ Errors: -+\n/g;

function statusOf({ type, message, formattedMessage = '' }: Diagnostic): Refusal['status'] {
  // Only first lines and an assertion's own words count: the rest may quote the source or the IR, which may say anything.
  const assertion = /^std::exception::what: .*/m.exec(message)?.[0];
  // Nor does the function that threw, whose name may hold any of these words.
  const text = [type, firstLine(message), firstLine(formattedMessage), assertion]
    .join('\n')
    .replace(/Throw in function .*/g, '');
  if (stackTooDeep.test(text)) return 'stack-too-deep';
  if (unimplemented.test(text)) return 'unimplemented';
  return invalidInput.has(type) ? 'rejected' : 'crash';
}

function firstLine(text: string): string {
  return text.trim().split('\n', 1).join();
}

function describe({ type, message, formattedMessage }: Diagnostic): string {
  const formatted = formattedMessage?.trim() ?? '';
  // An internal error's formatted message repeats its text, and lacks its place in solc's source.
  const repeats = message.includes(formatted.replace(`${type}:`, '').trim());
  const parts = formatted.includes(message.trim()) ? [formatted] : [message.trim(), repeats ? '' : formatted];
  const text = shortenedMessage(parts.join('\n').replace(quotedInput, '').trim());
  return text.includes(type) ? text : `${type}: ${text}`;
}

export const garbledMessage = 'The output is not standard JSON';

/** Reads a compiler's standard-JSON output. */
export function readOutput(text: string): CompilerOutput {
  const output = parse(text);
  if (output === undefined || !(output.errors || output.contracts || output.sources)) {
    return {
      status: 'crash',
      message: `${garbledMessage}: ${text.slice(0, 200) || '(empty)'}`,
    };
  }

  const errors = (output.errors ?? []).filter(({ severity }) => severity.toLowerCase() === 'error');
  const refusals = errors.map((error) => ({ status: statusOf(error), message: describe(error) }));
  const refusal = refusals.find(({ status }) => status === 'crash') ?? refusals[0];
  const places = errors.flatMap(({ sourceLocation }) => sourceLocation ?? []);
  if (refusal)
    return {
      ...refusal,
      ...(refusal.status === 'crash' && output.sources && { trees: output.sources }),
      ...(places.length > 0 && { places }),
      errors: errors.map(({ type, message }) => ({ type, message: shortenedMessage(message) })),
    };

  const all = Object.entries(output.contracts ?? {}).flatMap(([file, contracts]) =>
    Object.entries(contracts).flatMap(([name, { evm, abi, metadata, ir, irOptimized }]) =>
      evm
        ? [
            {
              ...toContract(file, name, evm, output.sources ?? {}),
              ...(abi && { abi }),
              ...(metadata && { metadata }),
              ...(ir && { ir }),
              ...(irOptimized && { irOptimized }),
            },
          ]
        : [],
    ),
  );
  return {
    status: 'compiled',
    contracts: Object.fromEntries(all.map((contract) => [contract.name, contract])),
    all,
    trees: output.sources ?? {},
  };
}

function parse(text: string): z.infer<typeof outputSchema> | undefined {
  try {
    return outputSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function toCode({
  object,
  linkReferences,
  sourceMap,
  functionDebugData,
}: z.infer<typeof bytecodeSchema>): Code {
  const links = Object.entries(linkReferences ?? {}).flatMap(([file, libraries]) =>
    Object.entries(libraries).flatMap(([library, places]) =>
      places.map(({ start }) => ({ file, library, start })),
    ),
  );
  const helpers = Object.entries(functionDebugData ?? {}).flatMap(([name, { entryPoint }]) =>
    /^wrapping_|^(in|de)crement_wrapping_|^negate_wrapping_/.test(name) && entryPoint ? [entryPoint] : [],
  );
  return {
    bytecode: object,
    links,
    ...(sourceMap && { sourceMap }),
    ...(functionDebugData && { wrappingHelpers: helpers }),
  };
}

function toContract(
  file: string,
  name: string,
  { bytecode, deployedBytecode, methodIdentifiers, assembly }: z.infer<typeof evmSchema>,
  trees: Trees,
): Contract {
  const references = new Map(
    Object.entries(deployedBytecode?.immutableReferences ?? {}).map(([id, places]) => [
      id,
      places.map(({ start }) => start),
    ]),
  );
  const immutables = [...references.values()].flat();
  const named = (references.size > 0 ? Object.values(trees) : [])
    .flatMap(({ ast }) => ast?.nodes ?? [])
    .flatMap((owner) =>
      (owner.nodes ?? []).map((each) => [`${owner.name}.${each.name}`, references.get(`${each.id}`)]),
    )
    .filter(([, places]) => places);
  return {
    file,
    name,
    ...toCode(bytecode),
    ...(deployedBytecode && {
      runtime: {
        ...toCode(deployedBytecode),
        immutables,
        ...(named.length > 0 && { named: Object.fromEntries(named) }),
      },
    }),
    ...(assembly && { assembly }),
    ...(methodIdentifiers && { signatures: Object.keys(methodIdentifiers) }),
  };
}
