// Remakes docs/papers.md and its pictures: npm run figures
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Device } from '../../core/device/device'
import { encodePng } from '../../core/formats/volume-out/png'
import { openBackend } from '../../electron/engine/open-backend'
import { ROOT } from '../../electron/paths'
import { blindPoly } from './blind-poly'
import { dualEnergy } from './dual-energy'
import type { Figure } from './figure'
import { multiMaterial, spectralLinearized } from './spectral'
import { oscTvPoly } from './osc-tv-poly'
import { pwls } from './pwls'
import { sideBySide } from './side-by-side'
import { tomoPoly } from './tomo-poly'

const SECTIONS: ((device: Device) => Promise<Figure | Figure[]>)[] = [
  oscTvPoly,
  dualEnergy,
  pwls,
  blindPoly,
  multiMaterial,
  spectralLinearized,
  tomoPoly,
]

const INTRODUCTION = `# Our figures beside the papers'

\`npm run figures\` measures everything here on the CPU, and writes this page and its pictures. Settings are the defaults
unless a row names others. None of the papers' own data are public, so compare directions and sizes, not digits.
`

function section({ name, title, setup, rows, pictures, remarks }: Figure): string {
  const table = [
    '| Measure | Paper | Sinoptic |',
    '|---|---|---|',
    ...rows.map((row) => `| ${row.measure} | ${row.paper} | ${row.ours} |`),
  ]
  const parts = [`## ${title}`, setup, table.join('\n')]
  if (pictures.length > 0) {
    writeFileSync(join(ROOT, 'docs', 'images', `${name}.png`), encodePng(sideBySide(pictures)))
    parts.push(
      `![Before and after](images/${name}.png)`,
      `From the left: ${pictures.map(({ caption }) => caption).join('; ')}.`,
    )
  }
  return [...parts, ...(remarks ? [remarks] : [])].join('\n\n') + '\n'
}

async function main(): Promise<void> {
  mkdirSync(join(ROOT, 'docs', 'images'), { recursive: true })
  const page = [INTRODUCTION]
  for (const measure of SECTIONS) {
    const device = new Device(await openBackend('cpu'))
    for (const figure of [await measure(device)].flat()) {
      page.push(section(figure))
      console.error(`Measured ${figure.name}`)
    }
    await device.backend.close()
  }
  writeFileSync(join(ROOT, 'docs', 'papers.md'), page.join('\n'))
}

void main()
