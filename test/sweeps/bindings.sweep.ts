import { join } from 'node:path';
import { expect, test } from 'vitest';
import { selectWorkloads } from '../../harness/workloads/select.ts';
import { bench, loadRobot } from '../../index.ts';
import { arm } from '../support/arm.ts';
import { expectClientAgrees } from '../support/c-client.ts';
import { ROOT, scratchFolder } from '../support/cli.ts';
import { emulatedLibrary } from '../support/emulated-library.ts';
import { expectReferenceValues, needPython, python, writeTarget } from '../support/python.ts';

test("the installed C library serves a C program, with acados's and CasADi's derivatives on a floating base", () =>
  expectClientAgrees(arm({ floating: true, lock: { errno: 0.2, EOF: 0 }, parameters: ['tool.mass'] }), {
    cuda: false,
  }));

test('the CUDA half passes verify, with each of its kernels', async () => {
  const [folder, robot, algorithms] = [scratchFolder(), await loadRobot('iiwa'), ['rnea-grad']];
  await writeTarget(folder, robot, { target: 'c', algorithms });
  for (const defines of [[], ['TORQUEBENCH_KERNEL=2']]) {
    const options = { algorithms, kernel: join(folder, 'verify.cu'), variants: ['kernel'], precision: 'f32', defines };
    expect((await bench(robot, { ...options, verify: true, batches: [16] })).rows).toMatchObject([{ status: 'pass' }]);
  }
});

test("Python's CUDA half gives the reference's values on the emulator", async (context) => {
  needPython(context);
  const [folder, robot] = [scratchFolder(), arm({ parameters: ['tool.mass'] })];
  const options = { externalForces: true, frames: ['tool'] };
  await writeTarget(folder, robot, { target: 'python', namespace: 'arm', algorithms: ['fd', 'jacobian'], ...options });
  const env = { EMULATED: await emulatedLibrary(join(folder, 'arm/library')), CXX: 'no-cpu-half' };
  await expectReferenceValues(folder, 'arm', selectWorkloads(robot, ['fd', 'fd-vjp', 'jacobian'], options), { env }, [
    '--emulated',
  ]);
});

test('pip installs the package, and the example then learns a mass with no compiler', async (context) => {
  needPython(context);
  const [source, site] = [scratchFolder(), scratchFolder()];
  const robot = await loadRobot('iiwa', { parameters: ['iiwa_link_7.mass'] });
  await writeTarget(source, robot, { target: 'python', algorithms: ['rnea', 'rollout'], dt: 0.005 });
  await python(site, ['-m', 'pip', 'install', '--no-index', '--no-deps', '--target', site, source]);
  const env = { CXX: 'no-such-compiler', TORQUEBENCH_CACHE: scratchFolder() };
  const { stdout } = await python(site, [join(ROOT, 'examples/python/learn-mass.py')], { env });
  expect(Number(/learned (\S+) kg/.exec(stdout)[1])).toBeCloseTo(1.2 + 2.5, 1);
});
