import { readProtocol } from '../../core/formats/protocol'
import type { Recipe } from '../../core/job'
import { textFileBytes } from './read-pairs'

export const openProtocol = (path: string): Partial<Recipe> => readProtocol(textFileBytes(path), path)
