import type { Command } from 'commander'
import { allowedValues, defaultValue } from '../../core/methods/reference'

async function run({ json }: { json?: boolean }): Promise<void> {
  const { CATALOGUE, modalityMark } = await import('../../core/methods/catalogue')
  if (json) return console.log(JSON.stringify(CATALOGUE, undefined, 2))
  for (const { name, modality, title, summary, settings } of CATALOGUE) {
    console.log(`${name}${modalityMark({ modality })}: ${title}\n  ${summary}`)
    for (const [key, setting] of Object.entries(settings)) {
      console.log(`    ${key} (${allowedValues(setting)}; default: ${defaultValue(setting)})\n        ${setting.help}`)
    }
    console.log()
  }
}

export function addMethods(program: Command): void {
  program
    .command('methods')
    .description('list every method with its settings, units and defaults')
    .option('--json', 'for scripts')
    .action(run)
}
