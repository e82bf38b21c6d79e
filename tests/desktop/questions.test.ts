import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserTest, electronTest, PATIENCE } from '../support/app'
import { button, openFolderInBrowser } from '../support/app-page'
import { ctSeries, writeDicom } from '../support/dicom-series'

browserTest('a wrong folder gets no entry, and no preset is lost unasked', async ({ page, folder, env }) => {
  const letters = join(folder, 'letters')
  mkdirSync(join(letters, 'old'), { recursive: true })
  await openFolderInBrowser(page, letters)
  await page.getByText(/letters is empty/).waitFor()
  writeFileSync(join(letters, 'old', 'rota.pdf'), 'rota')
  await openFolderInBrowser(page, letters)
  await page.getByText(/holds no scan and no DICOM images/).waitFor()
  expect(await page.getByRole('navigation').count()).toBe(0)

  const savedAngle = () =>
    JSON.parse(readFileSync(join(env.SINOPTIC_HOME, 'presets.json'), 'utf8')).presets[0].beam.anodeAngle
  await button(page, 'Spectra').click()
  await page.getByLabel('Preset name').fill('Room 2')
  await page.getByLabel('Anode angle').fill('9')
  await button(page, 'Save preset').click()
  await page.getByText('Saved as "Room 2".').waitFor()
  await page.getByLabel('Anode angle').fill('11')
  await button(page, 'Done').click()
  await page.getByRole('dialog', { name: 'Drop the changes?' }).getByRole('button', { name: 'Cancel' }).click()
  await button(page, 'Save preset').click()
  await button(page, 'Replace').waitFor()
  expect(savedAngle()).toBe(9)
  await button(page, 'Replace').click()
  await page.getByText('Saved as "Room 2".').waitFor()
  expect(savedAngle()).toBe(11)
  await button(page, 'Done').click()
  await page.getByRole('dialog').waitFor({ state: 'detached' })
})

electronTest(
  'the menus follow the state, offer the series and the manual, and the window is remembered',
  async (launch) => {
    const { electron, page, folder, env, exited } = await launch()
    const isEnabled = (id) =>
      electron.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).enabled, id)
    const choose = (id) =>
      electron.evaluate(({ Menu }, id) => void Menu.getApplicationMenu().getMenuItemById(id).click(), id)
    await expect.poll(() => isEnabled('open'), PATIENCE).toBe(true)
    expect(await isEnabled('export')).toBe(false)

    mkdirSync(join(folder, 'ct'))
    const [slice] = writeDicom(ctSeries(join(folder, 'ct'), [0, 1, 2]))
    await electron.evaluate(({ dialog }, slice) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [slice] })
      dialog.showMessageBoxSync = () => 1
      dialog.showMessageBox = async () => ({ response: 0 })
    }, slice)
    await choose('open')
    await page
      .getByRole('navigation')
      .getByText(/3 images/)
      .waitFor()

    const undone = page.evaluate(
      () => new Promise((resolve) => addEventListener('keydown', ({ key, ctrlKey }) => resolve([key, ctrlKey]))),
    )
    await page.evaluate(() => (document.activeElement as HTMLElement).blur())
    await choose('undo')
    expect(await undone).toEqual(['z', true])

    await choose('manual')
    const titles = () =>
      electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().map((one) => one.getTitle()))
    await expect.poll(titles, PATIENCE).toContain('Sinoptic manual')
    const bounds = { x: 30, y: 40, width: 1000, height: 600 }
    await electron.evaluate(({ BrowserWindow }, bounds) => {
      const window = BrowserWindow.getAllWindows().find((one) => one.getTitle() === 'Sinoptic')
      window.setBounds(bounds)
      setTimeout(() => window.close(), 300)
    }, bounds)
    await exited
    expect(JSON.parse(readFileSync(join(env.SINOPTIC_HOME, 'window.json'), 'utf8')).bounds).toEqual(bounds)
  },
)
