import type { Dialect } from '../cuda/looped/dialect.ts';
import { pointersOf, sceneBody } from '../cuda/looped/scene-function.ts';
import { Tables } from '../cuda/looped/tables.ts';
import { LONE_TEAM } from '../cuda/looped/team.ts';
import type { Workload } from '../ir/program/workload.ts';
import { isScene } from '../ir/signature.ts';
import { CPP } from '../text/languages.ts';
import { indented, listed, paragraphs } from '../text/layout.ts';
import type { CppKernel } from './kernel.ts';

const ON_LANES: Dialect = {
  language: CPP,
  spread: (number) => `constant<T>(double(${number}))`,
  loopHint: () => [],
  tableHead: (name, type) => [
    ...(type ? [] : ['template <class Value, class T = Plain<Value>>']),
    `static const ${type ?? 'T'}* ${name}() {`,
  ],
};

/** The kernel of a workload that reads a scene. It keeps its loops, which all lanes take together. */
export function sceneKernel(name: string, workload: Workload): CppKernel {
  const tables = new Tables();
  const setting = { topology: 'branching', team: LONE_TEAM, tables, dialect: ON_LANES } as const;
  // The text must not depend on the scene, not even by a count.
  const body = sceneBody({ ...workload, options: { ...workload.options, scene: [] } }, setting);
  const { inputs, outputs } = pointersOf(workload);
  const inputPorts = inputs.map(({ port }) => `{${port.size}, false, -1, ${isScene(port)}}`);
  const outputPorts = outputs.map(({ port }) => `{${port.size}, nullptr}`);
  const shape = ['input_ports', inputs.length, 'output_ports', outputs.length, 1, body.scratchSize];
  const members = paragraphs(
    [
      ...listed('static constexpr InputPort input_ports[] = {', inputPorts, '};'),
      ...listed('static constexpr OutputPort output_ports[] = {', outputPorts, '};'),
      ...listed('static constexpr Shape shape = {', [...shape, body.countOperations()], '};'),
    ],
    [
      ...tables.definitions(body.lines.join('\n'), ON_LANES),
      'template <class T>',
      'static void step(const T* const* inputs, T* const* outputs, const T&, T* __restrict scratch, Blocks = {}) {',
      ...indented([
        'using K [[maybe_unused]] = Constant<T>;',
        ...inputs.map(({ name, port }, i) =>
          isScene(port)
            ? `const Plain<T>* const ${name} = reinterpret_cast<const Plain<T>*>(inputs[${i}]);`
            : `[[maybe_unused]] const T* const ${name} = inputs[${i}];`,
        ),
        ...outputs.map(({ name }, i) => `T* const ${name} = outputs[${i}];`),
      ]),
      ...body.lines,
      '}',
    ],
  );
  return {
    lines: [`struct ${name} {`, ...indented(members), '};'],
    flops: sceneBody(workload, setting).countOperations(),
  };
}
