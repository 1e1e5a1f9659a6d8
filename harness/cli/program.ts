import { Command, CommanderError, Option } from 'commander';
import { renderText } from '../../reports/formats/terminal.ts';
import { type Reportable, reportOf } from '../../reports/report.ts';
import { entryFor, longFlagOf, optionRows } from '../commands/options/table.ts';
import { list } from '../commands/options/values.ts';
import { installCompilers, listCompilers, removeCompilers } from '../commands/solc.ts';
import { EnvironmentError, UsageError } from '../io/errors.ts';
import { packageInfo } from '../io/package.ts';
import { type CommandRow, commandTable } from './commands.ts';
import { applyConfig, rowOf } from './config.ts';
import { hooks, interruption, note, show } from './output.ts';

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  soldiff ${line}`.trimEnd()).join('\n')}`;
}

function addCommand(
  program: Command,
  name: string,
  { description, argument, examples: lines, run, text, finishes }: CommandRow,
): void {
  const command = program.command(name).description(description);
  if (argument) command.argument(...argument);
  for (const row of optionRows) {
    const [help, off] = [row.help, row.off].map((helps) => entryFor(name, helps));
    const option = new Option(row.flag, help);
    if (row.choices) option.choices(row.choices());
    else if (row.read) option.argParser(row.read as (text: string) => unknown);
    if (help) command.addOption(option);
    if (off) command.option(longFlagOf(row).replace('--', '--no-'), off);
  }
  command.addHelpText('after', examples(...lines.map((line) => `${name} ${line}`))).action(async () => {
    const { json, ...flags } = command.opts();
    const options = Object.fromEntries(
      Object.entries(flags).map(([flag, value]) => [rowOf(flag)?.key, value]),
    );
    const all = { ...options, ...hooks, ...(finishes && { signal: interruption() }) } as never;
    show(await run(all, command.processedArgs[0] as never), json || options.format === 'json', (summary) =>
      text ? text(summary as never, all) : renderText(reportOf([summary as Reportable])),
    );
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
  for (const [name, row] of Object.entries(commandTable)) addCommand(program, name, row);
  addSolc(program);
  program.hook('preAction', (_, command) => applyConfig(program, command));
  return program;
}

/** Exit code 1 means findings, so no error may end the process with it. */
export function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const expected = error instanceof UsageError || error instanceof EnvironmentError;
  note(`soldiff: ${expected ? error.message : `internal error: ${(error as Error).stack ?? error}`}`);
  return error instanceof UsageError ? 2 : 3;
}
