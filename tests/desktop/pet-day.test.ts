import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { add, norm, subtract } from '../../core/geometry/vector'
import { browserTest, PATIENCE } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { addDestination, orthancIn } from '../support/app-pacs'
import { button, shot } from '../support/app-page'
import { downloaded, near, rowsOf, textOf, viewOf } from '../support/app-review'
import { AS_PET } from '../support/dicom-series'
import { CENTRE, lopsided, writeSeries } from '../support/lopsided-series'
import { python, validatorErrors } from '../support/written-results'

// 2500 Bq/ml is 1 SUV.
const PET = {
  ...{ ...AS_PET, SeriesInstanceUID: '1.2.3.2.3', SeriesDescription: 'PET AC', StudyDate: '20240305' },
  ...{ PatientWeight: 80, PatientSize: 1.8, PatientSex: 'M', size: [17, 17, 17], voxel: [4, 4, 4] },
}

/** A cube of 27 voxels, in a body of SUV 1. */
const uptake = (suv: number, offset: number[]) => (point) =>
  subtract(point, add(CENTRE, offset)).every((mm) => Math.abs(mm) < 5)
    ? 2500 * suv
    : 2500 * Number(norm(subtract(point, CENTRE)) < 30)

browserTest('a PET day: fuse, measure a lesion, send the fusion, and compare', async ({ page, folder, address }) => {
  const [app, orthanc] = [appAt(address), await orthancIn(folder)]
  const open = (name, valueAt, options) => app.open(writeSeries(join(folder, name), valueAt, options))
  const earlier = { StudyInstanceUID: '1.2.5.1', SeriesInstanceUID: '1.2.5.2', FrameOfReferenceUID: '1.2.5.3' }
  await page.setViewportSize({ width: 1920, height: 1080 })
  await addDestination(page, orthanc.dicomPort)
  const mip = { SeriesInstanceUID: '1.2.3.2.9', SeriesDescription: 'Vessels', size: [9, 9, 3] }
  await app.run(await open('mip', () => 900, { ...mip, ImageType: ['DERIVED', 'SECONDARY', 'AXIAL', 'MIP'] }), 'view')
  await open('prior-ct', () => -160, {
    ...earlier,
    SeriesInstanceUID: '1.2.5.4',
    StudyDate: '20230101',
    SeriesDescription: 'Old CT',
    size: [9, 9, 9],
    voxel: [9, 9, 9],
  })
  await open('ct', lopsided, { SeriesDescription: 'CT AC', StudyDate: '20240305', PatientSex: 'M' })
  await open('prior', uptake(4, [12, 12, -8]), { ...PET, ...earlier, StudyDate: '20230101' })
  await app.show(page, await app.run(await open('pet', uptake(8, [12, 12, 0]), PET), 'view'))

  const [pet, ct, fusion] = [0, 1, 2].map((place) => viewOf(page, 'axial', [82, 82], place))
  const isHot = ([red, , blue]) => red > 170 && blue < red - 15
  await fusion.colour([12, 12]).toSatisfy(isHot)
  await textOf(page.getByLabel('CT under it')).toMatch(/^(?!.*Vessels).*CT AC/)
  await pet.grey([12, 12]).toBe(0)
  await pet.grey([-12, 12]).toSatisfy(near(204, 1))
  await ct.colour([12, 12]).toSatisfy(([red, , blue]) => red === blue)
  await page.getByLabel('Upper limit').fill('10')
  await page.getByLabel('Upper limit').blur()
  await pet.grey([12, 12]).toSatisfy(near(51, 1))
  await textOf(page.locator('[data-view=mip]')).toMatch(/MIP, [1-9]\d*°/)

  await page.keyboard.press('o')
  await pet.drag([12, 12], [12, 26])
  await page.getByLabel('Threshold').check()
  const lesion = (image) => page.getByRole('group', { name: `Lesion in ${image}` })
  await textOf(lesion('PET')).toMatch(
    /Maximum 8.00 SUV Peak \(1 ml\) (7.9\d|8.00) SUV Mean 8.00 SUV .* 1.73 ml .* 13.8 SUV/,
  )
  await shot(page, 'pet-day')
  await page.getByLabel('PET unit').selectOption('SUL')
  await textOf(lesion('PET')).toContain(`Maximum ${((8 * 9270) / (6680 + (216 * 80) / 1.8 ** 2)).toFixed(2)} SUL`)
  await page.getByLabel('PET unit').selectOption('SUV')

  for (const [content, images] of [
    ['fusion', 17],
    ['key', 18],
  ] as const) {
    await page.getByLabel('Series to make').selectOption(content)
    await button(page, 'Send it…').click()
    await button(page, 'Send').click()
    await expect.poll(async () => (await orthanc.headers()).length, PATIENCE).toBe(images)
  }
  const headers = await orthanc.headers()
  for (const header of headers)
    expect(header).toMatchObject({ PatientName: 'Lopsided^Lou', StudyInstanceUID: '1.2.3.1', Modality: 'OT' })
  expect(headers.map(({ ImageComments }) => ImageComments).join()).toContain('#1: max 8.00 SUV')
  const middle = headers.findIndex(({ ImagePositionPatient }) => ImagePositionPatient?.endsWith('\\100'))
  const id = (await (await fetch(`${orthanc.rest}/instances`)).json())[middle]
  const file = join(folder, 'fused.dcm')
  writeFileSync(file, Buffer.from(await (await fetch(`${orthanc.rest}/instances/${id}/file`)).arrayBuffer()))
  expect(validatorErrors(file)).toEqual([])
  const sent = python('import pydicom\nanswer = pydicom.dcmread(paths[0]).pixel_array[165, 165]', [file])
  for (const [channel, shown] of (await fusion.colourAt([12, 12])).entries())
    expect(sent[channel]).toSatisfy(near(shown, 2))

  await page.getByLabel('Compare with').selectOption({ label: '2023-01-01 · PET AC' })
  await textOf(pet.frame).toMatch(/Prior: .*2023-01-01/)
  await pet.grey([12, 12]).toSatisfy(near(230, 1))
  await page.getByLabel('Shift: Head').fill('8')
  await page.getByLabel('Shift: Head').blur()
  await pet.grey([12, 12]).toSatisfy(near(153, 1))
  const priorFusion = viewOf(page, 'axial', [82, 82], 2)
  await textOf(priorFusion.frame).toMatch(/Prior: .*over 2023-01-01 · Old CT/)
  await priorFusion.pointAt([-20, 0])
  await textOf(priorFusion.frame.getByTestId('probe')).toMatch(/-160 HU CT, prior.*500 HU CT/)
  await textOf(lesion('PET, prior')).toContain('Maximum 4.00 SUV')
  await page.setViewportSize({ width: 1366, height: 768 })
  await shot(page, 'pet-prior')
  await page.getByLabel('Compare with').selectOption('')
  await fusion.colour([12, 12]).toSatisfy(isHot)
  await shot(page, 'pet-day-small')

  await app.show(page, await app.until(({ jobs }) => jobs.find(({ title }) => title === 'Key image')))
  await viewOf(page, 'capture', [1, 1]).canvas.waitFor()
  await shot(page, 'pet-key')
})

