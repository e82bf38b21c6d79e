import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { sinoptic } from '../../support/command-line'
import { INSERT, WATER_MU, writeDiscScan } from '../../support/disc-scan'
import { scratchFolder } from '../../support/scratch'
import { readDicom } from '../../support/written-results'

test('a protocol’s outputs are the series of one study, each as it was asked for', () => {
  const folder = scratchFolder()
  const zoomed = { size: [16, 16, 2], voxel: [0.5, 0.5, 1], centre: [INSERT.x, INSERT.y, 2] }
  const outputs = [
    { name: 'Bone', method: 'fbp', settings: { kernel: 'bone' }, grid: zoomed },
    { name: 'Soft', method: 'fbp', settings: { kernel: 'soft' } },
    { name: 'Coronal', from: 'soft', reformat: { plane: 'coronal', thickness: 4, range: [-10, -6] } },
  ]
  writeFileSync(join(folder, 'p.json'), JSON.stringify({ format: 'sinoptic-protocol/2', outputs }))
  const flags = ['--protocol', 'p.json', '--set', `waterMu=${WATER_MU}`, '--series-number', '20', '--out', 'made']
  const { status, stderr } = sinoptic(folder, 'reconstruct', writeDiscScan(folder), ...flags)
  expect(status, stderr).toBe(0)
  const firstOf = (series: string) => join(series, readdirSync(series)[0])
  const images = readDicom(outputs.map(({ name }) => firstOf(join(folder, 'made', name, 'image'))))
  expect(
    images.map((one) => [one.SeriesNumber, one.SeriesDescription.split(', ').at(-1), one.ConvolutionKernel]),
  ).toEqual([
    [20, 'Bone', 'BONE'],
    [21, 'Soft', 'SOFT'],
    [22, 'Coronal', 'SOFT'],
  ])
  expect(new Set(images.map((one) => one.StudyInstanceUID + one.FrameOfReferenceUID + one.StudyTime)).size).toBe(1)
  expect(new Set(images.map((one) => one.SeriesInstanceUID)).size).toBe(3)
  const [bone, , coronal] = images
  expect(Math.min(...bone.values)).toBeGreaterThan(850)
  const at = (x, z) => coronal.values[coronal.points.findIndex((point) => point[0] === x && point[2] === z)]
  expect([at(12.5, 2.5), at(12.5, -2.5), at(-12.5, 2.5)].map((hu) => Math.round(hu / 100) + 0)).toEqual([10, 0, 0])
})
