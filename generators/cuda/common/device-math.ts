import type { Precision } from '../../ir/signature.ts';
import { literal } from '../../text/source.ts';

/** Minimax coefficients in r * r, after the leading 1, for |r| a little past pi / 2. The highest power is first. */
const POLYNOMIALS: Record<Precision, Record<'sine' | 'cosine', readonly number[]>> = {
  f32: {
    sine: [2.593941947353742e-6, -1.9803813757192062e-4, 8.332978015463241e-3, -0.16666655474024825],
    cosine: [
      -2.60188903372685e-7, 2.4758673315401405e-5, -1.3888343135573765e-3, 0.04166663632737213, -0.49999999451905963,
    ],
  },
  f64: {
    sine: [
      2.7181300870326644e-15, -7.642677596333747e-13, 1.6058926448789788e-10, -2.5052106578164244e-8,
      2.7557319207461842e-6, -1.9841269841183934e-4, 8.333333333333108e-3, -0.16666666666666666,
    ],
    cosine: [
      4.60962854191602e-14, -1.1462978265205347e-11, 2.0876565479284527e-9, -2.7557316482064534e-7,
      2.4801587278699038e-5, -1.388888888878316e-3, 0.041666666666664305, -0.49999999999999983,
    ],
  },
};

function horner(name: 'sine' | 'cosine', precision: Precision): string {
  const [first, ...rest] = POLYNOMIALS[precision][name].map((coefficient) => literal(coefficient, precision));
  const steps = rest.map((coefficient) => `  ${name} = ${name} * rr + ${coefficient};`);
  return [`  ${name} = ${first};`, ...steps].join('\n');
}

const SINGLE = `/// Sine and cosine to 2e-7 for angles up to 1e5 turns, with no branch, no table and no double arithmetic.
__device__ __forceinline__ void sine_cosine(float angle, float& sine, float& cosine) {
  // Adding 1.5 * 2^23 rounds to whole half turns, and leaves their parity in the lowest bit.
  const float shifted = fmaf(angle, 0.318309886f, 12582912.0f);
  const float half_turns = shifted - 12582912.0f;
  const unsigned flip = __float_as_uint(shifted) << 31;
  const float r = fmaf(half_turns, 8.74227766e-8f, fmaf(half_turns, -3.14159274f, angle));
  const float rr = r * r;
${horner('sine', 'f32')}
${horner('cosine', 'f32')}
  sine = __uint_as_float(__float_as_uint(sine * rr * r + r) ^ flip);
  cosine = __uint_as_float(__float_as_uint(cosine * rr + 1.0f) ^ flip);
}

/// 1 / x to one unit in the last place, without the slow path that exact rounding takes.
__device__ __forceinline__ float reciprocal(float x) {
#ifdef __CUDA_ARCH__
  float result;
  asm("rcp.approx.ftz.f32 %0, %1;" : "=f"(result) : "f"(x));
  return result;
#else
  return 1.0f / x;
#endif
}

/// Likewise the square root.
__device__ __forceinline__ float quick_root(float x) {
#ifdef __CUDA_ARCH__
  float result;
  asm("sqrt.approx.ftz.f32 %0, %1;" : "=f"(result) : "f"(x));
  return result;
#else
  return sqrtf(x);
#endif
}
`;

const DOUBLE = `/// Sine and cosine to 4e-16 for angles up to 1e12 turns, with no branch and no table.
__device__ __forceinline__ void sine_cosine(double angle, double& sine, double& cosine) {
  const double half_turns = rint(angle * 0.3183098861837907);
  const bool flip = rint(0.5 * half_turns) != 0.5 * half_turns;
  const double r = fma(half_turns, -1.2246467991473532e-16, fma(half_turns, -3.141592653589793, angle));
  const double rr = r * r;
${horner('sine', 'f64')}
${horner('cosine', 'f64')}
  sine = sine * rr * r + r;
  cosine = cosine * rr + 1.0;
  if (flip) {
    sine = -sine;
    cosine = -cosine;
  }
}

/// 1 / x.
__device__ __forceinline__ double reciprocal(double x) { return 1.0 / x; }

__device__ __forceinline__ double quick_root(double x) { return sqrt(x); }
`;

/**
 * Device code that defines `sine_cosine(angle, sine, cosine)`, `reciprocal(x)` and `quick_root(x)`. The two precisions
 * are overloads, so a file may hold both.
 */
export function deviceMath(precision: Precision): string {
  return precision === 'f32' ? SINGLE : DOUBLE;
}
