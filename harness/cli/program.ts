import { Command } from 'commander';
import { renderConform } from '../../reports/conformance.ts';
import { renderContractReplay } from '../../reports/contracts-terminal.ts';
import { renderCosts } from '../../reports/costs.ts';
import { renderBisect, renderReplay } from '../../reports/terminal.ts';
import { bisect } from '../commands/bisect.ts';
import { type ConformOptions, conform } from '../commands/conform.ts';
import { replayContract } from '../commands/contracts.ts';
import { costs } from '../commands/costs.ts';
import { replay } from '../commands/replay.ts';
import { shrink } from '../commands/shrink.ts';
import { installCompilers, listCompilers, removeCompilers } from '../commands/solc.ts';
import { UsageError } from '../io/errors.ts';
import { packageInfo } from '../io/package.ts';
import { isYulTest } from '../kinds/files.ts';
import { isSemanticTest } from '../kinds/written/files.ts';
import { readFinding } from '../store/findings.ts';
import { addFuzz, addGate, addReport, addWorker } from './campaigns.ts';
import { applyConfig } from './config.ts';
import { addContractCommands } from './contracts.ts';
import {
  coverageOption,
  duration,
  examples,
  list,
  untouchedOption,
  wholeNumber,
  withMatrixFlags,
} from './flags.ts';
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

function addFindingCommands(program: Command): void {
  const command = (name: string, description: string, path = "a finding's folder, or a file"): Command =>
    withMatrixFlags(program.command(name).description(description).argument('<PATH>', path));
  command('replay', 'run a stored finding, a semantic test or a Yul file again, and exit 1 if it still fails')
    .addHelpText(
      'after',
      examples('replay .soldiff/<run>/findings/<id>', 'replay .soldiff/<run>/findings/<id> --solc latest'),
    )
    .action(async (path, { json, ...flags }) => {
      const options = { ...flags, path, onProgress: note };
      if (isSemanticTest(path) || isYulTest(path))
        await runConform({ ...flags, paths: [path], known: false }, json);
      else if ('command' in readFinding(path))
        show(await replayContract(options), json, renderContractReplay);
      else show(await replay(options), json, renderReplay);
    });
  command('shrink', 'shrink a stored finding further, or a Yul file that shows a fault')
    .addOption(untouchedOption())
    .option('--time <T>', 'stop after this time (default: when no reduction applies)', duration)
    .option('--out <DIR>', 'write the result to this folder instead of updating the finding')
    .addHelpText(
      'after',
      examples(
        'shrink .soldiff/<run>/findings/<id>',
        'shrink .soldiff/<run>/findings/<id> --time 5m --out smaller',
        'shrink crash.yul --solc latest',
      ),
    )
    .action(async (path, { json, time, ...flags }) =>
      show(
        await shrink({ ...flags, path, seconds: time, signal: interruption(), onProgress: note }),
        json,
        renderReplay,
      ),
    );
  command('bisect', "find the solc releases that introduced and fixed a finding's bug", "a finding's folder")
    .addHelpText(
      'after',
      examples(
        'bisect .soldiff/<run>/findings/<id>',
        'bisect .soldiff/<run>/findings/<id> --pipeline ir-opt',
      ),
    )
    .action(async (path, { json, ...flags }) =>
      show(await bisect({ ...flags, path, onProgress: note }), json, renderBisect),
    );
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
