import { SCRATCH_MACRO } from '../../../generators/cuda/looped/function.ts';
import { identifiesCompiler, mayDiffer } from './differing-macros.ts';
import { codeOnly, matchingBracket, withJoinedLines } from './source-text.ts';
import type { CudaUnit } from './unit.ts';

/** The names in all the definitions of each macro. Token pasting counts as the name `##`. */
type Macros = ReadonlyMap<string, readonly string[]>;

const HASH = String.raw`^[^\S\n]*(?:#|%:|\?\?=)[^\S\n]*`;
const DEFINITION = new RegExp(String.raw`${HASH}define[^\S\n]+([\w$]+)(.*)`, 'gm');
const CONDITIONAL = new RegExp(String.raw`${HASH}(?:el)?if(n?def)?\b(.*)`, 'gm');
const INCLUDE = new RegExp(String.raw`${HASH}(?:include|import)\w*`, 'gm');
/** A file that was copied with the header, or one on the compilers' own paths. */
const PLAIN_INCLUDE = /^\s*#[ \t]*include[ \t]*("[^"\n]+"|<(?!.*\.\.)\w[\w./+-]*>)/;
/** Inline assembly, and attributes that turn the checker off. */
const UNCHECKED = /^(_*asm_*|_*(no|disable)_sanitize\w*)$/;

const SCRATCH_PART = /\bconst auto (\w+) = (?=TORQUEBENCH_SCRATCH\(\w+, \d+, \d+, +\);)/g;
const approximation = (name: string, instruction: string, exact: string): string => `float ${name}(float x) {
#ifdef __CUDA_ARCH__
  float result;
  asm("${instruction}.approx.ftz.f32 %0, %1;" : "=f"(result) : "f"(x));
  return result;
#else
  return ${exact};
#endif
}`;
/** The generated kernels' only uses of PTX, which just compute a value. */
const APPROXIMATIONS = [
  approximation('reciprocal', 'rcp', '1.0f / x'),
  approximation('quick_root', 'sqrt', 'sqrtf(x)'),
];

const namesIn = (code: string): string[] =>
  (code.match(/(?<![\w$])[A-Za-z_$][\w$]*|##|%:%:/g) ?? []).map((name) => (name === '%:%:' ? '##' : name));

function macrosOf(codes: readonly string[]): Macros {
  const macros = new Map<string, string[]>();
  for (const [, name, body] of codes.flatMap((code) => [...code.matchAll(DEFINITION)]))
    macros.set(name, [...(macros.get(name) ?? []), ...namesIn(body)]);
  return macros;
}

/** A macro is not expanded where the condition only asks whether it is defined. */
function dependsOnCompiler(condition: string, macros: Macros): boolean {
  const expanded = new Set(namesIn(condition.replace(/\bdefined\b[\s(]*[\w$]+/g, '')));
  for (const name of expanded) for (const other of macros.get(name) ?? []) expanded.add(other);
  return [...namesIn(condition), ...expanded].some((name) => name === '##' || mayDiffer(name));
}

/**
 * A part of the scratch is a pointer for nvcc and an object for the checker. Code that only ever indexes it gets the
 * same element from both, and cannot tell which it has. These are the places of such parts' declarations.
 */
function onlyIndexedParts(code: string, macros: Macros): Set<number> {
  const inMacros = new Set([...macros.values()].flat());
  const indexed = [...code.matchAll(SCRATCH_PART)].filter(({ 0: lead, 1: name, index }) => {
    if (inMacros.has(name) || inMacros.has('##')) return false;
    const rest = `{${code.slice(index + lead.length)}`;
    const scope = rest.slice(0, matchingBracket(rest, 0));
    return !new RegExp(String.raw`\b${name}\b(?!\[)|#\s*include`).test(scope);
  });
  return new Set(indexed.map(({ 0: lead, index }) => index + lead.length));
}

/** Blanks the generated code's own conditionals where they are word for word, and no macro changes a word's meaning. */
function withoutOwnConditionals(text: string, macros: Macros): string {
  const blanked = (snippet: string): string => snippet.replace(/[^\n]/g, ' ');
  const hook = `\n${SCRATCH_MACRO.join('\n')}\n`;
  const plain = APPROXIMATIONS.filter((snippet) => !namesIn(snippet).some((name) => macros.has(name)));
  return [hook, ...plain].reduce((rest, snippet) => rest.replaceAll(snippet, blanked), text);
}

function hiddenPositions(text: string, code: string, macros: Macros): number[] {
  const parts = onlyIndexedParts(code, macros);
  const words = [...code.matchAll(/[\w$]+/g)].filter(({ 0: word, index }) =>
    word === 'TORQUEBENCH_SCRATCH' ? !parts.has(index) : identifiesCompiler(word) || UNCHECKED.test(word),
  );
  const conditionals = [...code.matchAll(CONDITIONAL)].filter(([, asksIfDefined, rest]) =>
    dependsOnCompiler(asksIfDefined ? `defined ${rest}` : rest, macros),
  );
  const includes = [...code.matchAll(INCLUDE)].filter(
    ({ index }) => !PLAIN_INCLUDE.test(text.slice(index, index + 4096)),
  );
  return [...words, ...conditionals, ...includes].map(({ index }) => index);
}

/**
 * The places, as `file:line`, where the code that nvcc compiles may differ from what the emulator checked. It reads the
 * text only: C++ has other ways of telling two compilers apart, against which there is only the check of the PTX.
 */
export function hiddenFromEmulator({ texts }: Pick<CudaUnit, 'texts'>): string[] {
  const joined = [...texts.values()].map(withJoinedLines);
  const macros = macrosOf(joined.map(codeOnly));
  return [...texts.keys()].flatMap((file, index) => {
    const text = withoutOwnConditionals(joined[index], macros);
    const lines = hiddenPositions(text, codeOnly(text), macros).map((at) => text.slice(0, at).split('\n').length);
    return [...new Set(lines)].sort((a, b) => a - b).map((line) => `${file}:${line}`);
  });
}
