import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { button, openInBrowser, shots } from '../support/app-page'
import { INSERT, writeDiscScan } from '../support/disc-scan'
import { scratchFolder } from '../support/scratch'

/** The first detector row of the disc scan, stored as 64 columns by 90 views. */
function writeTransposed(path: string) {
  const npy = readFileSync(join(writeDiscScan(scratchFolder()), '../views.npy'))
  const values = Float32Array.from({ length: 64 * 90 }, (_, at) =>
    npy.readFloatLE(128 + 4 * ((at % 90) * 8 * 64 + Math.floor(at / 90))),
  )
  const header = npy.toString('latin1', 0, 128).replace('(90, 8, 64)', '(64, 90)   ')
  writeFileSync(path, Buffer.concat([Buffer.from(header, 'latin1'), Buffer.from(values.buffer)]))
  return path
}

browserTest('the form guesses a transposed sinogram, and its pictures follow the buttons', async ({ page, folder }) => {
  await openInBrowser(page, writeTransposed(join(folder, 'casting.npy')))
  const settled = (text: RegExp) => page.locator('[aria-label=Preview][aria-busy=false]').getByText(text).waitFor()
  const greyAt = (x: number, y: number) =>
    page.getByAltText('Middle slice').evaluate(
      async (image: HTMLImageElement, [x, y]) => {
        await image.decode()
        const context = new OffscreenCanvas(64, 64).getContext('2d')
        context.drawImage(image, 0, 0, 64, 64)
        return context.getImageData(32 + x, 32 + y, 1, 1).data[0]
      },
      [x, y],
    )
  /** How much brighter the insert's place is than its mirror image. */
  const insertShows = async () => (await greyAt(INSERT.x, INSERT.y)) - (await greyAt(INSERT.x, -INSERT.y))

  await settled(/90 views of 64 × 1 pixels/)
  expect(await page.getByLabel(/^Values/).inputValue()).toBe('line-integrals')
  await button(page, 'Half turn').click()
  await settled(/from 0° to 178°/)
  expect(await insertShows()).toBeGreaterThan(60)
  await shots(page, 'scan-form-live')
  await button(page, 'Reverse the direction').click()
  await settled(/from 0° to -178°/)
  expect(await insertShows()).toBeLessThan(-60)
  await button(page, 'Swap the axes').click()
  await settled(/64 views of 90 × 1 pixels, from 0° to -177.2°/)
  await button(page, 'Swap the axes').click()
  await settled(/90 views of 64 × 1 pixels, from 0° to -178°/)

  await page.getByLabel(/^Beam/).selectOption('parallel')
  await page.getByLabel(/^Step/).fill('7.8')
  await button(page, 'Save and open').click()
  await page.getByRole('heading', { name: 'casting', exact: true }).waitFor()
  await expect.poll(() => page.locator('main').textContent(), PATIENCE).toContain('1.93 turns on one circle')
})
