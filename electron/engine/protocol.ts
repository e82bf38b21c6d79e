import { readFile } from 'node:fs/promises'
import { InputError } from '../../core/errors'
import { readProtocol } from '../../core/formats/protocol'
import type { Recipe } from '../../core/job'

export async function openProtocol(path: string): Promise<Partial<Recipe>> {
  const bytes = await readFile(path).catch(() => {
    throw new InputError(`The protocol ${path} cannot be read. Check the path.`)
  })
  return readProtocol(bytes, path)
}
