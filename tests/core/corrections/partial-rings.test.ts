import { expect, test } from 'vitest'
import { range } from '../../../core/base/numbers'
import { findDarkFaults } from '../../../core/corrections/partial-rings'
import { rod } from '../../../core/data/phantoms/ellipsoid'
import { ringHints } from '../../../core/engine/ct/ring-hint'
import { openDevice } from '../../support/devices'
import { ellipsoidScan, run, scanner } from '../../support/scans'

const geometry = scanner({ type: 'parallel', columns: 160, pixelSize: [1, 1] })

/** A dense rod, with a wire in it and a thin tube about the axis through it, whose traces both linger in its shadow. */
function scanOver(arc: number) {
  const shapes = [
    rod(0, 0, 70, 0.002),
    rod(45, 0, 18, 0.08),
    rod(38, 0, 0.6, 0.4),
    rod(0, 0, 52, 0.02),
    rod(0, 0, 51, -0.02),
  ]
  const angles = range(180).map((view) => (arc * view) / 180 - 90)
  return { ...ellipsoidScan(shapes, geometry, angles), readAs: () => {} }
}

test.each([180, 360])('a wire and a tube are no faults over %i°', async (arc) => {
  expect(await findDarkFaults(scanOver(arc).channels[0], geometry)).toEqual([])
})

test('a pixel with a wrong dark level is found, suggested, and its arc removed', async () => {
  const [device, clean] = [await openDevice('cpu'), scanOver(360)]
  const lineIntegrals = async (view) =>
    (await clean.channels[0].lineIntegrals(view)).map((value, at) =>
      at === 123 ? -Math.log(Math.exp(-value) - 0.008) : value,
    )
  const faulty = { ...clean, channels: [{ ...clean.channels[0], lineIntegrals }] }
  expect(await findDarkFaults(faulty.channels[0], geometry)).toEqual([123])
  expect(await ringHints(faulty)).toEqual([expect.stringMatching(/draws arcs.* --set rings=true$/)])
  const error = async (rings) => {
    const recipe = { method: 'fbp', units: 'mu', settings: { rings }, size: [128, 128, 1], voxel: [1, 1, 1] }
    const image = async (scan) => (await run(device, { ...scan, readAs: undefined }, recipe)).maps[0].values
    const [got, truth] = [await image(faulty), await image(clean)]
    return Math.hypot(...got.map((value, at) => value - truth[at]))
  }
  expect(await error(true)).toBeLessThan(0.5 * (await error(false)))
})
