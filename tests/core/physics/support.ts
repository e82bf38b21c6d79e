import { execFileSync } from 'node:child_process'
import { range } from '../../../core/base/numbers'
import type { Geometry } from '../../../core/geometry/geometry'
import type { Beam } from '../../../core/physics/beam'

export const FAN: Geometry = {
  type: 'fan',
  detector: 'arc',
  sourceToAxis: 570,
  sourceToDetector: 1040,
  columns: 192,
  rows: 1,
  pixelSize: [2.5, 2.5],
  centre: [95.5, 0],
  startZ: 0,
  feedPerView: 0,
}

export const tube = (kVp, aluminium, more: Beam = {}): Beam => ({
  kVp,
  filters: [{ material: 'Al', mm: aluminium }],
  ...more,
})

export const BOWTIE = {
  material: 'Al',
  profile: range(29).map((i) => [i - 14, 1 + 25 * ((i - 14) / 14) ** 2] as const),
}

export const off = (value, expected) => Math.abs(value / expected - 1)

/** Evaluates a Python expression in `x` (xraylib) and `given`. Needs Debian's python3-xraylib. */
export function xraylib(expression, given) {
  const script = `import json, sys, xraylib as x; given = json.load(sys.stdin); print(json.dumps(${expression}))`
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', script], { input: JSON.stringify(given) }).toString())
}
