/** The commands for users' own contracts. */
import type { Command } from 'commander';
import { renderContractHeadline, renderContracts } from '../../reports/contracts-terminal.ts';
import { audit, diff } from '../commands/contracts.ts';
import { duration, examples, list, wholeNumber, withMatrixFlags, withPoolFlags } from './flags.ts';
import { interruption, note, show } from './output.ts';

export function addContractCommands(program: Command): void {
  const add = (name: string, description: string, run: typeof audit, ...lines: string[]): Command =>
    withPoolFlags(withMatrixFlags(program.command(name).description(description)))
      .argument('<PATH>', 'a .sol file, a folder, a Foundry or Hardhat project, or a standard-JSON input')
      .option('--contract <A,B>', 'only these, as Name or File.sol:Name', list)
      .option('--args <LIST>', `the constructor's arguments, such as '"Token", 1e18, [alice, bob]'`)
      .option('--value <WEI>', 'sent to the constructor, such as 1ether')
      .option('--ignore-pragmas', 'compile as if no source had a version pragma; no file is changed')
      .option('--allow-paths <A,B>', 'folders outside the project that imports may read', list)
      .option('--seed <N>', 'the same seed gives the same search', wholeNumber)
      .option('--time <T>', 'for the whole run; by default 10s for each contract', duration)
      .option('--calls <N>', 'the most transactions for each contract', wholeNumber)

      .addHelpText('after', examples(...lines))
      .action(async (path, { json, time, compileTimeout, ...flags }) => {
        const summary = await run({
          ...flags,
          path,
          seconds: time,
          compileTimeoutSeconds: compileTimeout,
          signal: interruption(),
          onProgress: note,
          onFinding: (finding) => note(renderContractHeadline(finding)),
        });
        show(summary, json, renderContracts);
      });
  add(
    'audit',
    'find silent wraps, and ERC-20 violations, in your own contracts',
    audit,
    'audit contracts/Token.sol',
    'audit . --contract Sale --args "1000, bob" --time 2m',
  );
  add(
    'diff',
    'run your own contracts under several compilers and compare',
    diff,
    'diff . --pipeline legacy-opt,ir-opt',
    'diff Token.sol --solc 0.7.6,latest --ignore-pragmas',
  );
}
