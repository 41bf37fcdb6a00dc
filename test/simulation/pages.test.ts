import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { runAnalysis } from '../../harness/commands/simulate/analysis.ts';
import { parseRobot } from '../../robots/formats/parse.ts';
import { serveBench } from '../../simulation/live/bench.ts';
import { serveTrajectory } from '../../simulation/live/trajectory.ts';
import { trajectoryPage } from '../../simulation/pages/pages.ts';
import { pathPage } from '../../simulation/pages/path.ts';
import { TrajectoryRun } from '../../simulation/solvers/trajectory/run.ts';
import { arm } from '../robots/collision/support.ts';
import { hasBrowser, launchBrowser } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { modelledRow, resultsOf } from '../support/results.ts';
import { fixturePath } from '../support/robots.ts';
import { joinSocket, startServing } from './sockets.ts';
import { cartPole, PENDULUM_URDF, pendulum, prepare, readColumns } from './support.ts';

describe.skipIf(!hasBrowser)('in a browser', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** The test fails on any error in the page, and on any request but for the page itself. */
  async function open(url) {
    const page = await browser.newPage();
    const problems = [];
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('request', (request) => request.url() !== url && problems.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  const poll = (read) => expect.poll(read, { timeout: 120_000 });

  const drawing = (page) =>
    page.locator('.stage canvas').evaluate(async (canvas) => {
      await new Promise(requestAnimationFrame);
      return canvas.toDataURL();
    });

  test("the path's page plays at a constant speed, and tells the clearance with names as text", async () => {
    const name = '</script><img src=x>';
    const solid = (type, position, dimensions) => ({ name, type, position, orientation: [0, 0, 0, 1], dimensions });
    const scene = [
      solid('box', [3.5, 0, 1], [1, 1, 1]),
      solid('sphere', [0, 3, 1], [0.2]),
      solid('cylinder', [0, 0, -2], [1, 1]),
    ];
    const path = [0, 0.25, 0.25, Math.PI].map((angle) => [angle, 0, 0]);
    const file = join(scratchFolder(), 'path.html');
    writeFileSync(file, await pathPage({ robot: arm(), scene, path, caption: name }));
    const page = await open(pathToFileURL(file).href);
    await page.fill('#time', '0');
    expect(await page.textContent('#environment')).toBe(`400.0 mm between hand and ${name}`);
    expect(await page.textContent('#self')).toBe('800.0 mm between base and upper');
    const atStart = await drawing(page);
    await page.fill('#time', '1.5708');
    expect(await page.textContent('#environment')).toBe(`200.0 mm between hand and ${name}`);
    expect(await drawing(page)).not.toBe(atStart);

    writeFileSync(file, await pathPage({ robot: arm(), scene: [], path: path.slice(0, 1), caption: '' }));
    await page.reload();
    await page.uncheck('.stage input');
    await drawing(page);
    expect(await page.textContent('#environment')).toBe('nothing to measure');
  });

  test('the trajectory page plots, plays and seeks offline, and names stay text', async () => {
    const name = '</script><img src=x>,"=1';
    const robot = parseRobot(PENDULUM_URDF.replace('"swing"', `'${name.replaceAll('<', '&lt;')}'`));
    const subject = await prepare(robot, { description: name, initial: { q: { [name]: 1 } }, duration: 2, step: 0.01 });
    const run = new TrajectoryRun(subject.system, subject.scenario);
    const [csvPath, htmlPath] = ['csv', 'html'].map((ending) => join(subject.folder, `trajectory.${ending}`));
    const outcome = await run.run({ csvPath });
    writeFileSync(htmlPath, await trajectoryPage(subject, run.recording, outcome));
    expect(readColumns(csvPath)[`q.${name}`][0]).toBe(1);

    const page = await open(pathToFileURL(htmlPath).href);
    expect(await page.locator('figcaption').allTextContents()).toEqual([
      'Joint anglesrad',
      'Joint velocitiesrad/s',
      'EnergyJ',
    ]);
    expect(await page.locator('.u-legend').first().textContent()).toContain(name);
    await poll(() => page.textContent('#clock')).not.toBe('0.000 s');
    await page.fill('#time', '0');
    expect(await page.textContent('#play')).toBe('Play');
    const atStart = await drawing(page);
    await page.locator('.u-over').first().click();
    expect(Number.parseFloat(await page.textContent('#clock'))).toBeCloseTo(1, 1);
    expect(await drawing(page)).not.toBe(atStart);
    await page.fill('#time', '0');
    expect(await drawing(page)).toBe(atStart);
  });

  test('the live page follows a run, and can play it back after the server has gone', async () => {
    const subject = await prepare(pendulum, { initial: { q: { swing: 1 } }, duration: 1, step: 0.01 });
    const run = new TrajectoryRun(subject.system, subject.scenario);
    const server = await serveTrajectory(subject, run.recording, 0);
    onTestFinished(() => server.close());
    const page = await open(server.url);
    const atStart = await drawing(page);
    const outcome = await run.run({
      csvPath: join(subject.folder, 'trajectory.csv'),
      speed: 4,
      onProgress: () => server.publish(),
    });
    server.publish();
    await poll(() => page.textContent('#clock')).toBe('1.000 s');
    expect(await page.textContent('#status')).toBe('running');
    expect(await drawing(page)).not.toBe(atStart);
    server.publish(outcome);
    await server.close();
    await poll(() => page.textContent('#status')).toBe('finished');
    await page.fill('#time', '0.5');
    expect(await page.textContent('#clock')).toBe('0.500 s');
  });

  test('the modal page lists the modes and moves the chosen one', async () => {
    const { system, folder } = await prepare(cartPole, { springs: { slide: { stiffness: 20 } } });
    await runAnalysis(system, 'modal', folder, {});
    const page = await open(pathToFileURL(join(folder, 'modes.html')).href);
    expect(await page.getByText('oscillating').count()).toBe(2);
    await page.getByLabel('Show mode 1').click();
    const atRest = await drawing(page);
    expect(await drawing(page)).toBe(atRest);
    await page.getByLabel('Show mode 2').click();
    await poll(() => drawing(page)).not.toBe(atRest);
  });

  test("view's sliders and a user's program set the same joints, until Ctrl-C", async () => {
    const { child, url } = await startServing(['view', '--robot', 'iiwa']);
    const [page, program] = [await open(url), await joinSocket(url)];
    await poll(() => page.textContent('#status')).toBe('connected');
    expect(await page.getByRole('slider').count()).toBe(7);
    const upright = await drawing(page);
    program.socket.send(JSON.stringify({ type: 'set', q: { iiwa_joint_2: 0.75 } }));
    await poll(() => page.getByRole('slider', { name: 'iiwa_joint_2' }).inputValue()).toBe('0.75');
    expect(await drawing(page)).not.toBe(upright);
    await page.getByRole('slider', { name: 'iiwa_joint_4' }).fill('-1');
    await poll(() => program.messages.at(-1).q).toMatchObject({ iiwa_joint_2: 0.75, iiwa_joint_4: -1 });
    child.kill('SIGINT');
    expect((await child).exitCode).toBe(0);
    await poll(() => page.textContent('#status')).toBe('disconnected');
  });

  test('the live bench page gains each row as it finishes', async () => {
    const server = await serveBench(0);
    onTestFinished(() => server.close());
    const rows = ['early-block', 'later-block'].map((variant) => modelledRow(5, { variant }));
    server.onStart(resultsOf([]));
    server.onRow(rows[0]);
    const page = await open(server.url);
    const shown = () => page.locator('tbody').allTextContents().then(String);
    await poll(shown).toContain('early-block');
    expect(await shown()).not.toContain('later-block');
    server.onRow(rows[1]);
    await poll(shown).toContain('later-block');
    server.onEnd(resultsOf(rows));
    await poll(() => page.textContent('h1')).toContain('finished');
  });

  test('bench --live streams its rows, and ends by itself in a script', async () => {
    const selection = [
      '--robot',
      fixturePath('cases/one-joint.urdf'),
      '--algorithm',
      'rnea',
      '--variant',
      'reference',
      '--batch',
      '16',
    ];
    const { child, url } = await startServing(['bench', '--live', ...selection, '--out', scratchFolder()]);
    const { messages, closed } = await joinSocket(url);
    expect((await child).exitCode).toBe(0);
    await closed;
    expect(messages.slice(-2)).toMatchObject([
      { type: 'results', results: { rows: [{ status: 'pass' }] } },
      { type: 'done' },
    ]);
  });
});
