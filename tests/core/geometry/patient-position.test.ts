import { expect, test } from 'vitest'
import { sum } from '../../../core/base/numbers'
import { evenAngles } from '../../../core/data/phantoms/simulate'
import { openDevice } from '../../support/devices'
import { BODY, rawScan, worstError } from '../../support/raw-scans'
import { run, scanner } from '../../support/scans'

const CONE = { type: 'cone', columns: 56, rows: 36, pixelSize: [6.5, 6.5] }
const GRID = { size: [44, 40, 16], voxel: [4, 4, 4] }

// Which of the patient's directions point to the floor and into the gantry.
const [LEFT, RIGHT, BACK, FRONT, HEAD, FEET] = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
]
test.each([
  ['HFS', BACK, HEAD],
  ['HFP', FRONT, HEAD],
  ['HFDR', RIGHT, HEAD],
  ['HFDL', LEFT, HEAD],
  ['FFS', BACK, FEET],
  ['FFP', FRONT, FEET],
  ['FFDR', RIGHT, FEET],
  ['FFDL', LEFT, FEET],
])('a patient who lies %s comes out in the patient’s frame', async (patientPosition, down, inwards) => {
  const across = [0, 1, 2].map(
    (k) => down[(k + 1) % 3] * inwards[(k + 2) % 3] - down[(k + 2) % 3] * inwards[(k + 1) % 3],
  )
  const laid = (point) => [across, down, inwards].map((axis) => sum(axis.map((part, k) => part * point[k])))
  const shapes = BODY.map(({ centre, radii, value }) => ({
    centre: laid(centre),
    radii: laid(radii).map(Math.abs),
    value,
  }))
  const scan = await rawScan(shapes, scanner({ ...CONE, patientPosition }), evenAngles(40))
  const [method, voxel] = [patientPosition.endsWith('L') ? 'sirt' : 'fbp', [4, 4.5, 4]]
  const { maps, origin, report } = await run(await openDevice('cpu'), scan, { method, size: GRID.size, voxel })
  expect(worstError(maps[0], BODY)).toBeLessThan(0.06)
  expect(maps[0].grid).toMatchObject({ size: GRID.size, voxel })
  expect([origin.attributes.PatientPosition, report.geometry.patientPosition]).toEqual([
    patientPosition,
    patientPosition,
  ])
})
