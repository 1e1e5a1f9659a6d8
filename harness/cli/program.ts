import { Command } from 'commander';
import { renderConform } from '../../reports/conformance.ts';
import { renderCosts } from '../../reports/costs.ts';
import { type ConformOptions, conform } from '../commands/conform.ts';
import { costs } from '../commands/costs.ts';
import { installCompilers, listCompilers, removeCompilers } from '../commands/solc.ts';
import { UsageError } from '../io/errors.ts';
import { packageInfo } from '../io/package.ts';
import { addFuzz, addGate, addReport, addWorker } from './campaigns.ts';
import { applyConfig } from './config.ts';
import { addContractCommands } from './contracts.ts';
import { addFindingCommands } from './findings.ts';
import { coverageOption, examples, list, untouchedOption, wholeNumber, withMatrixFlags } from './flags.ts';
import { interruption, note, show, status } from './output.ts';

async function runConform(options: ConformOptions, json?: boolean): Promise<void> {
  const onFile = (done: number, total: number): void => status(`${done} of ${total} files`);
  show(await conform({ ...options, signal: interruption(), onProgress: note, onFile }), json, renderConform);
}

function addConform(program: Command): void {
  withMatrixFlags(
    program.command('conform').description("run semantic tests, written in the format of solc's isoltest"),
  )
    .argument('[PATH...]', 'semantic tests, or folders of them (default: the tests bundled with soldiff)')
    .addOption(untouchedOption())
    .addOption(coverageOption())
    .option(
      '--costs',
      'instead of running tests, measure the gas and code size of function visibility, libraries and checked arithmetic',
    )
    .option('--workers <N>', 'number of worker threads (default: one per core, up to 8)', wholeNumber)
    .option('--out <DIR>', 'write the summary and the reports to this folder')
    .option(
      '--no-bytecode',
      'skip the bytecode oracles, which compile each test again to check that equivalent inputs give the same code',
    )
    .option('--no-known', 'make known bugs affect the exit code like any other finding')
    .addHelpText(
      'after',
      examples(
        'conform',
        'conform solidity/test/libsolidity/semanticTests --solc ./build/solc',
        'conform --costs --solc latest',
      ),
    )
    .action(async (paths, { json, costs: measures, ...flags }) => {
      if (!measures) return runConform({ ...flags, paths }, json);
      if (paths.length > 0)
        throw new UsageError('--costs measures programs of its own. Leave out the paths, or the flag.');
      return show(await costs({ ...flags, onProgress: note }), json, renderCosts);
    });
}

function addSolc(program: Command): void {
  const solc = program
    .command('solc')
    .description('list, install and remove cached solc releases')
    .addHelpText('after', examples('solc list', 'solc install 0.8.10..0.8.15', "solc remove '*'"));
  const command = (name: string, description: string): Command =>
    solc
      .command(name, { isDefault: name === 'list' })
      .description(description)
      .option('--json', 'print the result as JSON');
  command('list', 'list every release, and show which ones are installed').action(async ({ json }) =>
    show(await listCompilers({ onProgress: note }), json, ({ cache, compilers }) =>
      [
        ...compilers.map(
          ({ version, state, pipelines }) =>
            `${version.padEnd(8)} ${state.padEnd(10)} ${pipelines.join(', ')}`,
        ),
        `cache: ${cache}`,
      ].join('\n'),
    ),
  );
  command('install', 'download releases into the cache')
    .argument('<releases...>', 'releases or ranges, such as 0.8.20 or 0.8.10..0.8.15', list)
    .action(async (specs, { json }) =>
      show(await installCompilers(specs, { onProgress: note }), json, (compilers) =>
        compilers.map(({ name, path }) => `${name} ${path}`).join('\n'),
      ),
    );
  command('remove', 'delete releases from the cache')
    .argument('<releases...>', 'releases or ranges, such as 0.8.20 or 0.8.10..0.8.15', list)
    .action(async (specs, { json }) =>
      show(await removeCompilers(specs), json, (removed) => `removed: ${removed.join(', ') || 'nothing'}`),
    );
}

export function createProgram(): Command {
  const { version, description } = packageInfo();
  const program = new Command('soldiff')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text) => note(text.trimEnd()) })
    .showHelpAfterError('Add --help for the commands and flags.')
    .addHelpText(
      'after',
      examples(
        'fuzz --time 10m',
        'gate --baseline 0.8.38 --candidate 0.8.39',
        'audit contracts/Token.sol',
        'fuzz --help',
      ),
    )
    .addHelpText(
      'after',
      '\nExit codes: 0 nothing found, 1 findings, 2 bad usage or input, 3 soldiff could not do the job.',
    );
  addFuzz(program);
  addFindingCommands(program);
  addConform(program);
  addContractCommands(program);
  addGate(program);
  addReport(program);
  addWorker(program);
  addSolc(program);
  program.hook('preAction', (_, command) => applyConfig(program, command));
  return program;
}
