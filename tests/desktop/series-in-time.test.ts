import { join } from 'node:path'
import { expect } from 'vitest'
import { range } from '../../core/base/numbers'
import { browserTest } from '../support/app'
import { addDestination, orthancIn } from '../support/app-pacs'
import { button, openFolderInBrowser, protocol, shot, sliceView } from '../support/app-page'
import { downloaded, near, rowsOf, textOf, viewOf } from '../support/app-review'
import { ctSeries, writeDicom } from '../support/dicom-series'

const SIDE = 16

/** Flat slices of `hu`, in a window that shows 1 HU as one grey level. */
function volume(folder: string, slices: number, hu: (z: number) => number, changes = {}) {
  const header = { Columns: SIDE, Rows: SIDE, PixelSpacing: [4, 4], RescaleSlope: 1, RescaleIntercept: 0 }
  const depths = range(slices).map((z) => 4 * z)
  return ctSeries(folder, depths, { ...header, WindowWidth: 255, WindowCenter: 127.5, ...changes }).map((file, z) => ({
    ...file,
    pixels: range(SIDE * SIDE).fill(hu(z)),
  }))
}

browserTest(
  'gated and multi-phase CT are one entry each, give a curve, and are sent whole',
  async ({ page, folder }) => {
    const [orthanc, study] = [await orthancIn(folder), join(folder, 'study')]
    const gated = [
      [70, 90],
      [10, 30],
      [40, 150],
    ].flatMap(([phase, hu]) =>
      volume(join(study, `heart-${phase}`), 3, () => hu, {
        SeriesDescription: 'Heart',
        SeriesNumber: 1,
        NominalPercentageOfCardiacPhase: phase,
      }),
    )
    const liver = { SeriesDescription: 'Liver', SeriesNumber: 2, SeriesInstanceUID: '1.2.3.2.2' }
    const phased = ['100000', '100035', '100110'].flatMap((AcquisitionTime, at) =>
      volume(join(study, `liver-${at}`), 3, () => [50, 200, 120][at], {
        ...liver,
        AcquisitionNumber: at + 1,
        AcquisitionTime,
      }),
    )
    writeDicom([...gated, ...phased])
    await addDestination(page, orthanc.dicomPort)
    await openFolderInBrowser(page, study)

    const [list, axial] = [page.getByRole('navigation'), viewOf(page, 'axial', [64, 64])]
    async function curve() {
      await button(page, 'Ellipse').click()
      await axial.drag([-10, -10], [10, 10])
      const rows = rowsOf(await downloaded(page, () => button(page, 'Save the time curve as CSV').click()))
      return rows.map((row) => `${Object.keys(row)[0]} ${Object.values(row)[0]}: ${row['Mean (HU)']}`)
    }
    await axial.grey([0, 0]).toSatisfy(near(30, 1))
    expect(await list.locator('.entry .text > :first-child').allInnerTexts()).toEqual(['Heart', 'Liver'])
    await page.keyboard.press('n')
    await axial.grey([0, 0]).toSatisfy(near(150, 1))
    await textOf(axial.frame).toContain('Cardiac phase 2 of 3, 40 %')
    await textOf(list.locator('.selected')).toContain('Heart')
    expect(await curve()).toEqual(['Phase (%) 10: 30', 'Phase (%) 40: 150', 'Phase (%) 70: 90'])
    await shot(page, 'gated')

    await button(page, 'Send to PACS…').click()
    await textOf(page.getByRole('dialog')).toContain('Heart: the scanner’s 9 images at all 3 time points')
    await button(page, 'Send').click()
    await page.getByText(/Sent to Archive: 9 of 9/).waitFor()
    expect((await orthanc.headers()).map(({ SOPInstanceUID }) => SOPInstanceUID).sort()).toEqual(
      gated.map(({ attributes }) => attributes.SOPInstanceUID).sort(),
    )

    // A task takes the phase on show.
    await protocol(page, 'Low dose').click()
    await button(page, 'Reconstruct').click()
    await axial.frame.getByText('1. Low dose').waitFor()
    await axial.grey([0, 0]).toSatisfy(near(150, 3))
    await textOf(list).toMatch(/1\. Low dose Cardiac phase 2 of 3/)

    await list.getByText('Liver').click()
    await axial.grey([0, 0]).toSatisfy(near(50, 1))
    expect(await curve()).toEqual(['Time (s) 0: 50', 'Time (s) 35: 200', 'Time (s) 70: 120'])
    await list.getByRole('button', { name: 'Remove Liver' }).click()
    await button(page, 'Remove').click()
    await textOf(list).not.toContain('Liver')

    // A long series shows and scrolls before it has been read, and the full viewer then keeps the slice.
    let letRead
    const reading = new Promise((resolve) => (letRead = resolve))
    await page.route('**/api/jobs', (route) => reading.then(() => route.continue()))
    writeDicom(volume(join(folder, 'long'), 40, (z) => 5 * z, { SeriesInstanceUID: '1.2.3.2.3' }))
    await openFolderInBrowser(page, join(folder, 'long'))
    await page.getByText('Slice 21 of 40').waitFor()
    await page.getByLabel('Position').fill('30')
    await page.getByText('Slice 31 of 40').waitFor()
    await sliceView(page).hover()
    await textOf(page.getByTestId('probe')).toMatch(/^150 HU/)
    await shot(page, 'reading')
    letRead()
    await textOf(axial.frame).toContain('Slice 31 of 40')
    await axial.grey([0, 0]).toSatisfy(near(150, 1))
  },
)
