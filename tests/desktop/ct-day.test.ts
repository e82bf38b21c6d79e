import { join } from 'node:path'
import dicomParser from 'dicom-parser'
import { expect } from 'vitest'
import { mean, range } from '../../core/base/numbers'
import { seededRandom } from '../../core/base/random'
import { browserTest, PATIENCE } from '../support/app'
import { addDestination, fill, orthancIn } from '../support/app-pacs'
import { button, drop, protocol, shot } from '../support/app-page'
import { figuresIn, near, setWindow, textOf, viewOf } from '../support/app-review'
import { ctSlice, writeDicom } from '../support/dicom-series'
import { doseReport, summaryPages } from '../support/scanner-extras'

const [SIDE, SLICES] = [64, 6]

/** A disc of 35 HU with noise of 6 HU, numbered from the head down. A rod in it reads 60 HU, or 85 in image 2. */
function head(folder: string) {
  const random = seededRandom(3)
  const header = {
    ...{ SeriesDescription: 'Head 4mm', SeriesNumber: 2, FrameOfReferenceUID: '1.2.3.3', StudyDate: '20240305' },
    ...{ Rows: SIDE, Columns: SIDE, PixelSpacing: [2, 2], RescaleSlope: 1, RescaleIntercept: 0 },
    ...{ WindowWidth: 100, WindowCenter: 35, Exposure: 150, SliceThickness: 4, ConvolutionKernel: 'UB' },
    ...{ CTDIvol: 40, IrradiationEventUID: '1.2.3.7.2' },
  }
  return range(SLICES).map((z) => ({
    ...ctSlice(join(folder, `I${z}`), [-63, -63, 4 * z], { ...header, InstanceNumber: SLICES - z }),
    pixels: range(SIDE * SIDE).map((at) => {
      const [x, y] = [2 * (at % SIDE) - 63, 2 * Math.floor(at / SIDE) - 63]
      if (Math.hypot(x - 30, y) < 12) return SLICES - z === 2 ? 85 : 60
      return Math.hypot(x, y) < 56 ? Math.round(35 + 12 * (random() + random() + random() - 1.5)) : -1000
    }),
  }))
}

