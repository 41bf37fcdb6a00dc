import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { describeFailure } from '../../../harness/cli/common/exit.ts';
import { runProgram } from '../../../harness/cli/program.ts';
import { silentProgress } from '../../../reports/terminal/progress.ts';
import { scratchFolder, torquebench } from '../../support/cli.ts';
import { fixturePath } from '../../support/robots.ts';

const STATES = fixturePath('robots/iiwa.json');
const session = { signal: new AbortController().signal, progress: silentProgress, notify() {} };

afterEach(() => vi.restoreAllMocks());

async function outcomeOf(args) {
  let printed = '';
  for (const stream of [process.stdout, process.stderr]) {
    vi.spyOn(stream, 'write').mockImplementation((text) => {
      printed += text;
      return true;
    });
  }
  const { code, message = '' } = await runProgram(args, session).then((code) => ({ code }), describeFailure);
  return { code, text: printed + message };
}

test.each([
  ['bnch', /Did you mean bench/],
  ['bench', /--robot/],
  ['bench --robot iwa', /iiwa/],
  ['bench --robot iiwa --algorithm rnae', /no algorithm "rnae"/],
  ['bench --robot iiwa --algorithm ,', /at least one/],
  ['bench --robot iiwa --variant serial-blok', /Did you mean "serial-block"/],
  ['bench --robot iiwa --variant header', /needs --header/],
  ['bench --robot iiwa --peer cpu=true', /two variants would be named "cpu"/],
  ['bench --robot iiwa --batch 16,0', /whole number from 1/],
  ['bench --robot iiwa --batch 1.5', /whole number from 1/],
  ['bench --robot iiwa --precision f16', /f32, f64/],
  ['bench --robot iiwa --arch 86', /sm_86/],
  ['bench --robot iiwa --device gtx', /gtx/],
  ['bench --robot iiwa --shard 3/2', /i from 1 to n/],
  ['bench --robot iiwa --frames hand', /no link "hand"/],
  ['bench --robot iiwa --algorithm step --external-forces', /step takes no external forces/],
  ['bench --robot iiwa --plugin nowhere.js', /does not exist/],
  ['bench --robot iiwa --out STATES/inside', /is a file, not a folder/],
  ['eval --robot iiwa --states nowhere.json', /nowhere.json/],
  ['eval --robot hyq --states STATES --frames trunk', /no moving joint|no link/],
  ['eval --robot iiwa --states STATES --variant cpu,reference', /one variant/],
  ['generate --robot iiwa --out unused --target cpp --batch 16', /--target cpp/],
])('%s is refused', async (line, cause) => {
  const { code, text } = await outcomeOf(line.split(' ').map((word) => word.replace('STATES', STATES)));
  expect(text).toMatch(cause);
  expect(text).not.toMatch(/^\s+at /m);
  expect(code).toBe(2);
});

test.each(['bench', 'verify', 'eval', 'generate', 'inspect', 'compare', 'merge', 'simulate', 'plan', 'view', 'doctor'])(
  '%s has help',
  async (name) => {
    expect(await outcomeOf([name, '--help'])).toEqual({
      code: 0,
      text: expect.stringContaining(`Usage: torquebench ${name}`),
    });
  },
);

test('a refusal is one line on standard error, and writes nothing', async () => {
  const cwd = scratchFolder();
  const robot = fixturePath('cases/massless-leaf.urdf');
  const { exitCode, stdout, stderr } = await torquebench(
    ['eval', '--robot', robot, '--states', fixturePath('cases/massless-leaf.json')],
    { cwd },
  );
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
  expect(stderr.split('\n').at(-1)).toMatch(/^error: the mass matrix is singular: joint "\w+"/);
  expect(readdirSync(cwd)).toEqual([]);
});

test("eval takes the file's gravity and floating base, in any encoding", async () => {
  const states = join(scratchFolder(), 'states.json');
  const rest = [0, 0, 0, 0, 0, 0, 0];
  const file = { floating: true, gravity: [1, 0, -3], states: [{ q: [0, 0, 0, 0, 0, 0, 1, 0], qd: rest, u: rest }] };
  writeFileSync(states, `\ufeff${JSON.stringify(file)}`, 'utf16le');
  const { text } = await outcomeOf([
    'eval',
    '--robot',
    fixturePath('cases/massless-root.urdf'),
    '--states',
    states,
    '--algorithm',
    'fd',
  ]);
  expect(JSON.parse(text).results).toEqual([{ fd: [1, 0, -3, 0, 0, 0, 0].map((value) => expect.closeTo(value, 12)) }]);
});
