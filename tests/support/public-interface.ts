import type { Command } from 'commander'

// What a script can rely on, as plain data. A release's own lies in tests/stored.

const valueOf = ({ required, optional }) => (required ? 'required' : optional ? 'optional' : 'none')

/** Every command and subcommand, named as it is typed. */
export function commandsOf(parent: Command, above: string[] = []) {
  return parent.commands.flatMap((command) => {
    const words = [...above, command.name()]
    const own = {
      name: words.join(' '),
      arguments: command.registeredArguments.map(({ required, variadic }) => ({ required, variadic })),
      flags: command.options.map((option) => ({
        name: option.long,
        value: valueOf(option),
        mandatory: option.mandatory,
        choices: option.argChoices,
        default: option.defaultValue,
        conflicts: option.conflictsWith,
      })),
    }
    return [own, ...commandsOf(command, words)]
  })
}

/** From what `sinoptic methods --json` prints. A setting that several methods share stands once. */
export function settingsOf(catalogue) {
  const found = new Map()
  for (const { name, modality, settings } of catalogue) {
    for (const [key, { type, unit, min, max, choices, default: usual }] of Object.entries(settings)) {
      const setting = { key, type, unit, min, max, choices, default: usual }
      const text = JSON.stringify(setting)
      found.set(text, { ...setting, methods: [...(found.get(text)?.methods ?? []), `${modality} ${name}`] })
    }
  }
  return [...found.values()]
}
