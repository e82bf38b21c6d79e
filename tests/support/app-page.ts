import type { Page } from 'playwright-core'
import { expect } from 'vitest'

// What a user does in the app, and what they see.

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true })

export const sliceView = (page: Page) => page.getByRole('img', { name: 'Slice' }).first()

export async function openInBrowser(page: Page, path: string) {
  await button(page, 'Open…').click()
  await page.getByLabel('Path').fill(path)
  await page.getByLabel('Path').press('Enter')
}

/** Unfolds the settings, and fills them. `fields` are by label, or the start of one. */
export async function setUp(page: Page, method: string, fields: Record<string, string> = {}) {
  const panel = page.locator('aside')
  const unfold = () => panel.locator('details').evaluateAll((folds) => folds.forEach((fold) => (fold.open = true)))
  await panel.getByRole('radiogroup', { name: 'Protocol' }).waitFor()
  await unfold()
  await panel.getByLabel('Method', { exact: true }).selectOption(method)
  await unfold()
  for (const [label, value] of Object.entries(fields)) {
    const field = panel.locator('details').getByLabel(new RegExp(`^${label}`))
    const kind = await field.evaluate((element: HTMLInputElement) => element.type)
    if (kind === 'checkbox') await field.setChecked(value === 'yes')
    else await (kind === 'select-one' ? field.selectOption(value) : field.fill(value))
  }
}

export async function startJob(page: Page, method: string, fields: Record<string, string> = {}) {
  await setUp(page, method, fields)
  await page.getByRole('button', { name: /^(Reconstruct|Show)$/ }).click()
  await button(page, 'Back to set-up').waitFor()
}

/** A real drop, as from the system's file manager. */
export async function drop(page: Page, ...files: string[]) {
  await page.getByText('Not a certified medical device').waitFor()
  const browser = await page.context().newCDPSession(page)
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await browser.send('Input.dispatchDragEvent', {
      type,
      x: 700,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    })
  }
}

/** Saves a picture of the page where SINOPTIC_SHOTS names a folder, for looking over the screens. */
export async function shot(page: Page, name: string) {
  if (process.env.SINOPTIC_SHOTS) await page.screenshot({ path: `${process.env.SINOPTIC_SHOTS}/${name}.png` })
}

/** The same at both sizes of screen that the app is laid out for. */
export async function shots(page: Page, name: string) {
  if (!process.env.SINOPTIC_SHOTS) return
  for (const [width, height] of [
    [1920, 1080],
    [1280, 720],
  ]) {
    await page.setViewportSize({ width, height })
    await page.waitForTimeout(700)
    await shot(page, `${name}-${width}`)
  }
}

export const protocol = (page: Page, name: string) => page.getByRole('radio', { name, exact: true })

/** Millimetres of the disc scan in the view's units: its field of 64 mm takes 92% of the view. */
export const at = (x: number, y: number) => [(0.92 * x) / 64, (0.92 * y) / 64] as const

/** The grey level at a point of the view, given from its middle in units of its shorter side. */
export const greyAt = (page: Page, right: number, down: number) =>
  sliceView(page).evaluate(
    (canvas: HTMLCanvasElement, [right, down]) => {
      const side = Math.min(canvas.width, canvas.height)
      return canvas
        .getContext('2d')
        .getImageData(canvas.width / 2 + right * side, canvas.height / 2 + down * side, 1, 1).data[0]
    },
    [right, down],
  )

export async function pointAt(page: Page, right: number, down: number) {
  const { x, y, width, height } = await sliceView(page).boundingBox()
  const side = Math.min(width, height)
  await page.mouse.move(x + width / 2 + right * side, y + height / 2 + down * side)
}

/** The value and position under the pointer. */
export async function readProbe(page: Page) {
  const text = await page.locator('[data-testid=probe]:not([aria-busy=true])').innerText()
  const [value, x, y, z] = text.match(/-?\d+(\.\d+)?(e-?\d+)?/g).map(Number)
  return { text, value, x, y, z }
}

/** What the probe reads at a point of the view, once a slice is there. */
export async function valueAt(page: Page, right: number, down: number) {
  await expect
    .poll(() => pointAt(page, right, down).then(() => page.getByTestId('probe').count()), { timeout: 120_000 })
    .toBe(1)
  return readProbe(page)
}

export async function openFolderInBrowser(page: Page, path: string) {
  await button(page, 'Open…').click()
  await page.getByLabel('Path').fill(path)
  await button(page, 'Open').click()
}
