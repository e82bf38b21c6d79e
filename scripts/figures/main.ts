// Measures the figures that docs/methods gives, and remakes their pictures: npm run figures [-- PAGE...]
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../../electron/files/paths'
import { blindPoly } from './blind-poly'
import { dualEnergy } from './dual-energy'
import { printLowDoseFigures } from './low-dose/page'
import { oscTvPoly } from './osc-tv-poly'
import { sections, type Measure } from './page'
import { printPetFigures } from './pet/page'
import { pwls } from './pwls'
import { printDenoisingFigures, printFewViewsFigures } from './sparse/page'
import { multiMaterial, spectralLinearized } from './spectral'
import { tomoPoly } from './tomo-poly'

const SECTIONS: Measure[] = [oscTvPoly, dualEnergy, pwls, blindPoly, multiMaterial, spectralLinearized, tomoPoly]

const INTRODUCTION = `# Our figures beside the papers'

\`npm run figures\` measures everything here on the CPU, and writes this page and its pictures. Settings are the defaults
unless a row names others. Our scans are simulated look-alikes of the papers', unless a row says "measured". So compare
directions and sizes, not digits.
`

async function writePapers(): Promise<void> {
  writeFileSync(join(ROOT, 'docs', 'methods', 'papers.md'), [INTRODUCTION, ...(await sections(SECTIONS))].join('\n'))
}

const PAGES: Record<string, () => Promise<void>> = {
  papers: writePapers,
  'low-dose': printLowDoseFigures,
  'few-views': printFewViewsFigures,
  denoising: printDenoisingFigures,
  pet: printPetFigures,
}

async function main(wanted: string[]): Promise<void> {
  const unknown = wanted.find((name) => !(name in PAGES))
  if (unknown) throw new Error(`There is no page "${unknown}". The pages are ${Object.keys(PAGES).join(', ')}.`)
  for (const [name, write] of Object.entries(PAGES)) if (wanted.length === 0 || wanted.includes(name)) await write()
}

void main(process.argv.slice(2))
