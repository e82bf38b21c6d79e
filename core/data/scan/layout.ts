import { coverageOf } from '../../geometry/coverage'
import { isTomosynthesis } from '../../geometry/field-of-view'
import type { Geometry } from '../../geometry/geometry'
import { beamIsKnown } from '../../physics/beam-spectrum'
import type { Channel } from './scan'

/** How a CT scan was taken, as plain data of a small, fixed size. */
export interface ScanLayout {
  readonly geometry: Geometry
  /** Of each channel. */
  readonly views: readonly number[]
  /** Degrees, of the first view and of the second. */
  readonly angles: readonly [number, number]
  /** The directions seen, counting upwards from `start`. */
  readonly start: number
  readonly arc: number
  readonly counts: boolean
  /** Every channel's spectrum is known. */
  readonly beam: boolean
  /** Tomosynthesis. */
  readonly narrow: boolean
  /** Views for each detector column, up to 1; 0 if the arc is under a half turn. */
  readonly sampling: number
}

export function layoutOf(
  geometry: Geometry,
  channels: readonly Pick<Channel, 'angles' | 'openBeam' | 'beam'>[],
): ScanLayout {
  const [{ angles }] = channels
  const { start, arc, weights } = coverageOf(angles)
  const directions = weights.filter((weight) => weight > 1e-4).length
  const sampling = arc < 179 ? 0 : Math.min(directions / geometry.columns, 1)
  return {
    geometry: { ...geometry, shifts: undefined },
    views: channels.map((channel) => channel.angles.length),
    angles: [angles[0], angles[1] ?? angles[0]],
    counts: channels[0].openBeam !== undefined,
    beam: channels.every(({ beam }) => beamIsKnown(beam)),
    start,
    arc,
    narrow: isTomosynthesis(geometry, angles),
    sampling,
  }
}
