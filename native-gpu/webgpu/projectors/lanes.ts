import { unrolled } from '../kernels'

/** The outputs along z, or along a detector column, that share one thread's work on the geometry. */
export interface Lanes {
  /** Floats in a `Lanes` value. */
  readonly width: 1 | 4
  /** `Lanes` values for each thread. */
  readonly vectors: number
  /** Threads for each line of `count` outputs. */
  readonly threads: number
  /** A thread's outputs lie this far apart, and its neighbours' between them, so that together they read whole runs. */
  readonly spacing: number
  readonly code: string
}

const MAX_VECTORS = 2
/** Eight floats are what a card's memory gives at once. More would make a thread skip fewer views of a helix. */
const MAX_SPACING = 8

/** For a kernel that reads `source` and adds to `sink` in lines of `count` outputs. */
export function lanesFor(count: number): Lanes {
  const width = count === 1 ? 1 : 4
  const vectors = Math.min(Math.ceil(count / width), MAX_VECTORS)
  const least = Math.ceil(count / (width * vectors))
  const teams = Math.ceil(least / MAX_SPACING)
  const spacing = Math.ceil(least / teams)
  const lane = (value: string, i: number) => (width === 1 ? value : `${value}[${i}]`)
  const code = /* wgsl */ `
    alias Lanes = ${width === 1 ? 'f32' : 'vec4f'};
    const RUN = ${width * vectors}u;

    // The line that a thread works on, and its first output there.
    fn placeOf(thread: u32, count: u32) -> vec2u {
      let perTeam = RUN * p.spacing;
      let teams = (count + perTeam - 1u) / perTeam;
      let team = thread / p.spacing;
      return vec2u(team / teams, team % teams * perTeam + thread % p.spacing);
    }

    fn lanesFrom(first: u32) -> Lanes {
      return f32(first) + f32(p.spacing) * Lanes(${width === 1 ? '0' : '0, 1, 2, 3'});
    }

    fn load(line: u32, indices: Lanes) -> Lanes {
      let at = line + ${width === 1 ? 'u32' : 'vec4u'}(indices);
      return Lanes(${unrolled(width, (i) => `source[${lane('at', i)}],`)});
    }

    fn addTo(line: u32, count: u32, first: u32, values: Lanes) {
      ${unrolled(width, (i) => `if (first + ${i}u * p.spacing < count) { sink[line + first + ${i}u * p.spacing] += ${lane('values', i)}; }`)}
    }`
  return { width, vectors, threads: teams * spacing, spacing, code }
}

/**
 * The body of a function that sums `term` over the whole numbers `k` that lie below `count` and within `reach` of
 * `centres`. Each lane has its own k; one that has finished repeats a valid index, and adds nothing.
 */
export function sumNear(known: number, count: string, term: string): string {
  if (known === 1) return `let k = Lanes(); return ${term};`
  return /* wgsl */ `
    let end = Lanes(f32(${count} - 1u));
    let last = min(ceil(centres + reach) - 1.0, end);
    var total = Lanes();
    for (var next = max(floor(centres - reach) + 1.0, Lanes()); any(next <= last); next += 1.0) {
      let k = min(next, end);
      total += select(Lanes(), ${term}, next <= last);
    }
    return total;`
}
