import { unwrapped } from './coverage'
import { pixelAtAxis, type Geometry } from './geometry'

export const isHelical = ({ feedPerView }: Geometry): boolean => feedPerView !== 0

/** The table's height in each view. A flying focal spot's own rise is left out. */
export const tableHeights = ({ startZ, feedPerView, shifts }: Geometry, views: number): number[] =>
  Array.from({ length: views }, (_, view) => {
    const { table = 0, detector } = shifts?.[view] ?? {}
    return startZ + view * feedPerView + table + (detector?.[2] ?? 0)
  })

/** The most that source or detector strays along z from the circle or helix, in mm. */
export function wobbleOf({ shifts = [] }: Geometry): number {
  const stray = shifts.flatMap(({ table = 0, source, detector }) =>
    [source, detector].map((move) => Math.abs(table + (move?.[2] ?? 0))),
  )
  return stray.reduce((most, mm) => Math.max(most, mm), 0)
}

/** Millimetres that the table moves in one turn. */
export function feedPerTurn({ feedPerView }: Geometry, angles: readonly number[]): number {
  const turned = Math.abs(unwrapped(angles).at(-1)! - angles[0])
  return turned > 0 ? (Math.abs(feedPerView) * (angles.length - 1) * 360) / turned : 0
}

/** The feed in one turn, over the detector's height at the axis. */
export const pitchOf = (geometry: Geometry, angles: readonly number[]): number =>
  feedPerTurn(geometry, angles) / (geometry.rows * pixelAtAxis(geometry)[1])
