import { join } from 'node:path'
import { UsageError } from '../../core/errors'
import { readScan, scanFolders } from '../../core/formats/scans/read-scan'
import type { Scan } from '../../core/scan/scan'
import { dicomKinds } from '../dicom/holds-dicom'
import { nodeFiles } from './node-files'

const PHANTOM = /^phantom:/i

async function holdsProjections(input: string): Promise<boolean> {
  const kinds = await dicomKinds(input)
  return kinds.has('ct-pd') || kinds.has('radiograph')
}

/** What `openScan` takes as `part`, where an input holds DICOM projections or a folder for each scan. */
export async function scanParts(input: string): Promise<string[]> {
  if (await holdsProjections(input)) return (await import('../dicom/open-projections')).projectionScanIds(input)
  return scanFolders(nodeFiles(), input)
}

/** A scanner's folder, a file that describes a scan, DICOM projections, or `phantom:NAME`. */
export async function openScan(input: string, part?: string): Promise<Scan> {
  if (await holdsProjections(input)) return (await import('../dicom/open-projections')).openProjections(input, part)
  if (part !== undefined && !scanFolders(nodeFiles(), input).includes(part))
    throw new UsageError(`${input} holds no DICOM series to choose from, and no scan "${part}".`)
  if (PHANTOM.test(input)) return (await import('../../core/phantoms/built-in')).builtInScan(input.replace(PHANTOM, ''))
  return readScan(nodeFiles(), part === undefined ? input : join(input, part))
}
