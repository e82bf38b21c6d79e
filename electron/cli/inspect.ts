import type { Command } from 'commander'

interface Findings {
  readonly facts: { readonly warnings: readonly string[] }
  readonly lines: readonly string[]
}

async function inspectScan(input: string): Promise<Findings> {
  const [{ openScan }, { inspectedScan, scanFacts }] = await Promise.all([
    import('../engine/open-scan'),
    import('../../core/scan/summary'),
  ])
  const scan = await openScan(input)
  try {
    const facts = await inspectedScan(scan)
    const ranges = facts.channels.map(({ lineIntegrals }) => lineIntegrals.join(' to ')).join('; ')
    const rows = [...scanFacts(scan), { label: 'Line integrals', value: ranges }]
    return { facts, lines: [scan.name, ...rows.map(({ label, value }) => `  ${label.padEnd(20)}${value}`)] }
  } finally {
    scan.close()
  }
}

async function run(input: string, { json }: { json?: boolean }): Promise<void> {
  const dicom = await (await import('../dicom/holds-dicom')).holdsDicom(input)
  const { facts, lines } = dicom
    ? await (await import('../dicom/inspect-dicom')).inspectDicom(input)
    : await inspectScan(input)
  if (json) console.log(JSON.stringify(facts, undefined, 2))
  else console.log([...lines, ...facts.warnings.map((warning) => `Warning: ${warning}`)].join('\n'))
}

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('say what is in a file or folder, and what looks wrong')
    .argument('<input>', 'a scan, DICOM images, or phantom:NAME')
    .option('--json', 'for scripts')
    .action(run)
}