browserTest('a dynamic series scrolls in time, and gives a region’s curve', async ({ page, folder, address }) => {
  const app = appAt(address)
  for (const [frame, suv] of [2, 4, 3].entries()) {
    const time = { TemporalPositionIdentifier: frame + 1, FrameReferenceTime: 6e4 * frame, ActualFrameDuration: 6e4 }
    writeSeries(join(folder, 'dynamic', `${frame}`), () => 2500 * suv, { ...PET, ...time, size: [17, 17, 5] })
  }
  await app.show(page, await app.run(await app.open(join(folder, 'dynamic')), 'view'))
  const pet = viewOf(page, 'axial', [68, 68])
  await pet.grey([0, 0]).toSatisfy(near(153, 1))
  await page.keyboard.press('n')
  await pet.grey([0, 0]).toSatisfy(near(51, 1))
  await textOf(pet.frame).toContain('2 of 3, 90 s')
  await page.keyboard.press('e')
  await pet.drag([-10, -10], [10, 10])
  const rows = rowsOf(await downloaded(page, () => button(page, 'Save the time curve as CSV').click()))
  expect(rows.map((row) => [row['Time (s)'], row['Mean (SUV)']])).toEqual([
    [30, 2],
    [90, 4],
    [150, 3],
  ])
  await shot(page, 'pet-time')
})
