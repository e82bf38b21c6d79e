import type { Command } from 'commander'
import type { Fact } from '../../core/engine/summary'
import type { Kind } from '../dicom/kinds'

interface Findings {
  readonly facts: { readonly warnings: readonly string[] }
  readonly lines: readonly string[]
}

const linesOf = (name: string, facts: readonly Fact[]) => [
  name,
  ...facts.map(({ label, value }) => `  ${label.padEnd(20)}${value}`),
]

async function inspectPet(input: string, series?: string): Promise<Findings | undefined> {
  const scan = await (await import('../engine/open-pet')).openPet(input, series)
  if (!scan) return undefined
  const { facts, record } = (await import('../../core/engine/pet/summary')).inspectPet(scan)
  return { facts: record, lines: linesOf(scan.name, facts) }
}

async function inspectScan(input: string, series: string | undefined, kinds: Set<Kind>): Promise<Findings> {
  const [{ openScan }, { inspectedScan, scanFacts }] = await Promise.all([
    import('../engine/open-scan'),
    import('../../core/engine/summary'),
  ])
  const scan = await openScan(input, series, kinds)
  try {
    const facts = await inspectedScan(scan)
    const ranges = facts.channels.map(({ lineIntegrals }) => lineIntegrals.join(' to ')).join('; ')
    const rows = [...scanFacts(scan), { label: 'Line integrals', value: ranges }]
    return { facts, lines: linesOf(scan.name, rows) }
  } finally {
    scan.close()
  }
}

async function inspectOther(input: string, series?: string): Promise<Findings> {
  const { dicomKinds, holdsImages } = await import('../dicom/kinds')
  const kinds = await dicomKinds(input)
  if (!(await holdsImages(input, series, kinds))) return inspectScan(input, series, kinds)
  return (await import('../dicom/inspect-dicom')).inspectDicom(input, series)
}

async function run(input: string, { json, series }: { json?: boolean; series?: string }): Promise<void> {
  const { facts, lines } = (await inspectPet(input, series)) ?? (await inspectOther(input, series))
  if (json) console.log(JSON.stringify(facts, undefined, 2))
  else console.log([...lines, ...facts.warnings.map((warning) => `Warning: ${warning}`)].join('\n'))
}

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('say what is in a file or folder, and what looks wrong')
    .argument('<input>', 'a scan, DICOM images, or phantom:NAME')
    .option('--series <id>', 'only this scan or DICOM series, where there are several')
    .option('--json', 'for scripts')
    .action(run)
}
