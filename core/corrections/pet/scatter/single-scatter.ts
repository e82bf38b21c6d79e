import { range } from '../../../base/numbers'
import { comptonTurn, type EnergyResponse } from '../../../physics/compton'
import type { Body } from './body'
import { AROUND, pairIndex, type Nodes } from './nodes'
import type { ScatterPoint } from './points'
import { cellLength, raysThrough, type Rays } from './rays'

export interface ScatterModel {
  readonly body: Body
  readonly points: readonly ScatterPoint[]
  readonly response: EnergyResponse
  /** On the body's grid. */
  readonly activity: Float32Array
}

/** Entries of a table in each unit of the cosine. */
const TURNS = 1024

/** A turn that is counted this much less often than the slightest is left out. */
const NEGLIGIBLE = 1e-3

function turnTable(response: EnergyResponse) {
  const turns = range(2 * TURNS + 1).map((at) => comptonTurn(response, Math.min((at + 0.5) / TURNS - 1, 1)))
  const counted = Float64Array.from(turns, (turn) => turn.counted)
  return {
    counted,
    added: Float64Array.from(turns, ({ stopping }) => stopping - 1),
    first: counted.findIndex((value) => value > NEGLIGIBLE * counted[2 * TURNS]),
  }
}

/** exp(x) for the small x of the attenuation that a photon gains by its turn. */
const growth = (x: number) => 1 + x * (1 + x * (0.5 + x * 0.2))

/** Adds a ray's activity cell by cell, from index `to` in steps of `direction`. */
function addProfile(sums: Float32Array, to: number, direction: number, rays: Rays, ray: number, weight: number): void {
  const { profiles } = rays
  let before = 0
  for (let at = ray * rays.maxCells, end = at + rays.cells[ray]; at < end; at++, to += direction) {
    sums[to] += weight * (profiles[at] - before)
    before = profiles[at]
  }
}

/** Each needed line once: its nodes around the ring, and its pair of rings. */
function linesOf({ nearest, pairs }: Nodes) {
  const ends = range(AROUND).flatMap((a) =>
    range(a).flatMap((b) => (Math.min(a - b, AROUND - a + b) < nearest ? [] : [[a, b]])),
  )
  return ends.flatMap(([a, b]) => range(pairs.length).map((pair) => ({ a, b, pair })))
}

/** Cells on each side of a line's middle, in a simulation with timing. No decay can seem to lie further out. */
export const halfCells = (body: Body, { radius }: Nodes): number =>
  Math.ceil(Math.hypot(2 * radius, body.grid.size[2] * body.grid.voxel[2]) / cellLength(body)) + 2

/**
 * Single-scatter simulation (Watson, 2000), in the unit of the activity's line integrals. For nodes A and B, D apart,
 *
 *     D² / (cos_A cos_B) Σ_S V μ P G_A G_B (L_A exp(-M_A - q M_B) + L_B exp(-M_B - q M_A))
 *
 * over the points S. P and q are `comptonTurn`'s, G is the cosine of incidence over the squared distance, and L and M
 * integrate activity and attenuation from S. With `timed`, each value is split into cells by where its decay seems to
 * lie: r from S towards A appears at r + (SB - SA) / 2 from the middle, towards A. The cells ascend towards A.
 */
export function singleScatter(
  { body, points, response, activity }: ScatterModel,
  nodes: Nodes,
  timed = false,
): Float32Array {
  const { pairs, heights } = nodes
  const { counted, added, first } = turnTable(response)
  const rays = raysThrough(body, activity, nodes)
  const { x, y, z, length, seen, stopped, emitted } = rays
  const lines = linesOf(nodes)
  const firstRays = Int32Array.from(lines, ({ a, pair }) => a * heights.length + pairs[pair][0])
  const secondRays = Int32Array.from(lines, ({ b, pair }) => b * heights.length + pairs[pair][1])
  const [middle, perCell] = [timed ? halfCells(body, nodes) : 0, 1 / cellLength(body)]
  const cells = 2 * middle + 1
  const sums = new Float32Array(lines.length * cells)

  function addPoint(weight: number): void {
    for (let line = 0; line < firstRays.length; line++) {
      const a = firstRays[line]
      const b = secondRays[line]
      const turn = ((1 - x[a] * x[b] - y[a] * y[b] - z[a] * z[b]) * TURNS) | 0
      if (turn < first) continue
      const both = weight * counted[turn] * seen[a] * seen[b]
      const lostToA = growth(added[turn] * stopped[a])
      const lostToB = growth(added[turn] * stopped[b])
      if (!timed) {
        sums[line] += (both * (emitted[a] * lostToA + emitted[b] * lostToB)) / (lostToA * lostToB)
        continue
      }
      const beyond = line * cells + middle + Math.ceil(((length[b] - length[a]) / 2) * perCell)
      addProfile(sums, beyond, 1, rays, a, both / lostToB)
      addProfile(sums, beyond - 1, -1, rays, b, both / lostToA)
    }
  }
  for (const { position, weight } of points) {
    rays.trace(position)
    addPoint(weight)
  }

  const values = new Float32Array(AROUND ** 2 * pairs.length * cells)
  const reverses = pairs.map(([i, j]) => pairIndex(nodes, j, i))
  for (const [line, { a, b, pair }] of lines.entries()) {
    const across = 2 * nodes.radius ** 2 * (1 - Math.cos((2 * Math.PI * (a - b)) / AROUND))
    const squared = across + (heights[pairs[pair][0]] - heights[pairs[pair][1]]) ** 2
    const factor = ((2 * nodes.radius * squared) / across) ** 2
    const forwards = ((a * AROUND + b) * pairs.length + pair) * cells
    const backwards = ((b * AROUND + a) * pairs.length + reverses[pair] + 1) * cells - 1
    for (let cell = 0; cell < cells; cell++)
      values[forwards + cell] = values[backwards - cell] = factor * sums[line * cells + cell]
  }
  return values
}
