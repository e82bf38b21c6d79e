import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Device } from '../../core/device/device'
import { encodePng } from '../../core/formats/volume-out/png'
import { openBackend } from '../../electron/engine/open-backend'
import { ROOT } from '../../electron/files/paths'
import type { Figure, Raster } from './figure'
import { sideBySide } from './side-by-side'

export type Measure = (device: Device) => Promise<Figure | Figure[]>

/** Writes the pictures as one image, and gives its Markdown. */
export function pictured(name: string, pictures: readonly Raster[]): string {
  if (pictures.length === 0) return ''
  mkdirSync(join(ROOT, 'docs', 'images'), { recursive: true })
  writeFileSync(join(ROOT, 'docs', 'images', `${name}.png`), encodePng(sideBySide(pictures)))
  return `![Before and after](../images/${name}.png)\n\nFrom the left: ${pictures.map(({ caption }) => caption).join('; ')}.`
}

function section({ name, title, setup, rows, pictures, remarks }: Figure, heading: string): string {
  const table = [
    '| Measure | Paper | Sinoptic |',
    '|---|---|---|',
    ...rows.map((row) => `| ${row.measure} | ${row.paper} | ${row.ours} |`),
  ]
  const parts = [`${heading} ${title}`, setup, table.join('\n'), pictured(name, pictures), remarks]
  return parts.filter(Boolean).join('\n\n') + '\n'
}

/** Measures each figure, writes its picture, and gives its Markdown. */
export async function sections(measures: readonly Measure[], heading = '##'): Promise<string[]> {
  const page = []
  for (const measure of measures) {
    const device = new Device(await openBackend('cpu'))
    for (const figure of [await measure(device)].flat()) {
      page.push(section(figure, heading))
      console.error(`Measured ${figure.name}`)
    }
    await device.backend.close()
  }
  return page
}

/** Prints a section in full. docs/methods/accuracy.md and sources.md quote from it. */
export function printFigures(name: string, remarks: string, parts: readonly string[]): void {
  console.log([`## ${name}\n\n${remarks}\n`, ...parts].join('\n'))
}
