/** Shrinks a rewritten program: fewer rewrites, fewer calls, and less of the program, which must still pass unchanged. */
import { withoutChunks } from '../../../generators/reducers/reducer.ts';
import { clash, type Rewrite } from '../../../generators/rewrites/edits.ts';
import { type AstNode, rangeOf, walk } from '../../../generators/syntax/solc-ast.ts';
import type { ShrinkContext } from '../common/kind.ts';
import { lastSource } from '../written/applicability.ts';
import type { RewrittenCase } from './case.ts';
import { lastTree, survey } from './draw.ts';

/** One for each definition and statement, outer ones first. Each takes the semicolon and the line break after it. */
function cutsIn(ast: AstNode, source: string): Rewrite[] {
  const bytes = Buffer.from(source);
  const cuts: Rewrite[] = [];
  walk(ast, (node, ancestors) => {
    if (
      !/^(SourceUnit|ContractDefinition|Block|UncheckedBlock)$/.test(ancestors.at(-1)?.nodeType ?? '') ||
      /Directive|Specifier|Documentation/.test(node.nodeType)
    )
      return;
    const { start, end } = rangeOf(node.src);
    const after = /^[ \t]*;?[ \t]*(\n[ \t]*)?/.exec(bytes.toString('latin1', end, end + 200))?.[0] ?? '';
    cuts.push({ name: 'cut', edits: [{ start, end: end + after.length, text: '' }] });
  });
  return cuts;
}

export function* smallerThan(
  rewritten: RewrittenCase,
  { tools, configuration }: ShrinkContext,
): Iterable<RewrittenCase> {
  const { test, rewrites } = rewritten;
  const ast = lastTree(test, survey(tools, test, configuration, { code: false }));
  const cuts = ast ? cutsIn(ast, lastSource(test).content) : [];
  for (const fewer of withoutChunks(rewrites)) yield { ...rewritten, rewrites: fewer };
  for (const calls of withoutChunks(test.calls)) yield { ...rewritten, test: { ...test, calls } };
  for (const cut of cuts)
    if (![...rewrites, ...rewritten.cuts].some((other) => clash(other, cut)))
      yield { ...rewritten, cuts: [...rewritten.cuts, cut] };
}
