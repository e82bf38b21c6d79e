import { Command, CommanderError } from 'commander'
import { InputError, messageOf, UsageError } from '../../core/base/errors'
import { version } from '../../package.json'
import { keepAwake } from '../files/keep-awake'
import { COMMANDS } from './commands'

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
  const lead = error instanceof InputError ? '' : 'The job failed: '
  console.error(`sinoptic: ${lead}${messageOf(error)}`)
  if (process.env.SINOPTIC_DEBUG) console.error(error)
  return error instanceof UsageError ? 2 : 1
}

const USE_MATERIALS = ['inspect', 'reconstruct', 'decompose', 'spectrum', 'simulate']
const TAKE_LONG = ['reconstruct', 'decompose', 'merge', 'simulate', 'send', 'retrieve', 'resume', 'receive']

const program = new Command('sinoptic')
  .description(
    'CT and PET reconstruction, beam-hardening correction and material maps. Not a certified medical device.',
  )
  .version(version)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride()
  .hook('preAction', async (_, command) => {
    if (TAKE_LONG.includes(command.name())) keepAwake()
    if (USE_MATERIALS.includes(command.name())) (await import('../settings/user-materials')).loadUserMaterials()
  })
for (const addCommand of COMMANDS) addCommand(program)

program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitCodeOf(error)
})
