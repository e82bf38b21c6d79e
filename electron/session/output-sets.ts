import { randomUUID } from 'node:crypto'
import { InputError } from '../../core/base/errors'
import { faultIn, hasRecipe, reformatsOf, type Output } from '../../core/engine/protocols/outputs'
import type { Order } from './jobs'
import type { Session } from './session'

/** The outputs of a protocol as one set of jobs, each reconstruction followed by its reformats. Gives the first. */
export async function makeOutputs(
  { jobs, derived, reconstructions }: Session,
  { outputs, ...order }: Pick<Order, 'inputId' | 'partnerId' | 'device'> & { outputs: readonly Output[] },
) {
  const fault = faultIn(outputs)
  if (fault) throw new InputError(`The protocol cannot be used: ${fault}.`)
  const { inputId } = order
  const set = { seed: randomUUID(), moment: Date.now() }
  const ids: string[] = []
  const cut = async (from?: string, sourceId?: string) => {
    for (const { name, reformat } of reformatsOf(outputs, from))
      ids.push(await derived.reformat({ inputId, sourceId, set, title: name, reformat }))
  }
  try {
    await cut()
    for (const { name, recipe } of outputs.filter(hasRecipe)) {
      const partnerId = recipe.method === 'decompose' ? order.partnerId : undefined
      ids.push(await reconstructions.start({ ...order, partnerId, set, title: name, recipe }))
      await cut(name, ids.at(-1))
    }
  } catch (error) {
    for (const id of ids) jobs.remove(id)
    throw error
  }
  return ids[0]
}
