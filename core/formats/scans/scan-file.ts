import { InputError, messageOf } from '../../base/errors'
import { range } from '../../base/numbers'
import { withBlankScan } from '../../corrections/blank-scan'
import type { RawChannel } from '../../corrections/flat-field'
import type { Beam, Table } from '../../physics/beam'
import { beamIsKnown, signalSpectrum } from '../../physics/beam-spectrum'
import { openArray } from '../arrays/open-array'
import { product, type StoredArray } from '../arrays/stored-array'
import { textBytes, type Files, type SourceFile } from '../files'
import { jsonIn } from '../text/json'
import { readPairs } from '../text/table'
import { fittedAngles, readAngleList } from './angle-list'
import type { Reading } from './assemble'
import { parseScanFile, type ScanFile } from './scan-schema'
import { checkAngleCount, meanFrame, viewsOf, type Views } from './views'

type ChannelEntry = ScanFile['channels'][number]

/** With fewer views than this, a stack of as many flats is more likely chance. */
const MIN_BLANK_VIEWS = 64

/** A flat with a frame for each view of a whole scan. */
const isBlankScan = ({ shape }: StoredArray, { count, rows, columns }: Views): boolean =>
  count >= MIN_BLANK_VIEWS && product(shape) === count * rows * columns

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
    const [flats, darks] = [await this.frames(entry.flat, entry), await this.frames(entry.dark, entry)]
    const mean = (given: typeof flats) => (typeof given === 'object' ? meanFrame(given, views, entry.order) : given)
    const [flat, dark] = [await mean(flats), await mean(darks)]
    const beam = entry.beam && this.beam(entry.beam)
    const raw = { ...views, kind, electronicNoise, exposure, angles, flat, dark, beam }
    if (kind !== 'counts' || typeof flats !== 'object' || !isBlankScan(flats, views)) return raw
    this.warnings.push(`${flats.name} has as many frames as there are views, so each view was given its own flat.`)
    return withBlankScan(raw, (await viewsOf(flats, entry.order)).view)
  }

  private pathOf(given: string): string {
    return this.files.beside(this.name, given)
  }

  private pairs(given: string): Table {
    const file = this.files.open(this.pathOf(given))
    return readPairs(textBytes(file), file.name)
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

  private async frames(given: ChannelEntry['flat'], { raw }: ChannelEntry) {
    if (given === undefined || typeof given === 'number') return given
    const { data, ...choice } = typeof given === 'string' ? { data: given } : given
    return openArray(this.files, this.pathOf(data), { raw, ...choice })
  }

  private beam({ spectrum, response, bowtie, ...rest }: NonNullable<ChannelEntry['beam']>): Beam {
    const table = (given: string | Table): Table =>
      typeof given === 'string' ? this.pairs(given) : [...given].sort((a, b) => a[0] - b[0])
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
  const { file, warnings } = parseScanFile(jsonIn(source), source.name)
  const reader = new ScanFileReader(files, source.name)
  const channels: RawChannel[] = []
  for (const entry of file.channels) channels.push(await reader.channel(entry, file.geometry.angles))
  const origin = file.simulated ? { attributes: {}, simulated: true } : undefined
  return {
    ...(file.name && { name: file.name }),
    geometry: file.geometry,
    channels,
    waterMu: file.waterMu,
    origin,
    warnings: [...warnings, ...reader.warnings],
  }
}
