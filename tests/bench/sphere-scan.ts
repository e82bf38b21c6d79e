import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { projectEllipsoids } from '../../core/data/phantoms/ellipsoid'
import { joined } from '../../core/formats/bytes'
import { encodeNpy } from '../../core/formats/volume-out/npy'
import { posesOf } from '../../core/geometry/geometry'
import { PATIENT_AXES } from '../../core/geometry/grid'
import { WATER } from '../support/scans'
import { geometryOf, type PairWork } from './pair-work'

/** Writes scan.json, of a sphere of water 0.8 of the grid wide. Being centred, it looks the same in every view. */
export function writeSphereScan(folder: string, work: PairWork) {
  const { edge, slices, views } = work
  const [geometry, radius] = [geometryOf(work), 0.4 * edge]
  const view = projectEllipsoids(
    [{ centre: [0, 0, 0], radii: [radius, radius, radius], value: WATER }],
    geometry,
    posesOf(geometry, [0])[0],
  )
  const values = new Float32Array(views * view.length)
  for (let index = 0; index < views; index++) values.set(view, index * view.length)
  const grid = { size: [edge, slices, views], voxel: [1, 1, 1], centre: [0, 0, 0] } as const
  writeFileSync(join(folder, 'views.npy'), joined(encodeNpy({ grid, axes: PATIENT_AXES, values })))
  const { type, sourceToAxis, sourceToDetector, pixelSize, centre } = geometry
  const scan = {
    format: 'sinoptic-scan/1',
    modality: 'CT',
    geometry: { type, sourceToAxis, sourceToDetector, pixelSize, centre, angles: { start: 0, step: 360 / views } },
    channels: [{ data: 'views.npy', kind: 'line-integrals' }],
  }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify(scan))
}
