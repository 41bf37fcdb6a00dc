import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { execa } from 'execa';
import pLimit from 'p-limit';
import { InputError } from '../../robots/errors.ts';
import { onShutdown } from './cleanup.ts';
import { MissingToolError, ToolError } from './errors.ts';

export interface ToolOptions {
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string | Uint8Array;
  /** Return an exit code other than 0 rather than throw. A crash or a time-out still throws. */
  readonly allowFailure?: boolean;
  /** Added to the default time limit, for a tool that keeps a limit of its own. */
  readonly extraSeconds?: number;
}

export interface ToolResult {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode: number;
}

/** How a process ended, as execa reports it. */
export interface Ending {
  readonly exitCode?: number;
  readonly signal?: string;
  readonly code?: string;
}

const DEFAULT_TIME_LIMIT_SECONDS = 600;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const slots = pLimit(availableParallelism());

/** How many tools run at once: one for each core. */
export function jobLimit(): number {
  return slots.concurrency;
}

/** The limit for one run of a tool or one request to a driver: `TORQUEBENCH_TIMEOUT` seconds, where that is set. */
export function timeLimitMs(defaultSeconds: number = DEFAULT_TIME_LIMIT_SECONDS): number {
  const given = process.env.TORQUEBENCH_TIMEOUT;
  if (!given) return defaultSeconds * 1000;
  if (!(Number(given) > 0)) throw new InputError(`TORQUEBENCH_TIMEOUT must be a number of seconds, but is "${given}".`);
  return Math.min(Number(given) * 1000, LONGEST_TIMER_MS);
}

/** Process groups are what reaches grandchildren, such as nvcc's ptxas. Windows has none. */
export const OWN_GROUP = { detached: process.platform !== 'win32' } as const;

/**
 * Makes sure that a process started with `OWN_GROUP` ends with this one. The returned function ends it and all that
 * it started at once.
 */
export function superviseGroup(pid: number | undefined): () => void {
  let alive = true;
  const kill = (): void => {
    if (pid === undefined || !alive) return;
    alive = false;
    try {
      process.kill(OWN_GROUP.detached ? -pid : pid, 'SIGKILL');
    } catch {
      // The group has ended already.
    }
  };
  const release = onShutdown(kill);
  return () => {
    kill();
    release();
  };
}

/** The line of a tool's output that most likely names the cause. */
function gist(output: string): string {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const line = lines.find((candidate) => /\b(error|fatal)\b|undefined reference/i.test(candidate)) ?? lines.at(-1);
  return line === undefined ? '' : `: ${line.trim().slice(0, 300)}`;
}

export function failureOf(file: string, ending: Ending, output: string): ToolError {
  const name = basename(file);
  if (ending.code === 'ENOENT') return new MissingToolError(`${file} was not found.`);
  if (ending.signal) return new ToolError(`${name} crashed with ${ending.signal}${gist(output)}`, output);
  if (ending.exitCode === undefined) return new ToolError(`${file} could not be run (${ending.code}).`, output);
  return new ToolError(`${name} ended with exit code ${ending.exitCode}${gist(output)}`, output);
}

export function timeoutOf(file: string, timeoutMs: number, output: string): ToolError {
  const advice = 'TORQUEBENCH_TIMEOUT sets the limit';
  return new ToolError(`${basename(file)} timed out and was stopped after ${timeoutMs / 1000} s (${advice}).`, output);
}

/** Runs a tool to its end, once a job slot is free. The time limit starts then. */
export function runTool(file: string, args: readonly string[], options: ToolOptions = {}): Promise<ToolResult> {
  const { cwd, env, input = '', allowFailure = false, extraSeconds = 0 } = options;
  const timeoutMs = Math.min(timeLimitMs(DEFAULT_TIME_LIMIT_SECONDS + extraSeconds), LONGEST_TIMER_MS);
  return slots(async () => {
    const child = execa(file, args, { ...OWN_GROUP, cwd, env, input, reject: false, stripFinalNewline: false });
    const stop = superviseGroup(child.pid);
    let timedOut = false;
    const timer = setTimeout(() => {
      timedOut = true;
      stop();
    }, timeoutMs);
    // A grandchild that outlives the tool would hold its pipes open.
    child.once('exit', stop);
    const result = await child;
    clearTimeout(timer);
    stop();

    const { stdout = '', stderr = '', exitCode } = result;
    if (timedOut) throw timeoutOf(file, timeoutMs, stdout + stderr);
    if (exitCode === undefined || (exitCode !== 0 && !allowFailure)) throw failureOf(file, result, stdout + stderr);
    return { stdout, stderr, exitCode };
  });
}
