/** Finds the settings that Hardhat really compiled a file with. They hold even where the config computes them. */
import { readdirSync, statSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../../../io/errors.ts';
import { readText } from '../../../io/user-files.ts';
import { withLineFeeds } from '../common/line-ends.ts';
import {
  fromSolcSettings,
  isSameBuild,
  releaseIn,
  type Settings,
  solcSettingsSchema,
} from '../common/settings.ts';

const buildInfoSchema = z.object({
  solcVersion: z.string(),
  /** Hardhat 3 lists the files that the build was made for, with the names that it gave them. */
  userSourceNameMap: z.record(z.string(), z.string()).optional(),
  input: z.object({
    sources: z.record(z.string(), z.object({ content: z.string() })),
    settings: solcSettingsSchema,
  }),
});

/** An artifact names its build-info: by path in Hardhat 2, by id in Hardhat 3. */
const artifactSchema = z.object({ buildInfo: z.string().optional(), buildInfoId: z.string().optional() });

export interface BuildInfo {
  id: string;
  /** The texts of the files that it may have been made for, by their path in the project. */
  roots: Map<string, string | undefined>;
  /** The texts of all its sources. */
  contents: Set<string>;
  settings: Settings;
}

function jsonFilesIn(folder: string): string[] {
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names.filter((name) => /(?<!\.output)\.json$/.test(name)).map((name) => join(folder, name));
}

function readAs<T>(schema: z.ZodType<T>, path: string): T | undefined {
  try {
    return schema.safeParse(JSON.parse(readText(path))).data;
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof UsageError) return undefined;
    throw error;
  }
}

/** The newest first. */
export function readBuildInfos(
  root: string,
  artifactsFolder: string,
): { builds: BuildInfo[]; notes: string[] } {
  const paths = jsonFilesIn(join(artifactsFolder, 'build-info')).sort(
    (a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs,
  );
  const notes: string[] = [];
  const builds = paths.flatMap((path) => {
    const origin = relative(root, path).replaceAll(sep, '/');
    const info = readAs(buildInfoSchema, path);
    if (!info) {
      notes.push(`${origin} could not be read as a build-info file`);
      return [];
    }
    const texts = new Map(
      Object.entries(info.input.sources).map(([name, { content }]) => [
        name,
        withLineFeeds(content.replace(/^\uFEFF/, '')),
      ]),
    );
    const names = info.userSourceNameMap && Object.entries(info.userSourceNameMap);
    return {
      id: basename(path, '.json'),
      roots: names ? new Map(names.map(([file, name]) => [file, texts.get(name)])) : texts,
      contents: new Set(texts.values()),
      settings: fromSolcSettings(info.input.settings, { release: releaseIn(info.solcVersion), origin }),
    };
  });
  return { builds, notes };
}

interface Question {
  artifactsFolder: string;
  name: string;
  /** The text of the file, then those of all that it imports. */
  contents: string[];
  configured: Settings;
}

/** A file is also in the builds of the files that import it. Its artifacts tell which build is its own. */
export function currentBuildOf(
  builds: BuildInfo[],
  { artifactsFolder, name, contents, configured }: Question,
): BuildInfo | undefined {
  const current = builds.filter(
    (build) => build.roots.get(name) === contents[0] && contents.every((each) => build.contents.has(each)),
  );
  if (current.length === 0) return undefined;
  const named = jsonFilesIn(join(artifactsFolder, name)).flatMap((path) => {
    const { buildInfo, buildInfoId } = readAs(artifactSchema, path) ?? {};
    return buildInfoId ?? buildInfo?.replace(/^.*[\\/]|\.json$/g, '') ?? [];
  });
  if (named.length > 0) return current.find(({ id }) => named.includes(id));
  return current.find(({ settings }) => isSameBuild(settings, configured)) ?? current[0];
}
