import { test } from 'vitest';
import { expectPandaProblems, hasProblems } from '../robots/collision/problems.ts';

test.skipIf(!hasProblems)("MotionBenchMaker's 700 Panda problems read without warnings, and 699 are free", () =>
  expectPandaProblems('', 700),
);
