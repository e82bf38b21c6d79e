import type { Attributes } from '../../data/result/origin'
import { viewOf } from '../bytes'
import { COMPRESSED_SYNTAXES } from '../dicom-basics'
import { codestreamHead, type Codec } from './codestream'
import type { ParsedFile } from './data-set'
import { textOf } from './values'

const LOSS_KEYWORDS = ['LossyImageCompression', 'LossyImageCompressionRatio', 'LossyImageCompressionMethod']

const METHODS: Record<Codec, string> = {
  jpeg: 'ISO_10918_1',
  'jpeg-lossless': 'ISO_10918_1',
  'jpeg-ls': 'ISO_14495_1',
  'jpeg-2000': 'ISO_15444_1',
}
const HIGH_THROUGHPUT = /\.20[123]$/

/** A codestream's own header lies within this many bytes. */
const HEAD_BYTES = 2048

/** The first fragment follows the item that holds the table of offsets. */
function firstCodestream({ bytes, pixels }: ParsedFile) {
  if (!pixels || pixels.dataOffset + 8 > bytes.length) return undefined
  const start = pixels.dataOffset + 16 + viewOf(bytes).getUint32(pixels.dataOffset + 4, true)
  return codestreamHead(bytes.subarray(start, start + HEAD_BYTES))
}

/** What a lossy file's header ought to say. Many do not, so the transfer syntax and the codestream are asked too. */
export function lossAttributes(file: ParsedFile, header: Attributes): Attributes {
  const stated = Number(textOf(header.LossyImageCompression) || NaN)
  if (stated === 1) return { LossyImageCompression: '01' }
  const { transferSyntax = '', pixels } = file
  const syntax = COMPRESSED_SYNTAXES.get(transferSyntax)
  if (!syntax || syntax.compression === 'rle' || !pixels?.hadUndefinedLength) return {}
  const bySyntax = syntax.loses === 'always' || (syntax.loses === 'maybe' && stated !== 0)
  const { compression = syntax.compression, lossy = bySyntax } = firstCodestream(file) ?? {}
  const method = HIGH_THROUGHPUT.test(transferSyntax) ? 'ISO_15444_15' : METHODS[compression]
  return lossy ? { LossyImageCompression: '01', LossyImageCompressionMethod: method } : {}
}

/** The loss of the first of these images that has any. It marks all that is made from them together. */
export function lossAmong(images: readonly { readonly header: Attributes }[]): Attributes | undefined {
  const header = images.find((image) => image.header.LossyImageCompression === '01')?.header
  return header && Object.fromEntries(LOSS_KEYWORDS.flatMap((key) => (header[key] ? [[key, header[key]]] : [])))
}
