import { Device } from '../../core/device/device'
import { posesOf, type Geometry } from '../../core/geometry/geometry'
import { voxelCount, type Grid } from '../../core/geometry/grid'
import { planProjection } from '../../core/geometry/projection-plan'
import { range } from '../../core/numbers'
import { openBackend } from '../../electron/engine/open-backend'
import { bestSeconds, printTable } from './measure'

const WORK = [
  { name: 'Cone, 200³ from 180 views of 200²', type: 'cone', edge: 200, slices: 200, views: 180 },
  { name: 'Fan, 512² x 16 from 720 views', type: 'fan', edge: 512, slices: 16, views: 720 },
  { name: 'Fan, 512² from 720 views', type: 'fan', edge: 512, slices: 1, views: 720 },
] as const

async function rates(device: Device, { name, type, edge, slices, views }: (typeof WORK)[number]) {
  const geometry: Geometry = {
    type,
    detector: 'flat',
    sourceToAxis: 4 * edge,
    sourceToDetector: 6 * edge,
    columns: edge,
    rows: slices,
    pixelSize: [1.5, 1.5],
    centre: [(edge - 1) / 2, (slices - 1) / 2],
    startZ: 0,
    feedPerView: 0,
  }
  const grid: Grid = { size: [edge, edge, slices], voxel: [1, 1, 1], centre: [0, 0, 0] }
  const poses = posesOf(
    geometry,
    range(views).map((view) => (360 * view) / views),
  )
  // No radius and no empty voxels, so that nothing is skipped.
  const projector = device.projector(planProjection(geometry, poses, grid))
  using volume = device.filled(projector.volumeShape, 1)
  using projections = device.filled(projector.projectionShape, 1)
  using ahead = projector.forward(volume)
  using behind = projector.back(projections)
  const mismatch = Math.abs((await device.dot(ahead, projections)) / (await device.dot(volume, behind)) - 1)
  const rate = async (work: () => unknown) => {
    const seconds = await bestSeconds(async () => (work(), device.backend.finish()))
    return ((voxelCount(grid) * views) / seconds / 1e9).toFixed(2)
  }
  return [
    name,
    await rate(() => projector.forward(volume, ahead)),
    await rate(() => projector.back(projections, behind)),
    await rate(() => projector.backFiltered(projections, 1, behind)),
    mismatch.toExponential(0),
  ]
}

export async function projectors() {
  for (const choice of ['cpu', 'auto'] as const) {
    const device = new Device(await openBackend(choice))
    if (choice === 'auto' && device.backend.kind === 'cpu')
      console.log('\nThere is no hardware GPU here, so none is timed.')
    else {
      const rows = [['Work', 'Forward', 'Back', 'FBP back', 'Transpose error']]
      for (const work of WORK) rows.push(await rates(device, work))
      printTable(`Projectors on ${device.backend.name}, in billions of voxel-view updates a second`, rows)
    }
    await device.backend.close()
  }
}
