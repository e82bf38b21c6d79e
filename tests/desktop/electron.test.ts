import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { checkAdapters, condemnAdapter } from '../support/adapters'
import { electronTest, PATIENCE } from '../support/app'
import { button, setUp, startJob } from '../support/app-page'
import { worstError } from '../support/arrays'
import { INSERT, WATER_MU, writeDiscScan } from '../support/disc-scan'
import { scratchFolder } from '../support/scratch'

electronTest('both kinds of worker give the same image', async (launch) => {
  checkAdapters()
  const { electron, page, folder, env, exited } = await launch(writeDiscScan(scratchFolder()))
  await electron.evaluate(({ dialog }, folder) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [folder] })
  }, folder)

  async function reconstructOn(device: string) {
    await startJob(page, 'fbp', { Device: device })
    await button(page, 'Export…').click()
    await page.getByLabel('Format').selectOption('npy')
    await button(page, 'Browse…').click()
    await expect.poll(() => page.getByLabel('Save in').inputValue(), PATIENCE).toBe(folder)
    await page.getByLabel('New folder').fill(device)
    await button(page, 'Export').click()
    await page.getByText('Exported to').waitFor()
    await button(page, 'Back to set-up').click()
    const report = JSON.parse(readFileSync(join(folder, device, 'report.json'), 'utf8'))
    expect(report.device, report.warnings.join()).toBe(device)
    return new Float32Array(
      new Uint8Array(readFileSync(join(folder, device, 'image.npy')).subarray(-4 * 8 * 64 * 64)).buffer,
    )
  }

  const [cpu, gpu] = [await reconstructOn('cpu'), await reconstructOn('gpu')]
  expect(cpu[(7 * 64 + 32 + INSERT.y) * 64 + 32 + INSERT.x] / WATER_MU).toBeCloseTo(2, 1)
  expect(worstError(gpu, cpu)).toBeLessThan(1e-4)

  condemnAdapter(env.SINOPTIC_HOME)
  await startJob(page, 'fbp', { Device: 'gpu' })
  await button(page, 'Export…').waitFor()
  await page
    .getByText(/computed on the CPU. The graphics card/)
    .first()
    .waitFor()

  await electron.evaluate(({ BrowserWindow }) => void setTimeout(() => BrowserWindow.getAllWindows()[0].close()))
  expect(await exited).toEqual([0, null])
})

electronTest('a lost worker fails only its job, and the window is guarded', async (launch) => {
  const { electron, page } = await launch(writeDiscScan(scratchFolder()))
  const windows = () => electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().length)
  const solvers = () =>
    electron.evaluate(({ app }) =>
      app
        .getAppMetrics()
        .filter(({ serviceName }) => serviceName?.includes('node'))
        .map(({ pid }) => pid),
    )
  const blockers = () =>
    electron.evaluate(({ powerSaveBlocker }) => [0, 1, 2, 3, 4, 5, 6, 7].filter((id) => powerSaveBlocker.isStarted(id)))
  async function startEndless(device: string) {
    await startJob(page, 'sirt', { Iterations: '5000', 'Grid size x': '128', Device: device })
    await page.getByText('still forming').waitFor()
  }

  // Each preview opens a hidden window, and the job that follows must close both.
  await page.getByTestId('forecast').waitFor()
  await setUp(page, 'fbp', { Device: 'gpu' })
  await expect.poll(windows, PATIENCE).toBe(3)
  await startEndless('gpu')
  expect(await windows()).toBe(2)
  await electron.evaluate(({ BrowserWindow }) => {
    const hidden = BrowserWindow.getAllWindows().find((window) => !window.isVisible())
    process.kill(hidden.webContents.getOSProcessId(), 'SIGKILL')
  })
  expect(await page.getByRole('alert').innerText()).toContain('graphics card stopped')
  await expect.poll(windows, PATIENCE).toBe(1)
  await button(page, 'Run on the CPU').click()
  await button(page, 'Stop and keep').click()
  await page.getByText(/stopped early/).waitFor()

  await button(page, 'Back to set-up').click()
  await startEndless('cpu')
  await expect.poll(solvers, PATIENCE).toHaveLength(1)
  process.kill((await solvers())[0], 'SIGKILL')
  expect(await page.getByRole('alert').innerText()).toContain('stopped unexpectedly')

  await button(page, 'Back to set-up').click()
  await startEndless('auto')
  expect(await page.locator('aside').innerText()).toMatch(/On the CPU: \d+ thread/)
  await expect.poll(blockers, PATIENCE).toHaveLength(1)
  const warning = await electron.evaluate(
    ({ BrowserWindow, dialog }) =>
      new Promise((resolve) => {
        dialog.showMessageBoxSync = (...args) => (resolve(args.at(-1).message), 0)
        BrowserWindow.getAllWindows()
          .find((window) => window.isVisible())
          .close()
      }),
  )
  expect(warning).toBe('1 job has not finished.')
  await button(page, 'Cancel').click()
  await button(page, 'End the job').click()
  await expect.poll(solvers, PATIENCE).toEqual([])
  await expect.poll(blockers, PATIENCE).toEqual([])

  expect(await page.evaluate(() => [typeof require, typeof process, open('sinoptic://app/')])).toEqual([
    'undefined',
    'undefined',
    null,
  ])
  const unopened = scratchFolder()
  const refusal = (route: string, message: object) =>
    page.evaluate(
      async ([route, body]) => {
        const answer = await fetch(`/api/${route}`, {
          method: 'POST',
          headers: { 'Content-Type': 'application/json' },
          body,
        })
        return (await answer.json()).error
      },
      [route, JSON.stringify(message)],
    )
  expect(await refusal('inputs', { sources: [writeDiscScan(unopened)] })).toMatch(/only what you have chosen/)
  expect(await refusal('spectrum/water-fit', { source: unopened, beam: {} })).toMatch(/only what you have chosen/)
  expect(await refusal('jobs/any/export', { parent: unopened, name: 'out', format: 'nii' })).toMatch(
    /only what you have/,
  )
  expect(await refusal('browse', { path: unopened })).toMatch(/only by the system’s own dialogs/)
  await expect(page.evaluate(() => window.desktop.pathsOf([{ path: '/' }]))).rejects.toThrow()
  await page.evaluate(() => void location.assign('sinoptic://app/elsewhere'))
  expect(await page.evaluate(() => location.href)).toBe('sinoptic://app/')
  expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied')
})
