import type { Command } from 'commander'
import { addOutputOptions, deliver, type OutputOptions } from './output-options'

export async function merge(folders: readonly string[], options: OutputOptions): Promise<void> {
  const [{ loadParts }, { joinParts }, { expandPatterns }] = await Promise.all([
    import('../cluster/stored-part'),
    import('../../core/engine/parts/join'),
    import('./path-patterns'),
  ])
  const { parts, naming } = loadParts(expandPatterns(folders))
  const { task, ...label } = naming
  // A description that was given to the parts may name the patient.
  await deliver(joinParts(parts), task, { ...(options.deidentify ? {} : label), ...options })
}

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description('join the parts of a job into its result')
    .argument('<part...>', 'the folders that "reconstruct --part" made, in any order')
  addOutputOptions(command).action(merge)
}
