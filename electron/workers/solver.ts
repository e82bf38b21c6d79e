import { InputError, messageOf } from '../../core/errors'
import { connectToParent, type Parent } from './parent'
import { TASKS } from './tasks'

const parent = connectToParent()

function fail(error: unknown): void {
  if (process.env.SINOPTIC_DEBUG) console.error(error)
  const lead = error instanceof InputError ? '' : 'Something unexpected went wrong: '
  void parent.send({ type: 'failed', message: lead + messageOf(error) })
}

process.on('uncaughtException', fail).on('unhandledRejection', fail)

parent.assignment
  .then(async ({ task, input }) => {
    const run = TASKS[task] as (input: unknown, parent: Parent) => Promise<unknown>
    await parent.send({ type: 'done', output: await run(input, parent) })
  })
  .catch(fail)
