/** Changes that reach from a definition to all its uses: parameters, results and struct members. */
import { type Call, type Case, type Data, parameterFinder } from '../syntax/case.ts';
import { type Expression, itemsOf, tupleOf } from '../syntax/expressions.ts';
import { allRoutines, type Contract, isExposed, mainContract, type Routine } from '../syntax/program.ts';
import { evaluated } from '../syntax/statements.ts';
import { at, partTypes, resultType, type Type, typesOf } from '../syntax/types.ts';
import { collect, isExpression, isStatement, namesIn, replace, rewrite } from '../syntax/walk.ts';
import { type Candidate, without } from './reducer.ts';

function withoutParameter(
  testCase: Case,
  routine: Routine,
  owner: Contract | undefined,
  index: number,
): Case {
  const builds = routine.name === 'constructor';
  const name = builds ? owner?.name : routine.name;
  return rewrite(testCase, (part, original) => {
    const node = part as Partial<Routine & Expression<'call'>>;
    if (node.parameters && node.visibility && (builds ? original === routine : node.name === name)) {
      return { ...node, parameters: without(node.parameters, index) };
    }
    const callee = node.callee as { name?: string; contract?: string } | undefined;
    const target = callee
      ? (callee.name ?? callee.contract)
      : original === testCase.deployment
        ? mainContract
        : node.name;
    return node.args && target === name ? { ...node, args: without(node.args, index) } : part;
  });
}

export function* dropParameters(testCase: Case): Iterable<Candidate> {
  const { program } = testCase;
  const asValues = collect(program, isExpression).flatMap((node) =>
    node.expr === 'functionValue' ? [node.name] : [],
  );
  for (const routine of allRoutines(program).filter(({ name }) => !asValues.includes(name))) {
    const owner = program.contracts.find(({ routines }) => routines.includes(routine));
    for (const index of routine.parameters.keys())
      yield () => withoutParameter(testCase, routine, owner, index);
  }
}

function withoutResult(routine: Routine, index: number): Routine | undefined {
  const returns = without(routine.returns, index);
  const statements = collect(routine.body, isStatement).filter((node) => node.stmt === 'return');
  if (returns.length > 0 && statements.some(({ value }) => value?.expr !== 'tuple')) return undefined;
  const body = rewrite(routine.body, (part) => {
    if (!isStatement(part) || part.stmt !== 'return' || !part.value) return part;
    return returns.length === 0
      ? evaluated(part.value)
      : { ...part, value: tupleOf(without(itemsOf(part.value), index)) };
  });
  return { ...routine, returns, body };
}

/** The function cut short at one of its expressions, which it now returns. */
function* returningEarly(routine: Routine): Iterable<Routine> {
  const [first] = routine.returns;
  const exits = collect(routine.body, isStatement).filter(({ stmt }) => stmt === 'return');
  const [exit] = exits;
  if (
    !first ||
    !exit ||
    exits.length > 1 ||
    routine.returns.length > 1 ||
    namesIn(routine.body).has(first.name)
  )
    return;
  for (const value of collect(exit, isExpression).slice(1, 12)) {
    if (value.type.kind === 'tuple' || value.expr === 'literal') continue;
    yield {
      ...routine,
      returns: [{ ...first, type: at(value.type, 'memory') }],
      body: replace(routine.body, exit, { stmt: 'return', value }),
    };
  }
}

/** For functions whose results nothing in the program uses: fewer results, or a part of one. */
export function* narrowResults(testCase: Case): Iterable<Candidate> {
  const { program } = testCase;
  const counts = namesIn(program);
  const discarded = collect(program, isStatement).flatMap((node) =>
    node.stmt === 'expression' && node.value.expr === 'call' ? [node.value] : [],
  );
  for (const routine of allRoutines(program)) {
    const calls = discarded.filter(
      ({ callee }) => 'name' in callee && callee.name === routine.name && callee.via !== 'operator',
    );
    if (counts.get(routine.name) !== calls.length + 1) continue;
    const fewer = routine.returns.flatMap((_, index) => withoutResult(routine, index) ?? []);
    for (const next of [...fewer, ...(isExposed(routine) ? returningEarly(routine) : [])]) {
      const type = resultType(typesOf(next.returns));
      yield () =>
        rewrite(testCase, (part, original) =>
          original === routine
            ? next
            : calls.includes(original as Expression<'call'>)
              ? { ...part, type }
              : part,
        );
    }
  }
}

export function* dropFields(testCase: Case): Iterable<Candidate> {
  const { structs } = testCase.program;
  const parametersOf = parameterFinder(testCase.program);
  for (const struct of structs.filter(({ fields }) => fields.length > 1)) {
    const isIt = (type: Type): boolean => type.kind === 'struct' && type.name === struct.name;
    for (const index of struct.fields.keys()) {
      const trimmed = (type: Type, data: Data): Data => {
        if (type.kind !== 'struct' && type.kind !== 'array') return data;
        const parts = partTypes(structs, type, (data as Data[]).length).map((part, position) =>
          trimmed(part, (data as Data[])[position] as Data),
        );
        return isIt(type) ? without(parts, index) : parts;
      };
      const retyped = (call: Call): Call => ({
        ...call,
        args: parametersOf(call.name).map(({ type }, position) => trimmed(type, call.args[position] as Data)),
      });
      yield () => ({
        ...testCase,
        deployment: retyped(testCase.deployment),
        calls: testCase.calls.map(retyped),
        program: rewrite(testCase.program, (part, original) => {
          if (original === struct) return { ...struct, fields: without(struct.fields, index) };
          return isExpression(part) && part.expr === 'compose' && isIt(part.type)
            ? { ...part, args: without(part.args, index) }
            : part;
        }),
      });
    }
  }
}
