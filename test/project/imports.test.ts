import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';

/** As in docs/architecture.md: a folder imports only those before it in its list. */
const ORDER = {
  '.': ['robots', 'reference', 'generators', 'reports', 'simulation', 'harness'],
  robots: ['joints', 'collision', 'assembly', 'builtin', 'formats'],
  generators: ['ir', 'dynamics', 'algorithms', 'text', 'cuda', 'cpu', 'targets'],
  reports: ['text', 'results', 'comparison', 'tables', 'terminal', 'markdown', 'html'],
  simulation: ['inputs', 'system', 'solvers', 'pages', 'live'],
  harness: ['toolchain', 'workloads', 'check', 'cost', 'backends', 'commands', 'cli'],
};

const sources = [...ORDER['.'], 'ci'].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => /\.[jt]s$/.test(file))
    .map((file) => {
      const path = posix.join(folder, file);
      const text = readFileSync(join(ROOT, path), 'utf8');
      // Types count as much as values, and so does an import that is only made when it is needed.
      const imports = [...text.matchAll(/(?:\bfrom |^import |\bimport\()'([^']+)'/gm)].map((match) => match[1]);
      return { path, text, imports };
    }),
);

const edges = sources.flatMap(({ path, imports }) =>
  imports.filter((name) => name.startsWith('.')).map((name) => [path, posix.join(posix.dirname(path), name)]),
);

const offences = (isOffence) =>
  sources.flatMap(({ path, imports }) =>
    imports.filter((name) => isOffence(path, name)).map((name) => `${path}: ${name}`),
  );

/** The folder that holds both files, and the two of its folders that they lie in. Its own files count as one more. */
function parting([from, to]) {
  const [a, b] = [from, to].map((path) => path.split('/').slice(0, -1));
  let depth = 0;
  while (depth < a.length && a[depth] === b[depth]) depth++;
  return { parent: a.slice(0, depth).join('/') || '.', own: a[depth] ?? '.', other: b[depth] ?? '.' };
}

/** The links that lie on a circle. */
function circles(links) {
  const next = new Map(links.map(([from]) => [from, new Set()]));
  for (const [from, to] of links) if (from !== to) next.get(from).add(to);
  const reaches = (start, goal) => {
    const seen = new Set([start]);
    for (const node of seen) for (const other of next.get(node) ?? []) seen.add(other);
    return seen.has(goal);
  };
  return [...next].flatMap(([from, all]) => [...all].filter((to) => reaches(to, from)).map((to) => `${from} > ${to}`));
}

test('every folder of the first two levels has its place in the order', () => {
  expect(sources.length).toBeGreaterThan(100);
  const unplaced = sources.filter(({ path }) => {
    const [top, second, ...rest] = path.split('/');
    return top !== 'ci' && rest.length > 0 && !ORDER[top]?.includes(second);
  });
  expect(unplaced.map(({ path }) => path)).toEqual([]);
});

test('a folder imports only those before it', () => {
  const backwards = edges.filter((edge) => {
    const { parent, own, other } = parting(edge);
    const order = ORDER[parent] ?? [];
    return order.includes(own) && order.indexOf(other) > order.indexOf(own);
  });
  expect(backwards).toEqual([]);
});

test('no folder is in a circle, at any depth', () => {
  expect(
    circles([
      ['a', 'b'],
      ['b', 'a'],
      ['b', 'c'],
    ]),
  ).toEqual(['a > b', 'b > a']);
  const folders = edges.map(parting).map(({ parent, own, other }) => [`${parent}/${own}`, `${parent}/${other}`]);
  expect(circles(folders)).toEqual([]);
});

test.each([
  ['reports/', /^(reports\/|robots\/json\.ts$)/],
  ['ci/', /^(ci\/|index\.ts$|scripts\/setup\/install\.js$)/],
])('%s imports no more than %s', (folder, allowed) => {
  expect(edges.filter(([from, to]) => from.startsWith(folder) && !allowed.test(to))).toEqual([]);
});

test('generators touch no files, processes or clocks', () => {
  expect(offences((path, name) => path.startsWith('generators/') && /^node:(?!crypto$)|^execa$/.test(name))).toEqual(
    [],
  );
  const impure = /\bDate\.now\(|new Date\(|\bperformance\.now\(|\bMath\.random\(|\bprocess\.\w/;
  expect(
    sources.filter(({ path, text }) => path.startsWith('generators/') && impure.test(text)).map(({ path }) => path),
  ).toEqual([]);
});

test('the package depends on all that it imports', () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const packageOf = (name) => /^(@[^/]+\/)?[^/]+/.exec(name)[0];
  expect(
    offences(
      (path, name) => !path.startsWith('ci/') && !/^(\.|node:)/.test(name) && !(packageOf(name) in dependencies),
    ),
  ).toEqual([]);
});

test('the generators share no arithmetic with the reference', () => {
  // An algorithm's descriptor names its reference as a plugin does, and the rest know only the passes' names.
  const isAllowed = (path, text) =>
    /^generators\/algorithms\/[^/]+$/.test(path)
      ? /\/(index|passes)\.ts';$/.test(text)
      : text.startsWith('import type');
  const uses = sources
    .filter(({ path }) => path.startsWith('generators/'))
    .flatMap(({ path, text }) => (text.match(/^.*\/reference\/.*$/gm) ?? []).map((line) => [path, line]));
  expect(uses.filter(([path, line]) => !isAllowed(path, line))).toEqual([]);
});
