import { existsSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { isBuiltin } from '../../../robots/builtin/index.ts';
import { quote } from '../../../robots/names.ts';
import { isFile } from '../../backends/header/files.ts';
import type { BenchFlags } from './bench-process.ts';
import type { Checkout } from './checkout.ts';
import { CommitFiles, FETCH_ADVICE } from './commit-files.ts';
import type { ContestantPlan } from './contestant.ts';
import { listOf } from './flags.ts';
import { pathsFromHere } from './paths.ts';

type SideFiles = Pick<ContestantPlan, 'flags' | 'ownPaths' | 'absent' | 'notes' | 'hint'>;

function unchanging(path: string): string {
  return `${quote(pathsFromHere()(resolve(path)))} is in no commit that is compared, so it is compared with itself.`;
}

/** A robot may have hundreds of meshes. */
function unchangingParts([first, ...others]: readonly string[]): string[] {
  if (first === undefined) return [];
  return [
    `${unchanging(first)}${others.length > 0 ? ` That holds for ${others.length} more of the robot's files.` : ''}`,
  ];
}

/** For each checkout, the flags with its own copy of each file that they name. */
export function filesOfSides(
  checkouts: readonly Checkout[],
  root: string,
  flags: BenchFlags,
  notify: (message: string) => void,
): SideFiles[] {
  const files = new CommitFiles(checkouts, root);
  const [headers, kernels, plugins, includes, includeDirs, srdfs] = [
    'header',
    'kernel',
    'plugin',
    'include',
    'include-dir',
    'srdf',
  ].map((name) => listOf(flags[name]));
  const models = listOf(flags.robot).filter((robot) => !isBuiltin(robot));
  const build = { includeDirs, defines: listOf(flags.define) };
  const inners = new Map([
    ...models.map((path) => [path, files.followModel(path)] as const),
    ...[...plugins, ...srdfs].map((path) => [path, files.tracked(path)] as const),
    ...[...headers, ...kernels, ...includes].map((path) => [path, files.follow(path, build)] as const),
    ...includeDirs.map(
      (path) => [path, files.tracked(path) ?? (existsSync(path) ? files.innerOf(path) : undefined)] as const,
    ),
  ]);
  for (const name of includes) if (inners.get(name) === undefined) files.search(name, [], build);

  const lying = (paths: readonly string[]): string[] =>
    paths.filter((path) => inners.get(path) === undefined && isFile(path));
  const compared = checkouts.length > 1;
  const notes = compared ? [...files.untracked, ...lying(plugins)].map(unchanging) : [];
  const peers = listOf(flags.peer)
    .filter((spec) => spec.includes('='))
    .map(
      (spec) =>
        `both sides run the same command for the peer ${quote(spec.split('=')[0])}, so it is compared with itself.`,
    );
  // A robot that stays the same is the usual case, and no gap in the checks, so only the user is told.
  const sameRobot = [...lying([...models, ...srdfs]).map(unchanging), ...unchangingParts([...files.untrackedParts])];
  if (compared) for (const warning of [...notes, ...sameRobot, ...peers]) notify(`warning: ${warning}`);

  return checkouts.map(({ folder, unfetched }) => {
    const locate = (path: string): string => {
      const inner = inners.get(path);
      return inner === undefined ? path : `${folder}/${inner || '.'}`;
    };
    const moved = (paths: readonly string[]): string[] => paths.filter((path) => locate(path) !== path).map(locate);
    for (const copy of moved(includeDirs)) if (!existsSync(copy)) mkdirSync(copy, { recursive: true });
    return {
      flags: {
        ...flags,
        robot: models.map(locate)[0] ?? flags.robot,
        srdf: srdfs.map(locate)[0],
        header: headers.map(locate)[0],
        kernel: kernels.map(locate)[0],
        plugin: plugins.map(locate),
        include: includes.map(locate),
        'include-dir': includeDirs.map(locate),
      },
      ownPaths: pathsFromHere(folder, root),
      absent: moved([...models, ...srdfs, ...plugins, ...headers, ...kernels]).filter((copy) => !existsSync(copy)),
      notes,
      hint:
        unfetched.length > 0
          ? `These submodules were empty: ${unfetched.map(quote).join(', ')}. ${FETCH_ADVICE}`
          : undefined,
    };
  });
}
