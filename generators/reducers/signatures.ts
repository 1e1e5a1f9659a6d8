/** Changes that reach from a definition to all its uses: parameters, results and struct members. */

import { type Call, type Case, type Data, parameterFinder } from '../syntax/case.ts';
import { type Expression, itemsOf, tupleOf } from '../syntax/expressions.ts';
import { type FunctionRef, identityOf, sameFunction } from '../syntax/identity.ts';
import { allRoutines, type Contract, isExposed, mainContract, type Routine } from '../syntax/program.ts';
import { evaluated } from '../syntax/statements.ts';
import { at, partTypes, resultType, type Type, typesOf } from '../syntax/types.ts';
import { collect, isExpression, isStatement, namesIn, replace, rewrite } from '../syntax/walk.ts';
import { type Candidate, without } from './reducer.ts';

/** The identity of the function, or the name of the contract, that a call, an invocation or a transaction passes to. */
function receiverOfArguments(node: Partial<FunctionRef & Expression<'call'>>): string | undefined {
  const { callee } = node;
  if (!callee) return identityOf(node as FunctionRef);
  return callee.via === 'new' ? callee.contract : 'name' in callee ? identityOf(callee) : undefined;
}

function withoutParameter(
  testCase: Case,
  routine: Routine,
  owner: Contract | undefined,
  index: number,
): Case {
  const builds = routine.name === 'constructor';
  const wanted = builds ? owner?.name : identityOf(routine);
  return rewrite(testCase, (part, original) => {
    const node = part as Partial<Routine & Expression<'call'>>;
    if (
      node.parameters &&
      node.visibility &&
      (builds ? original === routine : sameFunction(node as Routine, routine))
    ) {
      // The first parameter of a recursive function is its counter.
      const { recursive: _, ...uncounted } = node;
      return { ...(index === 0 ? uncounted : node), parameters: without(node.parameters, index) };
    }
    if (!node.args) return part;
    const target = original === testCase.deployment ? mainContract : receiverOfArguments(node);
    return target === wanted ? { ...node, args: without(node.args, index) } : part;
  });
}

export function* dropParameters(testCase: Case): Iterable<Candidate> {
  const { program } = testCase;
  const asValues = collect(program, isExpression).flatMap((node) =>
    node.expr === 'functionValue' ? [identityOf(node)] : [],
  );
  for (const routine of allRoutines(program).filter((each) => !asValues.includes(identityOf(each)))) {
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
      ({ callee }) => 'name' in callee && sameFunction(callee, routine) && callee.via !== 'operator',
    );
    if (counts.get(identityOf(routine)) !== calls.length + 1) continue;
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
        args: parametersOf(call).map(({ type }, position) => trimmed(type, call.args[position] as Data)),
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
