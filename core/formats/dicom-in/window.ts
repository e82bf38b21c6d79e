import type { Attributes } from '../../data/result/origin'
import { numberOf } from './values'

/** The first window that a header gives. Scanners that have none write a width of 0 or 1. */
export function windowOf(header: Attributes): { width: number; level: number } | undefined {
  const [width, level] = [numberOf(header.WindowWidth), numberOf(header.WindowCenter)]
  return width !== undefined && width > 1 && level !== undefined ? { width, level } : undefined
}
