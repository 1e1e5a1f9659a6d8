import type { Answer, ContractSummary } from '../contracts.ts';
import { itemOf } from '../items.ts';
import { setupLines } from '../project.ts';
import { count } from '../text.ts';
import { sceneLines } from './contracts.ts';
import type { Parts } from './parts.ts';

/** Bugs that the release alone rules out are only counted. The summary has each. */
function isByRelease({ reason }: Answer): boolean {
  return /^it (was fixed in|came with) [\d.]+$/.test(reason);
}

export function affectedParts(summary: ContractSummary): Parts {
  const { seed, stats, findings, notes, setups, answers = [], advice = [] } = summary;
  const all = (wanted: Answer['answer']): Answer[] => answers.filter(({ answer }) => answer === wanted);
  const builds = [
    ...new Set(
      setups.flatMap((setup) => setup.builds.map(({ compiler, pipeline }) => `${compiler}/${pipeline}`)),
    ),
  ];
  const isGuessed = setups.some(({ origin, builds: [build] }) => !origin && build?.pipeline === 'legacy');
  const tally = `${all('yes').length} yes, ${all('maybe').length} maybe and ${all('no').length} no, of ${count(answers.length, 'known bug')}, for ${builds.join(', ')}`;
  const reviewed = findings.filter((each) => each.reviewed).length;
  return {
    words: {
      passed: `Not affected: ${tally}`,
      failed: `${all('yes').length > 0 ? 'Affected' : 'Maybe affected'}: ${tally}`,
      remarks: [
        reviewed > 0 && `${count(reviewed, 'maybe')} accepted`,
        isGuessed &&
          'loose files have no settings, so name the build that you ship with --solc and --pipeline',
        ...advice,
      ],
    },
    figures: [
      ...all('no')
        .filter((each) => !isByRelease(each))
        .map(({ bug, reason }) => `no: ${bug}: ${reason}`),
      `no: ${count(all('no').filter(isByRelease).length, 'further bug')}, which the release does not have`,
      ...(findings.some(({ answer, reviewed }) => answer === 'maybe' && !reviewed)
        ? [
            'Once you have read the lines of a maybe, record that with: soldiff accept <its folder> --reason "why"',
          ]
        : []),
      ...setupLines(setups),
      ...sceneLines(summary),
      `the list has solc's advisories up to ${summary.listUpTo}, and the open bugs that soldiff knows`,
      `seed ${seed}; ${count(stats.calls, 'call')} to ${count(stats.contracts, 'contract')} in ${Math.round(stats.seconds)} s`,
    ],
    items: [
      ...findings.map((each) => itemOf(each, each.reviewed ? 'accepted' : each.answer, !each.reviewed)),
      ...notes.map((each) => itemOf(each, 'note', false)),
    ],
    unit: 'bug',
  };
}
