import type { Scalar } from '../../ir/graph/graph.ts';
import { ifSuitable, type Workload } from '../../ir/program/workload.ts';
import { type Legs, mapLegs, type Precision } from '../../ir/signature.ts';
import type { Trace } from '../../ir/trace.ts';
import { chainProducts } from './multiply-add.ts';
import { type NamedPort, namePorts, type Ports } from './ports.ts';
import { boundedTrace, requireShortHistory } from './size.ts';

/** A trace with all that printing it needs. */
export interface Listing {
  readonly trace: Trace;
  readonly ports: Ports;
  readonly precision: Precision;
  readonly legs?: Legs<Listing>;
  /** Where an entry lies in its port's array, if not by columns. */
  readonly place?: (port: NamedPort, entry: number) => number;
  /** The inputs that come as an `OptionalRow`, by their ports' names. */
  readonly optional?: readonly string[];
}

/** One entry of an output. */
export interface Store {
  readonly port: NamedPort;
  readonly entry: number;
  readonly value: Scalar;
}

/** Both variants and the header start from the same listing, which is half of their work. */
const known: Record<Precision, WeakMap<Workload, Listing>> = { f32: new WeakMap(), f64: new WeakMap() };

function listTrace(workload: Workload, plain: Trace, precision: Precision): Listing {
  const legs = plain.legs && mapLegs(plain.legs, (leg) => listTrace(workload, leg, precision));
  const trace = legs ? plain : chainProducts(plain);
  return { trace, ports: namePorts(workload.robot, trace), precision, legs };
}

/** Throws `UnsuitableError` where the workload is too large to unroll. */
export function listingOf(workload: Workload, precision: Precision): Listing {
  let listing = known[precision].get(workload);
  if (listing === undefined) {
    listing = listTrace(workload, boundedTrace(workload, precision), precision);
    known[precision].set(workload, listing);
  }
  return listing;
}

/** Whether it unrolls to at most so many operations in double, where fewer of a robot's figures fold away. */
export function unrollsWithin(workload: Workload, most: number): boolean {
  const unrolled = ifSuitable(() => {
    const trace = boundedTrace(workload, 'f64', most);
    if (!known.f64.has(workload)) known.f64.set(workload, listTrace(workload, trace, 'f64'));
    if (trace.legs) requireShortHistory(trace, trace.legs, 'f64');
    return trace;
  });
  return unrolled !== undefined;
}

export function storesOf({ trace, ports }: Listing): Store[] {
  return ports.outputs.flatMap((port, i) => trace.outputs[i].map((value, entry) => ({ port, entry, value })));
}
