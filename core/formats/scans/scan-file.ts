import { withBlankScan } from '../../corrections/blank-scan'
import type { RawChannel } from '../../corrections/flat-field'
import { InputError, messageOf } from '../../errors'
import { range } from '../../numbers'
import type { Beam, Table } from '../../physics/beam'
import { beamIsKnown, signalSpectrum } from '../../physics/beam-spectrum'
import { openArray } from '../arrays/open-array'
import { product } from '../arrays/stored-array'
import { textBytes, type Files, type SourceFile } from '../files'
import { parseJson } from '../text/json'
import { readPairs } from '../text/table'
import { fittedAngles, readAngleList } from './angle-list'
import type { Reading } from './assemble'
import { parseScanFile, type ScanFile } from './scan-schema'
import { checkAngleCount, meanFrame, viewsOf, type Views } from './views'

type ChannelEntry = ScanFile['channels'][number]

/** With fewer views than this, a stack of as many flats is more likely chance. */
const LEAST_BLANK_VIEWS = 64

/** Reads what a scan file names. */
class ScanFileReader {
  readonly warnings: string[] = []

  constructor(
    private readonly files: Files,
    private readonly name: string,
  ) {}

  async channel(entry: ChannelEntry, common: ScanFile['geometry']['angles']): Promise<RawChannel> {
    const { kind, electronicNoise, exposure } = entry
    const views = await viewsOf(await openArray(this.files, this.pathOf(entry.data), entry), entry.order)
    const angles = await this.angles(entry.angles ?? common, views)
    const [flat, dark] = [await this.frame(entry.flat, entry, views), await this.frame(entry.dark, entry, views)]
    const beam = entry.beam && this.beam(entry.beam)
    const raw = { ...views, kind, electronicNoise, exposure, angles, flat, dark, beam }
    const blank = kind === 'counts' ? await this.blankScan(entry, views) : undefined
    return blank ? withBlankScan(raw, blank.view) : raw
  }

  /** A flat with a frame for each view of a whole scan. */
  private async blankScan({ flat, raw, order }: ChannelEntry, views: Views): Promise<Views | undefined> {
    if (flat === undefined || typeof flat === 'number' || views.count < LEAST_BLANK_VIEWS) return undefined
    const { data, ...choice } = typeof flat === 'string' ? { data: flat } : flat
    const array = await openArray(this.files, this.pathOf(data), { raw, ...choice })
    if (product(array.shape) !== views.count * views.rows * views.columns) return undefined
    this.warnings.push(`${array.name} has as many frames as there are views, so each view was given its own flat.`)
    return viewsOf(array, order)
  }

  private pathOf(given: string): string {
    return this.files.beside(this.name, given)
  }

  private text<T>(given: string, read: (bytes: Uint8Array, name: string) => T): T {
    const file = this.files.open(this.pathOf(given))
    return read(textBytes(file), file.name)
  }

  private async angles(given: ChannelEntry['angles'], views: Views): Promise<number[]> {
    if (given === undefined) throw new InputError(`${this.name}: "geometry.angles" is missing.`)
    if (typeof given === 'object' && 'step' in given)
      return range(views.count).map((view) => given.start + view * given.step)
    if (typeof given === 'string') {
      const path = this.pathOf(given)
      return fittedAngles(await readAngleList(this.files, path), views, path, this.warnings)
    }
    checkAngleCount(given, views, this.name)
    return given
  }

  private async frame(given: ChannelEntry['flat'], { raw, order }: ChannelEntry, views: Views) {
    if (given === undefined || typeof given === 'number') return given
    const { data, ...choice } = typeof given === 'string' ? { data: given } : given
    return meanFrame(await openArray(this.files, this.pathOf(data), { raw, ...choice }), views, order)
  }

  private beam({ spectrum, response, bowtie, ...rest }: NonNullable<ChannelEntry['beam']>): Beam {
    const table = (given: string | Table): Table =>
      typeof given === 'string' ? this.text(given, readPairs) : [...given].sort((a, b) => a[0] - b[0])
    const beam: Beam = {
      ...rest,
      ...(spectrum && { spectrum: table(spectrum) }),
      ...(response && { response: table(response) }),
      ...(bowtie && { bowtie: { ...bowtie, profile: table(bowtie.profile) } }),
    }
    try {
      if (beamIsKnown(beam)) signalSpectrum(beam)
    } catch (error) {
      throw new InputError(`The beam in ${this.name} cannot be used. ${messageOf(error)}`)
    }
    return beam
  }
}

export async function readScanFile(files: Files, source: SourceFile): Promise<Reading> {
  const { file, warnings } = parseScanFile(parseJson(textBytes(source), source.name), source.name)
  const reader = new ScanFileReader(files, source.name)
  const channels: RawChannel[] = []
  for (const entry of file.channels) channels.push(await reader.channel(entry, file.geometry.angles))
  const origin = file.simulated ? { attributes: {}, simulated: true } : undefined
  return {
    geometry: file.geometry,
    channels,
    waterMu: file.waterMu,
    origin,
    warnings: [...warnings, ...reader.warnings],
  }
}
