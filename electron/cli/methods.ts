import type { Command } from 'commander'
import { allowedValues, defaultValue } from '../../core/base/setting-text'

async function run({ json }: { json?: boolean }): Promise<void> {
  const { CATALOGUE, COMMON, modalityMark, ownSettings } = await import('../../core/methods/catalogue')
  if (json) return console.log(JSON.stringify(CATALOGUE, undefined, 2))
  for (const entry of [...CATALOGUE, COMMON]) {
    console.log(`${entry.name}${modalityMark(entry)}: ${entry.title}\n  ${entry.summary}`)
    for (const [key, setting] of entry === COMMON ? Object.entries(entry.settings) : ownSettings(entry)) {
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
