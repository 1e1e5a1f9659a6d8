import type { CatchClause, Raised, Statement } from '../syntax/statements.ts';
import { printArguments } from './calls.ts';
import { braced, has, need, type Printing } from './context.ts';
import { coerced, exact, tight } from './expressions.ts';
import { declaredSignal } from './names.ts';
import { printType, printVariables } from './types.ts';
import { printYulBlock } from './yul.ts';

export function printBody(printing: Printing, body: Statement[]): string[] {
  return body.flatMap((statement) => printStatement(printing, statement));
}

/** Continues a block's closing line with the next clause, as in `} else {`. */
function chain(first: string[], next: string[]): string[] {
  return [...first.slice(0, -1), `${first.at(-1)} ${next[0]}`, ...next.slice(1)];
}

/** Declares an event or an error, and gives the text that raises it. */
function raise(
  printing: Printing,
  keyword: string,
  raised: Raised,
  indexed: number[] = [],
  suffix = '',
): string {
  const names = raised.args.map((_, index) => `a${index}`);
  const parameters = raised.args.map(
    ({ type }, index) =>
      `${printType(printing, type)}${indexed.includes(index) ? ' indexed' : ''} ${names[index]}`,
  );
  const name = declaredSignal(
    printing,
    raised.name,
    `${keyword} ${raised.name}(${parameters.join(', ')})${suffix};`,
  );
  return `${name}(${printArguments(printing, raised.args, { names, shuffle: raised.shuffle })})`;
}

function printRequire(printing: Printing, { condition, reason, error }: Statement<'require'>): string {
  if (reason) need(printing, 'revertReasons');
  if (error) need(printing, condition ? 'requireWithError' : 'customErrors');
  const why = error ? raise(printing, 'error', error) : reason ? coerced(printing, reason) : undefined;
  if (condition) return `require(${exact(printing, condition)}${why ? `, ${why}` : ''});`;
  return error ? `revert ${why};` : `revert(${why ?? ''});`;
}

function printCatch(printing: Printing, { form, variable, body }: CatchClause): string[] {
  if (form === 'Panic') need(printing, 'catchPanic');
  const parameter = variable ? ` ${form === 'any' ? '' : form}(${printVariables(printing, [variable])})` : '';
  return braced(`catch${parameter}`, printBody(printing, body));
}

function printStatement(printing: Printing, node: Statement): string[] {
  switch (node.stmt) {
    case 'declare': {
      const list = printVariables(printing, node.variables);
      const value = node.value ? ` = ${coerced(printing, node.value)}` : '';
      if (node.variables.length === 1) return [`${list}${value};`];
      need(printing, 'multipleDeclarations');
      return [`(${list})${value};`];
    }
    case 'expression': {
      // Before 0.8 the parser takes a statement that starts with `a.b.address` for a declaration.
      const text = exact(printing, node.value);
      return [/^[\w.]+\.address\b/.test(text) ? `(${text});` : `${text};`];
    }
    case 'delete':
      return [`delete ${tight(printing, node.target)};`];
    case 'pop':
      need(printing, 'pop');
      return [`${tight(printing, node.base)}.pop();`];
    case 'resize':
      need(printing, 'lengthAssignment');
      return [`${tight(printing, node.base)}.length = ${coerced(printing, node.length)};`];
    case 'block': {
      const opens = node.unchecked && !printing.unchecked && has(printing, 'unchecked');
      const lines = printBody(opens ? { ...printing, unchecked: true } : printing, node.body);
      return braced(opens ? 'unchecked' : '', lines);
    }
    case 'if': {
      const lines = braced(`if (${exact(printing, node.condition)})`, printBody(printing, node.body));
      return node.otherwise.length === 0
        ? lines
        : chain(lines, braced('else', printBody(printing, node.otherwise)));
    }
    case 'for': {
      const start = `${printVariables(printing, [node.counter])} = ${coerced(printing, node.start)}`;
      const head = `for (${start}; ${exact(printing, node.condition)}; ${exact(printing, node.next)})`;
      return braced(head, printBody(printing, node.body));
    }
    case 'while': {
      const head = `while (${exact(printing, node.condition)})`;
      const body = printBody(printing, node.body);
      return node.bodyFirst ? chain(braced('do', body), [`${head};`]) : braced(head, body);
    }
    case 'jump':
      return [`${node.keyword};`];
    case 'return':
      return [node.value ? `return ${coerced(printing, node.value)};` : 'return;'];
    case 'assert':
      return [`assert(${exact(printing, node.condition)});`];
    case 'require':
      return [printRequire(printing, node)];
    case 'emit':
      return [
        `emit ${raise(printing, 'event', node.event, node.indexed, node.anonymous ? ' anonymous' : '')};`,
      ];
    case 'try': {
      need(printing, 'tryCatch');
      const returns =
        node.variables.length > 0 ? ` returns (${printVariables(printing, node.variables)})` : '';
      const head = braced(`try ${exact(printing, node.call)}${returns}`, printBody(printing, node.body));
      return node.catches.reduce((lines, clause) => chain(lines, printCatch(printing, clause)), head);
    }
    case 'assembly': {
      const flag = node.memorySafe && has(printing, 'memorySafeAssembly') ? ' ("memory-safe")' : '';
      return printYulBlock(printing, `assembly${flag}`, node.code);
    }
    case 'placeholder':
      return ['_;'];
  }
}
