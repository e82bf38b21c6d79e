import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { electronTest } from '../support/app'
import { button, shot } from '../support/app-page'
import { near, readPng, rowsOf, setWindow, viewOf } from '../support/app-review'
import { lopsided, MARKER_MM, writeSeries } from '../support/lopsided-series'
import { scratchFolder } from '../support/scratch'

electronTest('the desktop app draws planes and 3-D, and saves a PNG and a CSV', async (launch) => {
  const { electron, page, folder } = await launch(writeSeries(scratchFolder(), lopsided))
  async function saved(name, action) {
    // A path set here stands in for the Save dialog.
    const waiting = await electron.evaluateHandle(
      ({ session }, path) => ({
        state: new Promise((resolve) =>
          session.defaultSession.once('will-download', (_, item) => {
            item.setSavePath(path)
            item.once('done', (_, state) => resolve(state))
          }),
        ),
      }),
      join(folder, name),
    )
    await action()
    expect(await waiting.evaluate(({ state }) => state)).toBe('completed')
    return readFileSync(join(folder, name))
  }

  await setWindow(page, 1500, 750)
  await page.keyboard.press('q')
  await button(page, 'MIP').click()
  const [sagittal, volume] = ['sagittal', 'volume'].map((name) => viewOf(page, name, [82.5, 82.5]))
  await page.keyboard.press('o')
  await sagittal.drag([MARKER_MM, 0], [MARKER_MM, 4])
  const [row] = rowsOf(await saved('regions.csv', () => button(page, 'Save the measurements as CSV').click()))
  expect(row).toMatchObject({ Patient: 'Lopsided, Lou', Mean: 1300, SD: 0 })

  await volume.settled()
  await shot(page, 'review-electron')
  const [{ x, y }, head] = [await page.locator('.views').boundingBox(), await volume.onPage([0, -MARKER_MM])]
  const png = await saved('views.png', () => page.keyboard.press('Shift+K'))
  expect((await readPng(page, png, [head[0] - x, head[1] - y])).red).toSatisfy(near((255 * 1100) / 1500, 6))
})
