import { InputError, type Warn } from '../../base/errors'
import type { Sinogram } from '../../data/pet/sinogram'
import type { Files, SourceFile } from '../files'
import { eventTableOf } from './event-table'
import type { StatedTiming } from './header-timing'
import { Header } from './interfile'
import { listModeOf } from './list-mode'
import { holdsNormComponents } from './norm-components'
import type { PetScanFile } from './scan-schema'
import { sinogramOf } from './sinogram-file'

/** The data were opened by themselves, with no scan file. */
export const isBare = ({ name }: SourceFile): boolean => !/\.json$/i.test(name)

/** Opens the files that a scan file names, and passes on their warnings. */
export class ScanFiles {
  constructor(
    private readonly files: Files,
    private readonly source: SourceFile,
    private readonly timing: StatedTiming,
    readonly warn: Warn,
  ) {}

  path(given: string): string {
    return this.files.beside(this.source.name, given)
  }

  header(given: string): Header {
    return new Header(this.files, this.files.open(this.path(given)))
  }

  sinogram(header: Header): Sinogram {
    const sinogram = this.described(header)
    if (sinogram.unreadable && !isBare(this.source)) throw new InputError(sinogram.unreadable)
    return this.heeded(sinogram)
  }

  /** `header` is that of its scanner. */
  async table({ data, ...choice }: NonNullable<PetScanFile['events']>, header: Header): Promise<Sinogram> {
    const [path, template, { timing }] = [this.path(data), this.described(header), this]
    return this.heeded(await eventTableOf(this.files, { ...choice, path, header, template, timing }))
  }

  private heeded(sinogram: Sinogram): Sinogram {
    for (const sentence of sinogram.warnings) this.warn(sentence)
    return sinogram
  }

  private described(header: Header): Sinogram {
    if (/nucmed|^nm$/.test(header.word('imaging modality')) || header.word('type of data') === 'tomographic')
      header.refuse('it describes SPECT, and Sinoptic reconstructs PET and CT')
    if (holdsNormComponents(header))
      header.refuse('it is a normalisation file. Name it under "normalisation" in a scan.json, beside the "prompts"')
    if (header.word('PET data type') === 'image')
      header.refuse('it is an image, not a sinogram. Name an attenuation map under "attenuationMap" in a scan.json')
    return (header.word('data format') === 'coincidencelist' ? listModeOf : sinogramOf)(header, this.timing)
  }
}
