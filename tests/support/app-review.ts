import { readFileSync } from 'node:fs'
import Papa from 'papaparse'
import { expect } from 'vitest'
import { PATIENCE } from './app'

// The views of a result. A place in one is given from its middle in mm, right and down.

export const near = (expected: number, within: number) => (value: number) => Math.abs(value - expected) <= within

export const textOf = (locator) =>
  expect.poll(async () => (await locator.innerText()).replaceAll(/\s+/g, ' '), PATIENCE)

/** `extent` is what the view is fitted to, in mm. `name` is a plane's, or "volume". */
export function viewOf(page, name: string, extent: readonly number[], place = 0) {
  const frame = page.locator(`[data-view=${name}]`).nth(place)
  const canvas = frame.getByRole('img')

  async function onPage([right, down]) {
    const { x, y, width, height } = await canvas.boundingBox()
    const scale = 0.92 * Math.min(width / extent[0], height / extent[1])
    return [x + width / 2 + right * scale, y + height / 2 + down * scale]
  }

  /** Red, green and blue, without the marks. */
  const colourAt = async (place) =>
    canvas.evaluate(
      (shown, [x, y]) => {
        const box = shown.getBoundingClientRect()
        const copy = new OffscreenCanvas(1, 1).getContext('2d')
        copy.drawImage(shown, box.x - x, box.y - y, box.width, box.height)
        return [...copy.getImageData(0, 0, 1, 1).data.slice(0, 3)]
      },
      await onPage(place),
    )

  const pointAt = async (place) => page.mouse.move(...(await onPage(place)))

  return {
    ...{ frame, canvas, onPage, colourAt, pointAt },
    colour: (place) => expect.poll(() => colourAt(place), PATIENCE),
    grey: (place) => expect.poll(async () => (await colourAt(place))[0], PATIENCE),
    /** Left, right, top and bottom. */
    letters: async () => (await frame.locator('b.overlay').allInnerTexts()).join(' '),
    settled: () => frame.locator('canvas[aria-busy=false]').waitFor(),
    async drag(from, to) {
      await pointAt(from)
      await page.mouse.down()
      await pointAt(to)
      await page.mouse.up()
    },
  }
}

export async function setWindow(page, width: number, level: number) {
  await page.getByLabel('Window', { exact: true }).fill(`${width}`)
  await page.getByLabel('Level', { exact: true }).fill(`${level}`)
  await page.getByLabel('Level', { exact: true }).blur()
}

/** Mean, SD, least and most of the selected measurement, in one image. */
export async function figuresIn(page, image: string) {
  const row = page.locator(`[aria-label=Measurements][aria-busy=false] tbody[aria-label="${image}"] tr + tr`)
  return (await row.innerText()).trim().split(/\s+/).map(Number)
}

export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()])
  return readFileSync(await download.path())
}

export const rowsOf = (csv: Buffer) =>
  Papa.parse(csv.toString(), { header: true, skipEmptyLines: true, dynamicTyping: true }).data

/** The size of a PNG and one pixel's red, as the browser decodes it. */
export const readPng = (page, png: Buffer, [x, y]) =>
  page.evaluate(
    async ([bytes, x, y]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (byte) => byte.charCodeAt(0))]))
      const copy = new OffscreenCanvas(1, 1).getContext('2d')
      copy.drawImage(image, -x, -y)
      return { width: image.width, height: image.height, red: copy.getImageData(0, 0, 1, 1).data[0] }
    },
    [png.toString('base64'), Math.round(x), Math.round(y)],
  )
