import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { appAt } from '../support/app-api.mjs'
import { addDestination, fill, orthancIn } from '../support/app-pacs'
import { button, openInBrowser, setUp, shot, valueAt } from '../support/app-page'
import { INSERT, WATER_MU, writeDiscScan } from '../support/disc-scan'

/** Drags between two points of a planning picture, in its millimetres to the right and down. */
async function drag(page, name: string, ...points: number[][]) {
  const picture = page.getByRole('img', { name, exact: true })
  await picture.locator('image').waitFor()
  const [from, to] = await picture.evaluate(
    (svg, points) => points.map(([x, y]) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM()).toJSON()),
    points,
  )
  await page.mouse.move(from.x, from.y)
  await page.mouse.down()
  await page.mouse.move(to.x, to.y, { steps: 3 })
  await page.mouse.up()
}

browserTest('a drawn field and its reformats are made, and sent as one study', async ({ page, folder, address }) => {
  const [app, orthanc] = [appAt(address), await orthancIn(folder)]
  await addDestination(page, orthanc.dicomPort)
  await openInBrowser(page, writeDiscScan(folder))
  await setUp(page, 'fbp', { 'Water’s attenuation': String(WATER_MU) })
  await page.getByLabel('Kernel').selectOption('bone')

  await button(page, 'Field and range…').click()
  await drag(page, 'Field', [INSERT.x - 12, INSERT.y - 12], [INSERT.x + 12, INSERT.y + 12])
  await drag(page, 'Range', [-20, -3], [-20, 3])
  await shot(page, 'field')
  await button(page, 'Done').click()
  await page.getByText('Slice 4 of 6').waitFor()
  expect((await valueAt(page, 0, 0)).value / 1000).toBeCloseTo(1, 1)
  expect((await valueAt(page, -0.35, 0.35)).value / 1000).toBeCloseTo(0, 1)

  await button(page, 'Add a reformat…').click()
  await page.getByRole('dialog').getByLabel('Plane').selectOption('sagittal')
  await button(page, 'Done').click()
  await button(page, 'Save as protocol…').click()
  await fill(page, { Name: 'Insert' })
  await button(page, 'Save').click()
  await page.getByText('Your own protocol: Standard; Sagittal 3 mm.').waitFor()
  await shot(page, 'outputs')
  await button(page, 'Make 2 series').click()
  const made = (title: string) =>
    app.until(({ jobs }) => jobs.find((job) => job.title === title && (job.result ?? job.error)))
  await made('Sagittal 3 mm')
  const { grid } = (await made('Standard')).result.maps[0]
  expect(grid.centre).toEqual([expect.closeTo(INSERT.x, 0), expect.closeTo(INSERT.y, 0), 0])
  expect([grid.size[0] * grid.voxel[0], grid.size[2]]).toEqual([expect.closeTo(24, 0), 6])

  await button(page, 'Send to PACS…').click()
  await fill(page, { 'Patient name': 'Disc^Dora', 'Patient ID': 'D1' })
  await shot(page, 'send-together')
  await button(page, 'Send').click()
  const sent = 6 + (await made('Sagittal 3 mm')).result.maps[0].grid.size[2]
  await expect.poll(async () => (await orthanc.headers()).length, PATIENCE).toBe(sent)
  const headers = await orthanc.headers()
  const kinds = (key: string) => new Set(headers.map((header) => header[key])).size
  expect(['StudyInstanceUID', 'FrameOfReferenceUID', 'SeriesNumber', 'SeriesDescription'].map(kinds)).toEqual([
    1, 1, 2, 2,
  ])

  await button(page, 'Reformat…').click()
  const dialog = page.getByRole('dialog')
  await dialog.getByLabel('Draw on').selectOption('axial')
  await dialog.getByLabel('Thickness').fill('5')
  await dialog.getByLabel('Mode').selectOption('mip')
  await drag(page, 'Range', [4, INSERT.y - 2], [4, INSERT.y + 2])
  await shot(page, 'reformat')
  await button(page, 'Make 1 image').click()
  const { id, result } = await made('Standard, Coronal 5 mm MIP')
  const [width, height] = result.maps[0].grid.size
  const { origin, searchParams } = new URL(address)
  const answer = await page.request.post(`${origin}/api/review/${id}/slices`, {
    headers: { Authorization: `Bearer ${searchParams.get('token')}` },
    data: { map: 0, slices: [0] },
  })
  const pixels = new Float32Array(new Uint8Array(await answer.body()).buffer)
  // The insert is only towards the head, which is at the top.
  const thousands = [1, height - 2].map((row) => pixels[row * width + width / 2] / 1000)
  expect(thousands).toEqual([expect.closeTo(1, 1), expect.closeTo(0, 1)])
  await shot(page, 'reformatted')
})
