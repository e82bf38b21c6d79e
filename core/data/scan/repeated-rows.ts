import { clamp } from '../../base/numbers'
import { borrowFloats, handBack } from '../../base/spare-memory'
import type { Geometry } from '../../geometry/geometry'
import type { Projections } from './scan'

/** A detector with more rows before its first and after its last, and what makes a channel's views fill them. */
export function repeatedRows(geometry: Geometry, above: number, below: number) {
  const { rows, columns, centre } = geometry
  const taller: Geometry = { ...geometry, rows: above + rows + below, centre: [centre[0], centre[1] + above] }
  const repeat = ({ angles, sequential, lineIntegrals }: Projections): Projections => ({
    ...{ angles, sequential },
    async lineIntegrals(view) {
      const values = await lineIntegrals(view)
      const repeated = borrowFloats(taller.rows * columns)
      for (let row = -above; row < rows + below; row++) {
        const from = clamp(row, 0, rows - 1) * columns
        repeated.set(values.subarray(from, from + columns), (above + row) * columns)
      }
      handBack(values)
      return repeated
    },
  })
  return { taller, repeat }
}