browserTest('a CT day: a dropped study is read, marked, corrected, reformatted and sent', async ({ page, folder }) => {
  const [orthanc, study] = [await orthancIn(folder), join(folder, 'study')]
  writeDicom([...head(study), ...summaryPages(study), doseReport(study)])
  await addDestination(page, orthanc.dicomPort)
  await drop(page, study)

  // With no click: the scanner's slice, number and window, and the dose.
  const [list, panel, dialog] = [page.getByRole('navigation'), page.locator('aside'), page.getByRole('dialog')]
  const axial = viewOf(page, 'axial', [128, 128])
  await textOf(axial.frame).toMatch(/2024-03-05 120 kV · 150 mAs 4 mm · UB.*Slice 3 of 6/)
  await axial.grey([30, 0]).toSatisfy(near(0.75 * 255, 1))
  await page.keyboard.press('ArrowDown')
  await textOf(axial.frame).toContain('Slice 2 of 6')
  await axial.grey([30, 0]).toBe(255)
  await textOf(panel).toMatch(/CTDIvol 41.5 mGy.*DLP 120.0 mGy·cm, from the dose report Total DLP 125.0/)
  expect(await list.locator('.entry').count()).toBe(2)
  expect(await list.locator(':is(button, summary):not([tabindex="-1"])').count()).toBe(1)
  await button(page, 'The scanner’s DICOM header').click()
  await page.getByLabel('Search the header').fill('0020,0013')
  await textOf(dialog).toMatch(/\(0020,0013\) Instance Number 2 ?$/)
  await button(page, 'Close').click()

  await button(page, 'Cine').click()
  await textOf(axial.frame).toMatch(/Slice [4-6] of 6/)
  await button(page, 'Cine').click()
  await page.getByLabel('Position').fill('2')
  await button(page, 'Ellipse').click()
  await axial.drag([-40, -25], [5, 25])
  const [hu, noise] = await figuresIn(page, 'Image')
  expect([hu, noise]).toEqual([expect.toSatisfy(near(35, 1)), expect.toSatisfy(near(6, 0.7))])
  await button(page, 'Arrow').click()
  await axial.drag([45, -40], [33, -12])
  await button(page, 'Text').click()
  await axial.drag([10, 35], [10, 35])
  await fill(page, { Text: '<b>rod' })
  await button(page, 'Add').click()
  const marks = page.getByRole('region', { name: 'Measurements' }).getByRole('listitem')
  await textOf(marks.last()).toContain('3. <b>rod')
  await page.keyboard.press('Control+z')
  await expect.poll(() => marks.count(), PATIENCE).toBe(2)
  await page.keyboard.press('Control+y')
  await expect.poll(() => marks.count(), PATIENCE).toBe(3)
  await setWindow(page, 200, 60)
  await button(page, 'Save this window').click()
  await fill(page, { Name: 'Subdural' })
  await button(page, 'Save').click()
  await shot(page, 'ct-day-series')

  await list.getByText('Exam Summary').click()
  const picture = page.getByRole('img', { name: 'Page' })
  const firstPixel = () => picture.evaluate((canvas) => [...canvas.getContext('2d').getImageData(0, 0, 1, 1).data])
  await expect.poll(firstPixel, PATIENCE).toEqual([200, 100, 50, 255])
  await button(page, 'Next').click()
  await expect.poll(firstPixel, PATIENCE).toEqual([51, 51, 51, 255])

  await list.getByText('Head 4mm').click()
  await axial.grey([30, 0]).toSatisfy(near(127.5, 1))
  await protocol(page, 'Low dose').click()
  await textOf(page.getByTestId('preview-status')).toMatch(/Slice 4 of 6.*Before and after/)
  await page.getByRole('img', { name: 'Before' }).waitFor()
  await shot(page, 'ct-day-preview')
  await button(page, 'Reconstruct').click()
  await axial.frame.getByText('1. Low dose').waitFor()
  await button(page, 'Ellipse').click()
  await axial.drag([-40, -25], [5, 25])
  const [corrected, less] = await figuresIn(page, 'Image')
  expect(corrected).toSatisfy(near(hu, 1))
  expect(less).toBeLessThan(0.9 * noise)

  await button(page, 'Reformat…').click()
  await dialog.getByLabel('Plane').selectOption('coronal')
  await dialog.getByLabel(/^Thickness/).fill('8')
  await dialog.getByRole('button', { name: /^Make \d+ images/ }).click()
  await page.locator('[data-view=coronal]').waitFor()
  await button(page, 'Send to PACS…').click()
  await button(page, 'Send').click()
  await page.getByText(/Sent to Archive: (\d+) of \1/).waitFor()
  const ids = await (await fetch(`${orthanc.rest}/instances`)).json()
  const middles = []
  for (const id of ids) {
    const bytes = await (await fetch(`${orthanc.rest}/instances/${id}/file`)).arrayBuffer()
    const image = dicomParser.parseDicom(new Uint8Array(bytes))
    expect(range(6).map((at) => image.floatString('x00200037', at) + 0)).toEqual([1, 0, 0, 0, 0, -1])
    expect([image.string('x00100020'), image.string('x0020000d')]).toEqual(['P1', '1.2.3.1'])
    const at = (image.uint16('x00280010') >> 1) * image.uint16('x00280011') + (image.uint16('x00280011') >> 1)
    const stored = image.uint16('x00280103') ? image.int16('x7fe00010', at) : image.uint16('x7fe00010', at)
    if (Math.abs(image.floatString('x00200032', 1)) < 40)
      middles.push(stored * image.floatString('x00281053') + image.floatString('x00281052'))
  }
  expect(mean(middles)).toSatisfy(near(35, 2))

  await list.getByText('Exam Summary').click()
  await button(page, 'Send to PACS…').click()
  await textOf(dialog).toMatch(/Ramp, Rita.*Exam Summary: the scanner’s 3 images/)
  await button(page, 'Send').click()
  await page.getByText(/Sent to Archive: 3 of 3/).waitFor()
  const pages = (await orthanc.headers()).filter(({ SeriesInstanceUID }) => SeriesInstanceUID === '1.2.3.8')
  expect(pages.map(({ SOPInstanceUID }) => SOPInstanceUID).sort()).toEqual(['1.2.3.8.1', '1.2.3.8.2', '1.2.3.8.3'])
  await textOf(list).toContain('Series 401 · Sent')
  await list.getByText('Head 4mm').click()
  await axial.canvas.waitFor()

  // The window and the preset outlast the page. On a laptop at 150%, the list folds and the image keeps its room.
  await page.setViewportSize({ width: 911, height: 512 })
  await page.reload()
  expect(await page.getByLabel('Preset').inputValue()).toBe('Subdural')
  expect(await list.isVisible()).toBe(false)
  const width = async () => (await page.locator('[data-view]').boundingBox()).width
  expect(await width()).toBeGreaterThan(0.6 * 911)
  await button(page, 'Fold the tasks').click()
  expect(await width()).toBeGreaterThan(0.9 * 911)
})
