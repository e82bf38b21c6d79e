import { copyFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { mean, median, range } from '../../../core/base/numbers'
import { ringHints } from '../../../core/engine/ct/ring-hint'
import { openScan } from '../../../electron/engine/open-scan'
import { openDevice } from '../../support/devices'
import { outsideData } from '../../support/outside-data'
import { run, valuesNear } from '../../support/scans'
import { scratchFolder } from '../../support/scratch'
import { testWithData } from '../../support/test-with-data'

// The places and values are those of each scan's own description.

async function opened(path: string) {
  const scan = await openScan(path)
  onTestFinished(() => scan.close())
  return scan
}

testWithData(
  'the neutron scan loses its two bright rings unasked, its arc as suggested, and keeps its rods',
  async () => {
    const [device, scan] = [await openDevice('cpu'), await opened(outsideData('measured/neutron-parallel-rings'))]
    const image = async (settings) =>
      (await run(device, scan, { method: 'fbp', settings, size: [401, 401, 1], voxel: [1, 1, 1] })).maps[0]
    const [before, after] = [await image({ faultyPixels: false }), await image({})]

    /** How far the ring stands out from the circles beside it, as a root mean square over arcs of 10°. */
    function ring({ values }, radius) {
      const at = (r, turn) => values[Math.round(200 + r * Math.sin(turn)) * 401 + Math.round(200 + r * Math.cos(turn))]
      const arcs = range(36).map((arc) =>
        mean(
          range(40)
            .map((step) => ((arc + step / 40) * Math.PI) / 18)
            .map((turn) => at(radius, turn) - (at(radius - 2, turn) + at(radius + 2, turn)) / 2),
        ),
      )
      return Math.sqrt(mean(arcs.map((excess) => excess ** 2)))
    }
    for (const column of [314, 346]) expect(ring(after, column - 245)).toBeLessThan(0.2 * ring(before, column - 245))
    expect(await ringHints(scan)).toHaveLength(1)
    const mended = await image({ rings: true })
    expect(ring(mended, 245 - 139)).toBeLessThan(0.2 * ring(after, 245 - 139))
    for (const [row, column, value] of [
      [144, 249, 0.035],
      [287, 176, 0.015],
      [195, 172, 0.0089],
      [279, 336, 0.0087],
    ]) {
      const [was, is] = [before, after].map((map) => median(valuesNear(map, [column - 251, 251 - row], 15)))
      expect(Math.abs(is / was - 1)).toBeLessThan(0.03)
      expect(Math.abs(is / value - 1)).toBeLessThan(0.06)
    }
  },
)

testWithData('the synchrotron pin loses the rim that its too bright flat draws', async () => {
  const [device, scan] = [await openDevice('cpu'), await opened(outsideData('measured/diamond-parallel-tiff-stack'))]
  const result = (settings) => run(device, scan, { method: 'fbp', settings, size: [148, 148, 1], voxel: [1, 1, 1] })
  const [[before], [after]] = [(await result({ openBeam: false, truncation: false })).maps, (await result({})).maps]
  const rim = (map) => mean(valuesNear(map, [0, 0], 73, 70))
  expect(Math.abs(rim(after))).toBeLessThan(0.15 * rim(before))
  expect(median(after.values.filter((value) => value > 0.06))).toBeCloseTo(0.104, 2)
})

testWithData('a transmission scan with a blank for each view gives its axis and its water', async () => {
  const folder = scratchFolder()
  for (const name of ['phan,trans.raw', 'phan,blank.raw'])
    copyFileSync(outsideData(`measured/ecat-exact-pet-transmission/${name}`), join(folder, name))
  const raw = (type) => ({ type, rows: 1, columns: 160, byteOrder: 'big' })
  const channel = {
    data: 'phan,trans.raw',
    kind: 'counts',
    raw: raw('int16'),
    flat: { data: 'phan,blank.raw', raw: raw('float32') },
  }
  const geometry = { type: 'parallel', pixelSize: 3.375, angles: { start: -15, step: 180 / 192 } }
  writeFileSync(join(folder, 'scan.json'), JSON.stringify({ format: 'sinoptic-scan/1', geometry, channels: [channel] }))
  const { maps, report } = await run(await openDevice('cpu'), await opened(folder), {
    method: 'fbp',
    settings: { window: 'hann', cutoff: 0.4 },
  })
  expect(Math.abs(report.geometry.centre[0] - 80)).toBeLessThan(0.4)
  expect(report.warnings.join()).toMatch(/its own flat/)
  expect(median(maps[0].values.filter((value) => value > 0.0065))).toBeCloseTo(0.009, 3)
})
