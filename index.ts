// The public API. What is exported here keeps working in every later release.
export type { Program } from './generators/ir/program/program.ts';
export type { Algorithm as PluginAlgorithm, OutputValue } from './generators/ir/program/workload.ts';
export { type AlgorithmOptions, UnsuitableError } from './generators/ir/program/workload.ts';
export type { Axis, Port, Precision, Signature } from './generators/ir/signature.ts';
export type { GeneratedFile } from './harness/commands/generate/target.ts';
export {
  type BenchOptions,
  bench,
  type GenerateOptions,
  generate,
  loadRobot,
  type PlanOptions,
  plan,
  type WorkOptions,
} from './harness/commands/library.ts';
export type { Plan } from './harness/commands/plan/run.ts';
export { ToolError } from './harness/toolchain/errors.ts';
export { defineAlgorithm } from './harness/workloads/plugin/define.ts';
export { hessianOf, vjpOf } from './harness/workloads/plugin/derivatives.ts';
export * as parts from './harness/workloads/plugin/parts.ts';
export { loadScene } from './harness/workloads/scene.ts';
export * as reference from './reference/index.ts';
export { parseReport, type Report } from './reports/comparison/report.ts';
export { type CommentOptions, commentMarkdown, type NamedReport } from './reports/markdown/comment.ts';
export type { Results, Row } from './reports/results/schema.ts';
export type { RobotOptions } from './robots/assembly/options.ts';
export type { Obstacle, Scene } from './robots/collision/scene.ts';
export { InputError } from './robots/errors.ts';
export type { Body, Joint, Link, Robot } from './robots/model.ts';
