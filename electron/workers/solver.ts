import { NeedsSetUp } from '../../core/base/errors'
import { explain } from './explain'
import { connectToParent, type Parent } from './parent'
import { TASKS } from './tasks'

const parent = connectToParent()

function fail(error: unknown): void {
  void parent.send({ type: 'failed', message: explain(error), needsSetUp: error instanceof NeedsSetUp })
}

process.on('uncaughtException', fail).on('unhandledRejection', fail)

parent.assignment
  .then(async ({ task, input }) => {
    const run = TASKS[task] as (input: unknown, parent: Parent) => Promise<unknown>
    await parent.send({ type: 'done', output: await run(input, parent) })
  })
  .catch(fail)
