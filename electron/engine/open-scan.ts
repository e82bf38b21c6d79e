import { join } from 'node:path'
import { UsageError } from '../../core/base/errors'
import type { Scan } from '../../core/data/scan/scan'
import { readScan, scanFolders } from '../../core/formats/scans/read-scan'
import { dicomKinds, hasProjections, type Kind } from '../dicom/kinds'
import { nodeFiles } from '../files/node-files'
import { phantomIn } from './phantom-input'

/** What `openScan` takes as `part`, where an input holds DICOM projections or a folder for each scan. */
export async function scanParts(input: string): Promise<string[]> {
  if (hasProjections(await dicomKinds(input)))
    return (await import('../dicom/open-projections')).projectionScanIds(input)
  return scanFolders(nodeFiles(), input)
}

/** A scanner's folder, a file that describes a scan, DICOM projections, or `phantom:NAME`. `kinds` saves a second look. */
export async function openScan(input: string, part?: string, kinds?: Set<Kind>): Promise<Scan> {
  if (hasProjections(kinds ?? (await dicomKinds(input))))
    return (await import('../dicom/open-projections')).openProjections(input, part)
  if (part !== undefined && !scanFolders(nodeFiles(), input).includes(part))
    throw new UsageError(`${input} holds no DICOM series to choose from, and no scan "${part}".`)
  const phantom = phantomIn(input)
  if (phantom !== undefined) return (await import('../../core/data/phantoms/built-in')).builtInScan(phantom)
  return readScan(nodeFiles(), part === undefined ? input : join(input, part))
}
